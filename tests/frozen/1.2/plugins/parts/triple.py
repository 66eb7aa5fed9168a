"""See tests/src/parts.rs."""

from typing import Any

import numpy as np
import scipy.sparse

PARAMETERS = {"shape": "full"}


def problem(params: dict[str, Any], seed: int) -> dict[str, Any]:
    shape = params["shape"]

    def function(x: Any) -> tuple[Any, Any]:
        values = [abs(x[0] - 1) + 2 * abs(x[1]), abs(x[1] + x[2]), x[2] * x[2] / 2]
        a, b, c = np.sign([x[0] - 1, x[1], x[1] + x[2]])
        rows = np.array([[a, 2 * b, 0], [0, c, c], [0, 0, x[2]]])
        flawed = {
            "sparse": (values, scipy.sparse.coo_matrix(rows)),
            "few": (values[:2], rows[:2]),
            "few-rows": (values, scipy.sparse.csr_matrix(rows[:2])),
            "narrow": (values, rows[:, :2]),
            "nan": ([values[0], np.nan, values[2]], rows),
        }
        return flawed.get(shape, (values, rows)) if x[1] > 0 else (values, rows)

    return {
        "function": function,
        "parts": 2.5 if shape == "fraction" else 3,
        "center": [3, -2, 0.5],
        "prox_parameter": 1,
        "inequalities": (lambda x: (x[1] - 1, [0, 1, 0])) if shape == "inequality" else None,
    }
