"""See tests/src/constraints.rs."""

from __future__ import annotations

from math import copysign, inf, nan
from typing import Any

PARAMETERS = {"shape": "dense"}
MATRICES = {
    "narrow": [[1, 1, 1], [0, 2]],
    "nan-entry": [[1, 1, 1], [0, nan, -1]],
    "complex": [[1, 1, 1], [0, 2j, -1]],
}


def problem(params: dict[str, Any], seed: int) -> dict[str, Any]:
    shape = params["shape"]

    def function(x: Any) -> Any:
        assert x[0] <= 2.5
        return sum(map(abs, x)), [copysign(1, entry) for entry in x]

    def inequalities(x: Any) -> Any:
        values = [x[0] ** 2 + x[1] - 0.5, 3 * x[1] + 5 * x[2] - 7]
        rows = [[2 * x[0], 1, 0], [0, 3, 5]]
        if shape == "shrinking" and x[1] > 0:
            return values[0], rows[0]
        if shape == "narrow-jacobian":
            return values, list(zip(*rows))
        return {"short-jacobian": (values, rows[0]), "no-jacobian": 1.0}.get(
            shape, (values, to_matrix(rows))
        )

    def to_matrix(rows: Any) -> Any:
        if shape != "sparse":
            return rows
        from scipy.sparse import coo_array

        return coo_array(rows)

    matrix = to_matrix(MATRICES.get(shape, [[1, 1, 1], [0, 2, -1]]))
    has_functions = shape != "only-rows"
    return {
        "function": function,
        "center": [3, -2, 0.5],
        "prox_parameter": 1,
        "upper": 2.5,
        "linear": {"no-rows": None, "no-sides": matrix}.get(shape, (matrix, [1, -inf], [1, 4])),
        "inequalities": inequalities if has_functions else None,
        "equalities": (lambda x: (x[0] - 2 * x[2], [[1], [0], [-2]])) if has_functions else None,
    }
