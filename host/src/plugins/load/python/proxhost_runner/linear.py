"""The extension `linear/1`, from a family and to a solver."""

from __future__ import annotations

import reprlib
from array import array
from typing import Any

from proxhost_runner.faults import Misuse
from proxhost_runner.matrices import check_width, lend_matrix, take_matrix
from proxhost_runner.vectors import lend, numpy, take_vector
from proxhost_runner.wire import Arrays

MATRIX = "`linear`: A"


def take_rows(linear: Any, dimension: int) -> Arrays:
    if not isinstance(linear, (tuple, list)) or len(linear) != 3:
        raise Misuse(f"`linear` must be (A, lower, upper), not {reprlib.repr(linear)}")
    matrix, *sides = linear
    arrays = {
        f"row_{name}": take_vector(side, f"`linear`: {name}")
        for name, side in zip(["lower", "upper"], sides)
        if side is not None
    }
    if hasattr(matrix, "tocsr") and len(matrix.shape) == 2:
        matrix = matrix.tocsr()
        check_width(matrix.shape[1], dimension, MATRIX)
        arrays["row_starts"] = take_vector(matrix.indptr, MATRIX)
        arrays["row_columns"] = take_vector(matrix.indices[: matrix.nnz], MATRIX)
        arrays["row_entries"] = take_vector(matrix.data[: matrix.nnz], MATRIX)
    else:
        arrays["row_entries"] = take_matrix(matrix, dimension, MATRIX)
    return arrays


class Rows:
    """The oracle's members for the rows. A problem without any has a matrix of no rows."""

    dimension: int
    _arrays: Arrays

    @property
    def linear(self) -> tuple[Any, Any, Any]:
        """A dense A, and its lower and upper sides."""
        entries, columns, starts = self._compress()
        dense = array("d", [0]) * ((len(starts) - 1) * self.dimension)
        for row, (start, end) in enumerate(zip(starts, starts[1:])):
            for k in range(start, end):
                dense[row * self.dimension + columns[k]] += entries[k]
        return lend_matrix(dense, self.dimension), *self._lend_sides()

    @property
    def sparse_linear(self) -> tuple[tuple[Any, Any, Any], Any, Any]:
        """The same, with A as the entries, columns and starts of compressed sparse rows."""
        entries, *places = self._compress()
        columns, starts = (numpy.array(it, dtype=int) if numpy else it for it in places)
        return (lend(entries), columns, starts), *self._lend_sides()

    def _compress(self) -> tuple[array[float], list[int], list[int]]:
        columns = self._arrays.get("row_columns", array("d"))
        starts = self._arrays.get("row_starts", array("d", [0]))
        entries = self._arrays.get("row_entries", array("d"))
        return entries, list(map(int, columns)), list(map(int, starts))

    def _lend_sides(self) -> tuple[Any, Any]:
        lower, upper = (self._arrays.get(it, array("d")) for it in ("row_lower", "row_upper"))
        return lend(lower), lend(upper)
