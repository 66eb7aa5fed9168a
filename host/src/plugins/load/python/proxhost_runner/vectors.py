"""Numbers and vectors, to and from a plugin."""

from __future__ import annotations

import random
import reprlib
from array import array
from collections.abc import Mapping, Sequence, Set
from importlib import import_module
from typing import Any

from proxhost_runner.faults import Misuse

numpy: Any
try:
    numpy = import_module("numpy")
    import_module("numpy.random")
except ImportError:
    numpy = None


def seed_generators(seed: int) -> None:
    random.seed(seed)
    if numpy:
        numpy.random.seed([seed & 0xFFFFFFFF, seed >> 32])


def lend(numbers: array[float]) -> Any:
    """A copy that the plugin may keep or change."""
    return numpy.array(numbers) if numpy else numbers.tolist()


def take_pair(answer: Any, function: str, expected: str) -> Sequence[Any]:
    if not isinstance(answer, Sequence) or len(answer) != 2:
        raise Misuse(f"{function} must return {expected}, not {reprlib.repr(answer)}")
    return answer


def take_number(value: Any, what: str) -> float:
    """Also takes a sequence of one number, which is what a product of matrices gives."""
    if isinstance(value, float):
        return value
    numbers = flatten(value)
    if numbers is None or len(numbers) != 1:
        raise Misuse(f"{what} must be a real number, not {reprlib.repr(value)}")
    return numbers[0]


def take_vector(value: Any, what: str) -> array[float]:
    numbers = flatten(value)
    if numbers is None:
        shape = getattr(value, "shape", ())
        found = f"an array of shape {tuple(shape)}" if len(shape) > 1 else reprlib.repr(value)
        raise Misuse(f"{what} must be a sequence of real numbers, not {found}")
    return numbers


def flatten(value: Any) -> array[float] | None:
    """The entries of a number, a row or a column."""
    if sum(length != 1 for length in getattr(value, "shape", ())) > 1:
        return None
    value = unwrap(value)
    if isinstance(value, (str, bytes, bytearray, Mapping, Set)):
        return None
    if numpy and hasattr(value, "__array__"):
        value = numpy.asarray(value)
        if value.dtype.kind in "biuf" and value.squeeze().ndim <= 1:
            return array("d", value.astype(float, copy=False).tobytes())
        value = value.tolist()
    if not hasattr(value, "__iter__") and not hasattr(value, "__getitem__"):
        return flatten_number(value)
    entries = list(value)
    if all(isinstance(entry, float) for entry in entries):
        return array("d", entries)
    numbers = array("d")
    for entry in entries:
        row = flatten(entry)
        if row is None or (len(row) != 1 and len(entries) != 1):
            return None
        numbers += row
    return numbers


def unwrap(value: Any) -> Any:
    """Opens the arrays that numpy can't read. Their methods tell them, with no import."""
    if hasattr(value, "todense"):  # scipy's and jax's sparse arrays
        return value.todense()
    if hasattr(value, "detach"):  # torch's tensors, of any type, layout and device
        return value.detach().to_dense().tolist()
    return value


def flatten_number(value: Any) -> array[float] | None:
    try:
        return array("d", [value])
    except TypeError:
        return None
