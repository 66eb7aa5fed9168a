"""scipy's SLSQP, with subgradients in place of gradients."""

from __future__ import annotations

from functools import lru_cache
from typing import Any, Callable

import numpy as np
from scipy.linalg import qr
from scipy.optimize import Bounds, minimize

VERSION = "1.0.0"
OPTIONS = {
    # scipy's own 1e-6 would end runs early, at points that don't count as feasible.
    "ftol": {
        "default": 1e-15,
        "allowed": "[0, inf)",
        "description": "Stop when the change in F and the violation are both below this.",
    },
}
# Its subproblems are dense.
REQUIRES = {"max_dimension": 2000}
TAKES_BOUNDS = TAKES_LINEAR = TAKES_CONSTRAINTS = True


class Diverged(Exception):
    """SLSQP asked at a point that is not finite."""


def solve(oracle: Any, options: dict[str, Any]) -> str | None:
    # SLSQP asks for each value and each gradient on its own, and one call answers them all.
    @lru_cache(maxsize=16)
    def remembered(x: tuple[float, ...]) -> Any:
        return oracle.answer(x, objective=True)

    def part(name: str, sign: float = 1) -> Callable[[Any], Any]:
        def read(x: Any) -> Any:
            if not np.isfinite(x).all():
                raise Diverged
            # Its steps may leave the box by a rounding error.
            return sign * getattr(remembered(tuple(np.clip(x, lower, upper))), name)

        return read

    lower, upper = oracle.lower, oracle.upper
    constraints = linear_constraints(*oracle.linear)
    if oracle.inequality_count:
        constraints += [("ineq", part("inequalities", -1), part("inequality_jacobian", -1))]
    if oracle.equality_count:
        constraints += [("eq", part("equalities"), part("equality_jacobian"))]
    try:
        result = minimize(
            part("value"),
            oracle.start,
            jac=part("subgradient"),
            method="SLSQP",
            bounds=Bounds(lower, upper) if oracle.bounded else None,
            constraints=[{"type": kind, "fun": fun, "jac": jac} for kind, fun, jac in constraints],
            # The oracle raises when the budget is spent, so scipy's own limit must not come first.
            options={"maxiter": oracle.budget + 1, **options},
        )
    except Diverged:
        return "its step is not finite"
    return None if result.success else str(result.message)


def linear_constraints(matrix: Any, lower: Any, upper: Any) -> list[tuple[str, Any, Any]]:
    """The rows in scipy's forms, `A x - b = 0` and `A x - b >= 0`. They cost no call."""
    fixed = np.flatnonzero(lower == upper)
    fixed = fixed[independent_rows(matrix[fixed])]
    above, below = (np.isfinite(side) & (lower < upper) for side in (lower, upper))
    blocks = [
        ("eq", matrix[fixed], lower[fixed]),
        ("ineq", matrix[above], lower[above]),
        ("ineq", -matrix[below], -upper[below]),
    ]
    return [
        (kind, lambda x, a=a, b=b: a @ x - b, lambda x, a=a: a) for kind, a, b in blocks if len(b)
    ]


def independent_rows(matrix: Any) -> Any:
    """SLSQP gives up at once on equalities that repeat each other."""
    if not matrix.any():
        return np.arange(0)
    lengths = np.linalg.norm(matrix, axis=1, keepdims=True)
    directions = matrix / np.where(lengths > 0, lengths, 1)
    _, order = qr(directions.T, mode="r", pivoting=True)
    return np.sort(order[: np.linalg.matrix_rank(directions)])
