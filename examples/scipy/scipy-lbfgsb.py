"""scipy's L-BFGS-B, with subgradients in place of gradients."""

from __future__ import annotations

from typing import Any

from _minimise import minimise

VERSION = "1.0.0"
OPTIONS = {
    "maxcor": {"default": 10, "allowed": "[1, 1000]", "description": "Correction pairs kept."},
    "maxls": {"default": 50, "allowed": "[1, 1000]", "description": "Calls in one line search."},
}


def solve(oracle: Any, options: dict[str, Any]) -> str | None:
    limits = {"maxfun": oracle.budget + 1, "ftol": 0.0, "gtol": 1e-12}
    return minimise(oracle, "L-BFGS-B", {**limits, **options})
