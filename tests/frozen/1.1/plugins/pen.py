"""See tests/src/bounds.rs."""

from __future__ import annotations

from math import copysign, inf, nan
from typing import Any

PARAMETERS = {"shape": "full"}
LOWER = {
    "full": [1, -inf, 0.25],
    "bare": 1,
    "nan": [1, nan, 0.25],
    "crossed": [3, -inf, 0.25],
    "short": [0, 0],
    "long": [0, 0, 0, 0],
}


def problem(params: dict[str, Any], seed: int) -> dict[str, Any]:
    shape = params["shape"]
    return {
        "function": lambda x: (sum(map(abs, x)), [copysign(1, entry) for entry in x]),
        "center": [3, -2, 0.5],
        "prox_parameter": 1,
        "lower": LOWER[shape],
        "upper": None if shape == "bare" else [2.5, inf, 0.25],
    }
