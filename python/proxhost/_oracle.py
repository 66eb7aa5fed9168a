"""The caller's f, with its answers checked and made flat."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from proxhost import _checks
from proxhost._arrays import Array, SparseRows, fits, real_array, real_number
from proxhost._form import Form, Stack
from proxhost._primal import PrimalForm

Function = Callable[[Any], Any]


def oracle_of(f: Function, form: Form, settings: dict[str, Any]) -> Oracle:
    """For one run. The settings are checked."""
    parts, primal = settings["parts"], settings["primal"]
    return StructuredOracle(f, form, parts, primal) if parts or primal else Oracle(f, form)


def value_outside_domain(answer: Any) -> float | None:
    """The first infinity or NaN among an answer's values, which may be all that it holds."""
    values = answer[0] if isinstance(answer, (tuple, list)) and answer else answer
    try:
        array = real_array(values, "the values")
    except (TypeError, ValueError):
        return None
    return next(map(float, array[~np.isfinite(array)]), None)


class Oracle:
    """f as a function of flat arrays, which counts its calls."""

    primal: PrimalForm | None = None

    def __init__(self, f: Function, form: Form) -> None:
        self.f = f
        self.form = form
        self.calls = 0

    def __call__(self, x: Array) -> tuple[Any, ...]:
        self.calls += 1
        answer = self.f(self.form.restore(x))
        try:
            return self.read(answer)
        except (TypeError, ValueError):
            value = value_outside_domain(answer)
            if value is None:
                raise
            return self.outside_domain(value)

    def read(self, answer: Any) -> tuple[Any, ...]:
        if not isinstance(answer, (tuple, list)) or len(answer) != 2:
            raise _checks.wrong_type("what f returns", "a value and a subgradient", answer)
        value = real_number(answer[0], "the value of f")
        return value, self.form.flatten(answer[1], "the subgradient of f")

    def outside_domain(self, value: float) -> tuple[Any, ...]:
        """A whole answer for an f that has nothing to give but this value."""
        return value, np.full(self.form.size, math.nan)

    def summed(self, x: Array) -> tuple[float, Array]:
        """The value and the subgradient of f as a whole."""
        return self(x)


class StructuredOracle(Oracle):
    """The same for an f with parts or primals. A plain one is spared their cost."""

    def __init__(self, f: Function, form: Form, parts: int | None, primal: bool) -> None:
        super().__init__(f, form)
        self.parts = parts
        self.primal = PrimalForm(parts) if primal else None

    def read(self, answer: Any) -> tuple[Any, ...]:
        """A value and a subgradient, or those of each part, and then any primals in a list."""
        if not isinstance(answer, (tuple, list)) or len(answer) != (3 if self.primal else 2):
            raise _checks.wrong_type("what f returns", self.expected(), answer)
        if self.parts is None:
            cuts = super().read(answer[:2])
        else:
            cuts = self.values(answer[0], self.parts), self.subgradients(answer[1], self.parts)
        if self.primal is None:
            return cuts
        # Outside f's domain there may be no solution.
        return *cuts, self.primal.flatten(answer[2]) if np.isfinite(cuts[0]).all() else []

    def outside_domain(self, value: float) -> tuple[Any, ...]:
        cuts = super().outside_domain(value)
        if self.parts is not None:
            # The first part has that subgradient, and the others are empty.
            starts = np.full(self.parts + 1, self.form.size, np.uintp)
            starts[0] = 0
            rows = SparseRows(starts, np.arange(self.form.size, dtype=np.uintp), cuts[1])
            cuts = np.full(self.parts, value), rows
        return (*cuts, []) if self.primal else cuts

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
        stack, what = Stack((count,), f"`parts` is {count}"), "the stack of subgradients of f"
        if hasattr(given, "tocsr"):
            return self.form.sparse_rows(given, stack, what)
        return self.form.rows(given, stack, what).ravel()

    def summed(self, x: Array) -> tuple[float, Array]:
        values, rows, *_ = self(x)
        if self.parts is None:
            return values, rows
        size = self.form.size
        if isinstance(rows, SparseRows):
            slopes = np.bincount(rows.columns.astype(np.intp), rows.entries, size)
            return float(values.sum()), slopes.astype(np.float64)
        return float(values.sum()), rows.reshape(-1, size).sum(axis=0)
