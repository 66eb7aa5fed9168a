"""scipy's BFGS, with subgradients in place of gradients."""

from __future__ import annotations

from typing import Any

from _minimise import minimise

VERSION = "1.0.0"
OPTIONS = {
    "gtol": {
        "default": 1e-12,
        "allowed": "[0, inf)",
        "description": "Stop when no entry of the subgradient is larger.",
    },
}
# It keeps a dense matrix, and multiplies two of them in each step.
REQUIRES = {"max_dimension": 2000}


def solve(oracle: Any, options: dict[str, Any]) -> str | None:
    return minimise(oracle, "BFGS", options)
