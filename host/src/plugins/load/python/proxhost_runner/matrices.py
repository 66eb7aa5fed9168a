"""Matrices, to and from a plugin. They travel as their rows, one after another."""

from __future__ import annotations

import reprlib
from array import array
from collections.abc import Sequence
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
    value = unwrap(value)
    if numpy and hasattr(value, "__array__"):
        value = numpy.asarray(value)
        if value.ndim == 2 and value.dtype.kind in "biuf":
            if len(value):
                check_width(value.shape[1], width, what)
            return array("d", value.astype(float, copy=False).tobytes())
        value = value.tolist()
    is_nested = isinstance(value, Sequence) and any(has_length(row) for row in value)
    entries = array("d")
    for row in value if is_nested else [value]:
        numbers = flatten(row)
        if numbers is None:
            raise Misuse(f"{what} must be a matrix of real numbers, not {reprlib.repr(value)}")
        if is_nested or (numbers and width != 1):
            check_width(len(numbers), width, what)
        entries += numbers
    return entries


def has_length(value: Any) -> bool:
    return isinstance(value, Sequence) or len(getattr(value, "shape", ())) > 0


def check_width(found: int, width: int, what: str) -> None:
    if found != width:
        raise Misuse(f"{what} has a row of length {found} in dimension {width}")
