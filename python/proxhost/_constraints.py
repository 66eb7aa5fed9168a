"""Linear rows, inequalities and equalities, as `_native` reads them."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from proxhost import _checks
from proxhost._arrays import Array, Shape, SparseRows, fits, real_array
from proxhost._form import ArrayForm, Form, Stack
from proxhost._oracle import value_outside_domain
from proxhost._trees import flat_point

# The values of some constraints, and a matrix with a subgradient of each in its rows.
Block = tuple[Array, Array]


class Rows(NamedTuple):
    """``lower <= A x <= upper``."""

    matrix: SparseRows
    lower: Array
    upper: Array

    @classmethod
    def of(cls, matrix: Any, lower: Any, upper: Any, form: Form, what: str) -> Rows:
        rows = _matrix(matrix, form, f"{what}: A")
        return cls(rows, *sides(lower, upper, len(rows.starts) - 1, what))


def _matrix(given: Any, form: Form, what: str) -> SparseRows:
    if form.is_complex:
        raise TypeError(
            f"{what} x has no order if x is complex. Use `inequalities` or `equalities` instead"
        )
    is_sparse = hasattr(given, "tocsr")
    if isinstance(form, ArrayForm):
        shape, matrix = form.shape, given.tocsr() if is_sparse else real_array(given, what)
    elif is_sparse:
        shape, matrix = (form.size,), given.tocsr()
    else:
        flat, own = flat_point(given, what)
        if isinstance(own, ArrayForm):
            shape, matrix = (form.size,), own.restore(flat)
        else:
            count = max(flat.size // form.size, 1)
            stack = Stack((count,), f"its {flat.size} entries make {count} rows")
            return SparseRows.of(form.rows(given, stack, what), what)
    if matrix.shape and fits(matrix.shape[1:], shape):
        count = matrix.shape[0]
    elif fits(matrix.shape, shape) and not (is_sparse and len(matrix.shape) == 2):
        count = 1
    else:
        raise ValueError(f"{what} has shape {matrix.shape}, and x has shape {shape}")
    return SparseRows.of(matrix if is_sparse else matrix.reshape(count, form.size), what)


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

    def __init__(self, name: str, form: Form) -> None:
        self.name, self.form = name, form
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
        layout = self.layout or ()
        stack = Stack(layout, f"the values have shape {layout}")
        return self.form.rows(given, stack, f"the Jacobian of {self.name}").copy()

    def block(self, function: Callable[[Any], Any], x: Array) -> Block:
        answer = function(self.form.restore(x.copy()))
        try:
            if not isinstance(answer, (tuple, list)) or len(answer) != 2:
                what = f"what {self.name} returns"
                raise _checks.wrong_type(what, "values and a Jacobian", answer)
            return self.values(answer[0]), self.jacobian(answer[1])
        except (TypeError, ValueError):
            value = value_outside_domain(answer)
            if value is None:
                raise
            self.layout = self.layout or ()
            count = math.prod(self.layout)
            return np.full(count, value), np.full((count, self.form.size), math.nan)


class Constraints(NamedTuple):
    rows: Rows | None
    functions: Callable[[Array], Cuts] | None
    """It follows each call of f, at the same point."""


def constraints_in(settings: dict[str, Any], form: Form) -> Constraints | None:
    """Those of one run. The settings are checked."""
    linear, c, h = settings["linear"], settings["inequalities"], settings["equalities"]
    if linear is None and c is None and h is None:
        return None
    kinds = [(c, Reader("`inequalities`", form)), (h, Reader("`equalities`", form))]

    def functions(x: Array) -> Cuts:
        return Cuts.of(*([] if it is None else [reader.block(it, x)] for it, reader in kinds))

    rows = linear and Rows.of(linear[0], linear[1], linear[2], form, "`linear`")
    return Constraints(rows, None if c is None and h is None else functions)
