"""Matrices, to and from a plugin. They travel as their rows, one after another."""

from __future__ import annotations

import reprlib
from array import array
from typing import Any

from proxhost_runner.faults import Misuse
from proxhost_runner.vectors import flatten, numpy, unwrap


def lend_matrix(entries: array[float], width: int) -> Any:
    """A copy that the plugin may keep or change."""
    if numpy:
        return numpy.array(entries).reshape(-1, width)
    return [entries[start : start + width].tolist() for start in range(0, len(entries), width)]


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
