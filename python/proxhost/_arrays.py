"""Whatever holds real numbers, as arrays of float64."""

from __future__ import annotations

import math
import reprlib
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Shape = tuple[int, ...]
Box = tuple[Array, Array]

FLOAT64 = np.dtype(np.float64)


def real_array(value: Any, what: str) -> Array:
    """It may share memory with `value`, and so is never written to or handed out."""
    if type(value) is not np.ndarray:
        value = _from_foreign(value, what)
    elif value.dtype is FLOAT64:
        return value
    if value.dtype.kind == "O" and all(hasattr(entry, "__float__") for entry in value.flat):
        value = np.reshape([float(entry) for entry in value.flat], value.shape)
    if value.dtype.kind not in "biuf":
        raise TypeError(f"{what} must hold real numbers, not {reprlib.repr(value.tolist())}")
    array: Array = value.astype(np.float64, copy=False)
    return array


def number_array(value: Any, what: str) -> NDArray[Any]:
    """The same, but of complex128 if it holds complex numbers."""
    if type(value) is not np.ndarray:
        value = _from_foreign(value, what)
    array: NDArray[Any] = value
    if array.dtype.kind == "c":
        return array.astype(np.complex128, copy=False)
    return real_array(array, what)


def _from_foreign(value: Any, what: str) -> NDArray[Any]:
    if hasattr(value, "todense"):  # scipy's and jax's sparse arrays
        value = value.todense()
    elif hasattr(value, "detach"):  # torch's tensors, of any type and device
        value = value.detach().tolist()
    elif hasattr(value, "mask") and np.ma.is_masked(value):
        raise ValueError(f"{what} has masked entries")
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise ValueError(f"{what} is not an array: {error}") from None
    # Such as bfloat16, which numpy knows only by its casts.
    is_extension = array.dtype.kind == "V" and np.can_cast(array.dtype, np.float64)
    return array.astype(np.float64) if is_extension else array


class SparseRows(NamedTuple):
    """A matrix in compressed sparse rows."""

    starts: NDArray[np.uintp]
    columns: NDArray[np.uintp]
    entries: Array

    @classmethod
    def of(cls, matrix: Any, what: str) -> SparseRows:
        """From one of scipy's sparse matrices, or a dense one of float64."""
        if hasattr(matrix, "tocsr"):
            matrix = matrix.tocsr()
            starts, columns = matrix.indptr, matrix.indices[: matrix.nnz]
            entries = real_array(matrix.data[: matrix.nnz], what)
        else:
            rows, columns = matrix.nonzero()
            starts = np.searchsorted(rows, np.arange(len(matrix) + 1))
            entries = matrix[rows, columns]
        return cls(starts.astype(np.uintp), columns.astype(np.uintp), entries)


def real_number(value: Any, what: str) -> float:
    """Also takes an array of one number, which is what a product of matrices gives."""
    if isinstance(value, float):
        return float(value)
    array = real_array(value, what)
    if array.size != 1:
        raise ValueError(f"{what} must be one number, not an array of shape {array.shape}")
    return array.item()


def finite_point(value: Any, what: str) -> Array:
    point = real_array(value, what)
    if point.size == 0:
        raise ValueError(f"{what} is empty")
    if not np.isfinite(point).all():
        index = np.argwhere(~np.isfinite(point))[0].tolist()
        raise ValueError(f"{what}{index or ''} is {point[tuple(index)]}, and must be finite")
    return point


def fits(given: Shape, shape: Shape) -> bool:
    """Whether it is that shape or its flat form, but for axes of length 1."""
    squeezed, lengths = ([length for length in it if length != 1] for it in (given, shape))
    return squeezed in (lengths, [math.prod(shape)])


def shaped(flat: Array, shape: Shape) -> Any:
    """A scalar comes back as numpy's float, which also does for Python's."""
    return flat.reshape(shape) if shape else flat[0]
