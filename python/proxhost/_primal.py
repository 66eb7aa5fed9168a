"""The subproblems' solutions, between the form that f gives them in and flat arrays."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from proxhost._arrays import Array, Shape, real_array, shaped


class PrimalForm:
    """f's first answer sets the form: one array, or for a sum one for each part."""

    def __init__(self, parts: int | None) -> None:
        self.parts = parts
        self.shapes: list[Shape] = []
        self.is_list = False

    def flatten(self, given: Any) -> list[Array]:
        is_list = self.parts is not None and isinstance(given, (list, tuple))
        arrays = self.split(given, is_list)
        shapes = [array.shape for array in arrays]
        if not self.shapes:
            self.shapes, self.is_list = shapes, is_list
        for k, (first, now) in enumerate(zip(self.shapes, shapes)):
            if now != first:
                raise ValueError(f"{self.name(k)} had shape {first} at first, and now {now}")
        return [array.ravel() for array in arrays]

    def split(self, given: Any, is_list: bool) -> list[Array]:
        if self.parts is None:
            return [real_array(given, "the primal of f")]
        if is_list:
            arrays = [real_array(it, self.name(k)) for k, it in enumerate(given)]
        else:
            arrays = list(np.atleast_1d(real_array(given, "the primals of f")))
        if len(arrays) != self.parts:
            raise ValueError(f"f returned {len(arrays)} primals, but `parts` is {self.parts}")
        return arrays

    def name(self, k: int) -> str:
        return "the primal of f" if self.parts is None else f"the primal of part {k}"

    def restore(self, flat: Array | None) -> Any:
        """From the entries of all parts, one after another."""
        if flat is None:
            return None
        if not self.is_list:
            stack = () if self.parts is None else (self.parts,)
            return shaped(flat, (*stack, *self.shapes[0]))
        ends = np.cumsum([math.prod(shape) for shape in self.shapes])
        return [shaped(it, shape) for it, shape in zip(np.split(flat, ends[:-1]), self.shapes)]
