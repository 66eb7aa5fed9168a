"""The extension `parts/1`, from a family and to a solver."""

from __future__ import annotations

import reprlib
from array import array
from numbers import Integral
from typing import Any

from proxhost_runner.faults import Misuse
from proxhost_runner.matrices import lend_dense, lend_sparse, take_rows
from proxhost_runner.vectors import lend, take_pair, take_vector
from proxhost_runner.wire import Arrays

MATRIX = "the matrix of the parts' subgradients"


def declare(count: Any) -> Arrays:
    if isinstance(count, bool) or not isinstance(count, Integral) or not 0 <= int(count) < 2**53:
        raise Misuse(f"`parts` must be the number of parts, not {reprlib.repr(count)}")
    return {"part_count": array("d", [int(count)])}


def take_answer(answer: Any, dimension: int) -> Arrays:
    values, matrix = take_pair(answer, "`function`", "the parts' values and their subgradients")
    values = take_vector(values, "the values of the parts")
    arrays = take_rows(matrix, dimension, MATRIX, "part")
    starts = arrays.get("part_starts")
    rows = len(arrays["part_entries"]) // dimension if starts is None else len(starts) - 1
    if rows != len(values):
        raise Misuse(f"{MATRIX} has {rows} rows for {len(values)} values")
    return {"part_values": values, **arrays}


class Members:
    """An answer's members for the parts. Without any they are empty."""

    def __init__(self, arrays: Arrays) -> None:
        self._arrays = arrays

    @property
    def values(self) -> Any:
        return lend(self._arrays.get("part_values", array("d")))

    @property
    def subgradients(self) -> Any:
        """A dense matrix, with a row for each part."""
        return lend_dense(self._arrays, "part", len(self._arrays["subgradient"]))

    @property
    def sparse_subgradients(self) -> tuple[Any, Any, Any]:
        """The same, as the entries, columns and starts of compressed sparse rows."""
        return lend_sparse(self._arrays, "part")
