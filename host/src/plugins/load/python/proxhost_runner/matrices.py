"""Matrices, to and from a plugin. They travel as their rows, dense or compressed."""

from __future__ import annotations

import reprlib
from array import array
from typing import Any

from proxhost_runner.faults import Misuse
from proxhost_runner.vectors import flatten, lend, numpy, take_vector, unwrap
from proxhost_runner.wire import Arrays


def lend_matrix(entries: array[float], width: int) -> Any:
    """A copy that the plugin may keep or change."""
    if numpy:
        return numpy.array(entries).reshape(-1, width)
    return [entries[start : start + width].tolist() for start in range(0, len(entries), width)]


def lend_dense(arrays: Arrays, prefix: str, width: int) -> Any:
    """The compressed sparse rows whose arrays have this prefix. Without them it has no rows."""
    entries, columns, starts = find_rows(arrays, prefix)
    dense = array("d", [0]) * ((len(starts) - 1) * width)
    for row, (start, end) in enumerate(zip(starts, starts[1:])):
        for k in range(start, end):
            dense[row * width + columns[k]] += entries[k]
    return lend_matrix(dense, width)


def lend_sparse(arrays: Arrays, prefix: str) -> tuple[Any, Any, Any]:
    """The same, as their entries, columns and starts."""
    entries, *places = find_rows(arrays, prefix)
    columns, starts = (numpy.array(it, dtype=int) if numpy else it for it in places)
    return lend(entries), columns, starts


def find_rows(arrays: Arrays, prefix: str) -> tuple[array[float], list[int], list[int]]:
    columns = arrays.get(f"{prefix}_columns", array("d"))
    starts = arrays.get(f"{prefix}_starts", array("d", [0]))
    entries = arrays.get(f"{prefix}_entries", array("d"))
    return entries, list(map(int, columns)), list(map(int, starts))


def take_rows(matrix: Any, width: int, what: str, prefix: str) -> Arrays:
    """A sparse matrix stays sparse. A dense one has no starts or columns."""
    if not (hasattr(matrix, "tocsr") and len(matrix.shape) == 2):
        return {f"{prefix}_entries": take_matrix(matrix, width, what)}
    matrix = matrix.tocsr()
    check_width(matrix.shape[1], width, what)
    return {
        f"{prefix}_starts": take_vector(matrix.indptr, what),
        f"{prefix}_columns": take_vector(matrix.indices[: matrix.nnz], what),
        f"{prefix}_entries": take_vector(matrix.data[: matrix.nnz], what),
    }


def take_matrix(value: Any, width: int, what: str) -> array[float]:
    """A vector is one row, or in dimension 1 a column."""
    vector = flatten(value)
    if vector is not None:
        if vector and width != 1:
            check_width(len(vector), width, what)
        return vector
    rows = unwrap(value)
    if numpy and hasattr(rows, "__array__"):
        rows = numpy.asarray(rows)
        if rows.ndim == 2 and rows.dtype.kind in "biuf":
            check_width(rows.shape[1], width, what)
            return array("d", rows.astype(float, copy=False).tobytes())
        rows = rows.tolist()
    entries = array("d")
    for row in rows if isinstance(rows, (list, tuple)) else [rows]:
        numbers = flatten(row)
        if numbers is None:
            raise Misuse(f"{what} must be a matrix of real numbers, not {reprlib.repr(rows)}")
        check_width(len(numbers), width, what)
        entries += numbers
    return entries


def check_width(found: int, width: int, what: str) -> None:
    if found != width:
        raise Misuse(f"{what} has a row of length {found} in dimension {width}")
