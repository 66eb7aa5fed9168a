"""The form in which the caller sees x. The solvers see a flat vector of reals."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np

from proxhost._arrays import Array, Shape, SparseRows, fits, number_array, real_array


class Stack(NamedTuple):
    """The leading axes of several subgradients."""

    axes: Shape
    reason: str
    """Why they are these, for an error's message."""

    @property
    def height(self) -> int:
        return math.prod(self.axes)


class Form(ABC):
    """That of x, or of a node of it. Each `what` names the value in an error's message.

    What is made flat may share memory with the value, and so is never written to or handed out.
    """

    size: int
    """The number of reals, of which a complex entry has two."""
    path: str
    """The way from x to the node, as in ``['layers'][0]``."""
    is_complex: bool

    @abstractmethod
    def restore(self, flat: Array) -> Any:
        """Its arrays are views of `flat`."""

    @abstractmethod
    def flatten(self, value: Any, what: str) -> Array:
        """From a value of this form, or a flat one."""

    @abstractmethod
    def broadcast(
        self, value: Any, what: str, absent: float | None = None, is_addend: bool = False
    ) -> Array:
        """A new flat vector from a number, an array or a tree. None stands for any `absent`.

        A number holds for all that is below it. A real one holds for both parts of a complex
        entry, as a bound or a step does, unless it `is_addend`.
        """

    @abstractmethod
    def rows(self, value: Any, stack: Stack, what: str) -> Array:
        """A matrix with a row for each subgradient of the stack."""

    @abstractmethod
    def sparse_rows(self, matrix: Any, stack: Stack, what: str) -> SparseRows:
        """The same from one of scipy's sparse matrices."""

    @abstractmethod
    def entry(self, index: int) -> str:
        """The way from x to the real at this place of the flat vector."""

    @abstractmethod
    def outline(self) -> object:
        """Equal for equal forms."""

    def at(self, what: str) -> str:
        return f"{what} at {self.path}" if self.path else what


class ArrayForm(Form):
    """An array of reals, or one real."""

    is_complex = False

    def __init__(self, shape: Shape, path: str = "") -> None:
        self.shape, self.path, self.size = shape, path, math.prod(shape)

    def restore(self, flat: Array) -> Any:
        # A scalar comes back as numpy's, which also does for Python's.
        return flat.reshape(self.shape) if self.shape else flat[0]

    def flatten(self, value: Any, what: str) -> Array:
        array = real_array(value, self.at(what) if self.path else what)
        if array.shape != self.shape and not fits(array.shape, self.shape):
            raise ValueError(f"{self.at(what)} has shape {array.shape}, and {self}")
        return array.ravel()

    def broadcast(
        self, value: Any, what: str, absent: float | None = None, is_addend: bool = False
    ) -> Array:
        array = real_array(absent if value is None else value, self.at(what))
        if array.shape == (self.size,):
            return array.copy()
        try:
            return np.broadcast_to(array, self.shape).flatten()
        except ValueError:
            raise ValueError(
                f"{self.at(what)} of shape {array.shape} can't be broadcast, since {self}"
            ) from None

    def rows(self, value: Any, stack: Stack, what: str) -> Array:
        array = real_array(value, self.at(what))
        self.check_stacked(array.shape, stack, what)
        return array.reshape(stack.height, self.size)

    def sparse_rows(self, matrix: Any, stack: Stack, what: str) -> SparseRows:
        self.check_stacked(matrix.shape, stack, what)
        return SparseRows.of(matrix.reshape(stack.height, self.size), what)

    def check_stacked(self, given: Shape, stack: Stack, what: str) -> None:
        """The first axes are those of the stack, or flat. One row needs none."""
        height = stack.height
        for axes in stack.axes, (height,), ():
            head, row = given[: len(axes)], given[len(axes) :]
            if head == axes and math.prod(axes) == height and fits(row, self.shape):
                return
        if height or math.prod(given):
            raise ValueError(f"{self.at(what)} has shape {given}, but {stack.reason}, and {self}")

    def entry(self, index: int) -> str:
        place = [int(it) for it in np.unravel_index(index, self.shape)]
        return f"{self.path}{place or ''}"

    def outline(self) -> object:
        return self.shape

    def __str__(self) -> str:
        return f"x{self.path} has shape {self.shape}"


class ComplexForm(Form):
    """An array of complex numbers. Each is its real part and then its imaginary one."""

    is_complex = True

    def __init__(self, shape: Shape, path: str = "") -> None:
        self.part = ArrayForm(shape, path)
        self.path, self.size = path, 2 * self.part.size

    def restore(self, flat: Array) -> Any:
        return self.part.restore(flat.view(np.complex128))

    def flatten(self, value: Any, what: str) -> Array:
        array = number_array(value, self.at(what))
        return _interleaved(*(self.part.flatten(it, what) for it in (array.real, array.imag)))

    def broadcast(
        self, value: Any, what: str, absent: float | None = None, is_addend: bool = False
    ) -> Array:
        array = number_array(absent if value is None else value, self.at(what))
        parts = array.real, array.imag if is_addend or np.iscomplexobj(array) else array
        return _interleaved(*(self.part.broadcast(it, what) for it in parts))

    def rows(self, value: Any, stack: Stack, what: str) -> Array:
        array = number_array(value, self.at(what))
        return _interleaved(*(self.part.rows(it, stack, what) for it in (array.real, array.imag)))

    def sparse_rows(self, matrix: Any, stack: Stack, what: str) -> SparseRows:
        self.part.check_stacked(matrix.shape, stack, what)
        rows = matrix.reshape(stack.height, self.part.size).tocsr()
        columns, entries = 2 * rows.indices[: rows.nnz].astype(np.uintp), rows.data[: rows.nnz]
        return SparseRows(
            2 * rows.indptr.astype(np.uintp),
            np.column_stack([columns, columns + 1]).ravel(),
            _interleaved(entries.real, entries.imag),
        )

    def entry(self, index: int) -> str:
        return self.part.entry(index // 2) + (".imag" if index % 2 else ".real")

    def outline(self) -> object:
        return complex, self.part.shape


def _interleaved(real: Array, imaginary: Array) -> Array:
    both: Array = np.empty((*real.shape[:-1], 2 * real.shape[-1]))
    both[..., 0::2], both[..., 1::2] = real, imaginary
    return both
