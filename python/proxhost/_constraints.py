"""Linear rows, inequalities and equalities, as `_native` reads them."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from proxhost import _checks
from proxhost._arrays import Array, Shape, SparseRows, fits, real_array, shaped

# The values of some constraints, and a matrix with a subgradient of each in its rows.
Block = tuple[Array, Array]


class Rows(NamedTuple):
    """``lower <= A x <= upper``."""

    matrix: SparseRows
    lower: Array
    upper: Array

    @classmethod
    def of(cls, matrix: Any, lower: Any, upper: Any, shape: Shape, what: str) -> Rows:
        is_sparse = hasattr(matrix, "tocsr")
        matrix = matrix.tocsr() if is_sparse else real_array(matrix, f"{what}: A")
        if matrix.shape and fits(matrix.shape[1:], shape):
            count = matrix.shape[0]
        elif fits(matrix.shape, shape) and not (is_sparse and len(matrix.shape) == 2):
            count = 1
        else:
            raise ValueError(f"{what}: A has shape {matrix.shape}, and x has shape {shape}")
        if not is_sparse:
            matrix = matrix.reshape(count, math.prod(shape))
        return cls(SparseRows.of(matrix, f"{what}: A"), *sides(lower, upper, count, what))


def sides(lower: Any, upper: Any, count: int, what: str) -> tuple[Array, Array]:
    """Each is None, one number for all rows, or one for each."""

    def spread(side: Any, absent: float, name: str) -> Array:
        array = real_array(absent if side is None else side, f"{what}: the {name} bound").ravel()
        if array.size not in (1, count):
            raise ValueError(f"{what}: there are {array.size} {name} bounds for {count} rows")
        return np.resize(array, count)

    low, high = spread(lower, -math.inf, "lower"), spread(upper, math.inf, "upper")
    for i in np.flatnonzero(~((low <= high) & (low < math.inf) & (high > -math.inf))):
        raise ValueError(
            f"{what}: row {i}, counting from 0, has no number between its lower bound {low[i]} and "
            f"its upper {high[i]}"
        )
    return low, high


class Cuts(NamedTuple):
    """The inequalities and then the equalities at one point. Its arrays are flat."""

    inequalities: int
    values: Array
    jacobian: Array

    @classmethod
    def of(cls, inequalities: list[Block], equalities: list[Block]) -> Cuts:
        values, rows = zip(*inequalities, *equalities)
        count = sum(block[0].size for block in inequalities)
        return cls(count, np.concatenate(values), np.concatenate(rows).ravel())


class Reader:
    """Checks what one function of constraints returns. Its first answer sets their number."""

    def __init__(self, name: str, shape: Shape) -> None:
        self.name, self.shape = name, shape
        self.layout: Shape | None = None

    def values(self, given: object) -> Array:
        values = real_array(given, f"the values of {self.name}")
        if self.layout is not None and values.size != math.prod(self.layout):
            raise ValueError(
                f"{self.name} gave {math.prod(self.layout)} values at first, and now {values.size}"
            )
        self.layout = values.shape
        return values.flatten()

    def jacobian(self, given: object) -> Array:
        """Its first axes are those of the latest values, or flat. One row needs none."""
        array, layout = real_array(given, f"the Jacobian of {self.name}"), self.layout or ()
        count = math.prod(layout)
        is_empty = count == array.size == 0
        for axes in layout, (count,), ():
            head, row = array.shape[: len(axes)], array.shape[len(axes) :]
            if is_empty or (head == axes and math.prod(axes) == count and fits(row, self.shape)):
                return array.reshape(count, math.prod(self.shape)).copy()
        raise ValueError(
            f"the Jacobian of {self.name} has shape {array.shape}, but the values have shape "
            f"{layout}, and x has shape {self.shape}"
        )

    def block(self, function: Callable[[Any], Any], x: Array) -> Block:
        answer = function(shaped(x.copy(), self.shape))
        if not isinstance(answer, (tuple, list)) or len(answer) != 2:
            raise _checks.wrong_type(f"what {self.name} returns", "values and a Jacobian", answer)
        return self.values(answer[0]), self.jacobian(answer[1])


class Constraints(NamedTuple):
    rows: Rows | None
    functions: Callable[[Array], Cuts] | None
    """It follows each call of f, at the same point."""


def constraints_in(settings: dict[str, Any], shape: Shape) -> Constraints | None:
    """Those of one run. The settings are checked."""
    linear, c, h = settings["linear"], settings["inequalities"], settings["equalities"]
    if linear is None and c is None and h is None:
        return None
    kinds = [(c, Reader("`inequalities`", shape)), (h, Reader("`equalities`", shape))]

    def functions(x: Array) -> Cuts:
        return Cuts.of(*([] if it is None else [reader.block(it, x)] for it, reader in kinds))

    rows = linear and Rows.of(linear[0], linear[1], linear[2], shape, "`linear`")
    return Constraints(rows, None if c is None and h is None else functions)
