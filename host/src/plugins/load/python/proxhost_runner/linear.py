"""The extension `linear/1`, from a family and to a solver."""

from __future__ import annotations

import reprlib
from array import array
from typing import Any

from proxhost_runner.faults import Misuse
from proxhost_runner.matrices import lend_dense, lend_sparse, take_rows
from proxhost_runner.vectors import lend, take_vector
from proxhost_runner.wire import Arrays


def declare(linear: Any, dimension: int) -> Arrays:
    if not isinstance(linear, (tuple, list)) or len(linear) != 3:
        raise Misuse(f"`linear` must be (A, lower, upper), not {reprlib.repr(linear)}")
    matrix, *sides = linear
    arrays = {
        f"row_{name}": take_vector(side, f"`linear`: {name}")
        for name, side in zip(["lower", "upper"], sides)
        if side is not None
    }
    return {**arrays, **take_rows(matrix, dimension, "`linear`: A", "row")}


class Rows:
    """The oracle's members for the rows. A problem without any has a matrix of no rows."""

    dimension: int
    _arrays: Arrays

    @property
    def linear(self) -> tuple[Any, Any, Any]:
        """A dense A, and its lower and upper sides."""
        return lend_dense(self._arrays, "row", self.dimension), *self._lend_sides()

    @property
    def sparse_linear(self) -> tuple[tuple[Any, Any, Any], Any, Any]:
        """The same, with A as the entries, columns and starts of compressed sparse rows."""
        return lend_sparse(self._arrays, "row"), *self._lend_sides()

    def _lend_sides(self) -> tuple[Any, Any]:
        lower, upper = (self._arrays.get(it, array("d")) for it in ("row_lower", "row_upper"))
        return lend(lower), lend(upper)
