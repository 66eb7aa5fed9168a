"""See tests/src/bounds.rs."""

from __future__ import annotations

from typing import Any

TAKES_BOUNDS = True


def solve(oracle: Any, options: dict[str, Any]) -> str:
    oracle(oracle.start)
    for far in (-9, 9):
        oracle([min(max(far, lower), upper) for lower, upper in zip(oracle.lower, oracle.upper)])
    return f"{'bounded' if oracle.bounded else 'open'} {oracle.calls_left}"
