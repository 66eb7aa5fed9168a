"""The caller's f, with its answers checked and made flat."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from proxhost import _checks
from proxhost._arrays import (
    Array,
    Shape,
    SparseRows,
    fits,
    flat_like,
    real_array,
    real_number,
    shaped,
)
from proxhost._primal import PrimalForm

Function = Callable[[Any], Any]


def oracle_of(f: Function, shape: Shape, settings: dict[str, Any]) -> Oracle:
    """For one run. The settings are checked."""
    parts, primal = settings["parts"], settings["primal"]
    return StructuredOracle(f, shape, parts, primal) if parts or primal else Oracle(f, shape)


class Oracle:
    """f as a function of flat arrays, which counts its calls."""

    primal: PrimalForm | None = None

    def __init__(self, f: Function, shape: Shape) -> None:
        self.f = f
        self.shape = shape
        self.calls = 0

    def __call__(self, x: Array) -> tuple[Any, ...]:
        self.calls += 1
        answer = self.f(shaped(x, self.shape))
        if not isinstance(answer, (tuple, list)) or len(answer) != 2:
            raise _checks.wrong_type("what f returns", "a value and a subgradient", answer)
        value = real_number(answer[0], "the value of f")
        return value, flat_like(answer[1], self.shape, "the subgradient of f")

    def summed(self, x: Array) -> tuple[float, Array]:
        """The value and the subgradient of f as a whole."""
        return self(x)


class StructuredOracle(Oracle):
    """The same for an f with parts or primals. A plain one is spared their cost."""

    def __init__(self, f: Function, shape: Shape, parts: int | None, primal: bool) -> None:
        super().__init__(f, shape)
        self.parts = parts
        self.primal = PrimalForm(parts) if primal else None

    def __call__(self, x: Array) -> tuple[Any, ...]:
        """A value and a subgradient, or those of each part, and then any primals in a list."""
        self.calls += 1
        answer = self.f(shaped(x, self.shape))
        if not isinstance(answer, (tuple, list)) or len(answer) != (3 if self.primal else 2):
            raise _checks.wrong_type("what f returns", self.expected(), answer)
        cuts: tuple[Any, Any]
        if self.parts is None:
            value = real_number(answer[0], "the value of f")
            cuts = value, flat_like(answer[1], self.shape, "the subgradient of f")
        else:
            cuts = self.values(answer[0], self.parts), self.subgradients(answer[1], self.parts)
        if self.primal is None:
            return cuts
        # Outside f's domain there may be no solution.
        return *cuts, self.primal.flatten(answer[2]) if np.isfinite(cuts[0]).all() else []

    def expected(self) -> str:
        items = ["a value", "a subgradient", "a primal"]
        if self.parts is not None:
            items = ["the parts' values", "their subgradients", "their primals"]
        return ("{}, {} and {}" if self.primal else "{} and {}").format(*items)

    def values(self, given: object, count: int) -> Array:
        values = real_array(given, "the values of f")
        if not fits(values.shape, (count,)):
            found = values.size if values.ndim < 2 else f"an array of shape {values.shape} for its"
            raise ValueError(f"f returned {found} values, but `parts` is {count}")
        return values.ravel()

    def subgradients(self, given: Any, count: int) -> Array | SparseRows:
        what, is_sparse = "the subgradients of f", hasattr(given, "tocsr")
        rows = given if is_sparse else real_array(given, what)
        if count == 1 and fits(rows.shape, self.shape):
            rows = rows.reshape(1, -1)
        if rows.shape[:1] != (count,) or not fits(rows.shape[1:], self.shape):
            raise ValueError(
                f"{what} have shape {rows.shape}, but `parts` is {count}, and x has shape "
                f"{self.shape}"
            )
        return SparseRows.of(rows.reshape(count, -1), what) if is_sparse else rows.ravel()

    def summed(self, x: Array) -> tuple[float, Array]:
        values, rows, *_ = self(x)
        if self.parts is None:
            return values, rows
        size = math.prod(self.shape)
        if isinstance(rows, SparseRows):
            slopes = np.bincount(rows.columns.astype(np.intp), rows.entries, size)
            return float(values.sum()), slopes.astype(np.float64)
        return float(values.sum()), rows.reshape(-1, size).sum(axis=0)
