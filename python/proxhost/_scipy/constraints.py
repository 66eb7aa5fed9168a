"""scipy's three forms of constraint."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from proxhost import _checks
from proxhost._arrays import Array, SparseRows
from proxhost._constraints import Block, Cuts, Reader, Rows, sides
from proxhost._form import Form


class Nonlinear:
    """``lower <= sign * fun(x) <= upper``.

    A dict has the sign -1, which gives its multipliers the sign that they have in SLSQP.
    """

    def __init__(self, given: Any, name: str, form: Form) -> None:
        if isinstance(given, Mapping):
            kind = given.get("type")
            if not isinstance(kind, str) or kind.lower() not in ("eq", "ineq"):
                raise ValueError(f"{name}: the type must be 'eq' or 'ineq', not {kind!r}")
            self.fun, jac, args = given.get("fun"), given.get("jac"), given.get("args", ())
            self.args = tuple(args) if isinstance(args, (tuple, list)) else (args,)
            self.sign, lower, upper = -1.0, 0 if kind.lower() == "eq" else -math.inf, 0
        else:
            self.fun, jac, self.args = given.fun, given.jac, ()
            self.sign, lower, upper = 1.0, given.lb, given.ub
        _checks.check_callable(self.fun, f"{name}: fun")
        is_scheme = isinstance(jac, str) and jac in ("2-point", "3-point", "cs")
        if not (callable(jac) or jac is None or is_scheme):
            raise _checks.wrong_type(f"{name}: jac", "a callable, a scheme or None", jac)
        self.jac = jac if callable(jac) else None
        self.lower, self.upper = sides(lower, upper, max(np.size(lower), np.size(upper)), name)
        self.name, self.reader = name, Reader(name, form)

    def values(self, x: Array) -> Array:
        is_first = self.reader.layout is None
        values = self.reader.values(self.call(self.fun, x))
        if is_first:
            self.lower, self.upper = sides(self.lower, self.upper, values.size, self.name)
        return values

    def jacobian(self, x: Array) -> Array:
        return self.reader.jacobian(self.call(self.jac, x))

    def call(self, function: Any, x: Array) -> object:
        return function(self.reader.form.restore(x.copy()), *self.args)

    def parts(self) -> list[tuple[Any, Array, float]]:
        """Those with an upper side, with a lower one, and with equal ones: mask, side and sign."""
        is_equality = self.lower == self.upper
        return [
            (~is_equality & (self.upper < math.inf), self.upper, 1.0),
            (~is_equality & (self.lower > -math.inf), self.lower, -1.0),
            (is_equality, self.upper, 1.0),
        ]

    def blocks(self, values: Array, jacobian: Array) -> list[Block]:
        return [
            (sign * (self.sign * values[mask] - side[mask]), sign * self.sign * jacobian[mask])
            for mask, side, sign in self.parts()
        ]


class Statement:
    """All of the user's constraints, in the user's order."""

    def __init__(self, given: Any, form: Form) -> None:
        if given is None:
            given = []
        if isinstance(given, Iterable) and not isinstance(given, (Mapping, str)):
            named = [(f"constraints[{i}]", it) for i, it in enumerate(given)]
        else:
            named = [("constraints", given)]
        self.items: list[Rows | Nonlinear] = []
        # Before Python 3.12 a comprehension is a frame, which would shift the warnings' level.
        for name, item in named:
            self.items.append(_parsed(item, name, form))
        self.nonlinear = [it for it in self.items if isinstance(it, Nonlinear)]

    def rows(self) -> Rows | None:
        linear = [it for it in self.items if isinstance(it, Rows)]
        if not linear:
            return None
        matrices, *bounds = zip(*linear)
        starts, *rest = zip(*matrices)
        lengths = np.concatenate([[0], *map(np.diff, starts)])
        matrix = SparseRows(np.cumsum(lengths, dtype=np.uintp), *map(np.concatenate, rest))
        return Rows(matrix, *map(np.concatenate, bounds))

    def cuts(self, answers: list[Block]) -> Cuts:
        """From the values and the Jacobian of each nonlinear constraint."""
        blocks = [it.blocks(*answer) for it, answer in zip(self.nonlinear, answers)]
        return Cuts.of([block for it in blocks for block in it[:2]], [it[2] for it in blocks])

    def multipliers(self, flat: Array) -> Array:
        """One for each of the user's rows, from those of the rows and then of the `cuts`."""
        own = [(it, np.zeros(it.lower.size)) for it in self.items]
        linear = [(mine, np.full(mine.size, True), 1.0) for it, mine in own if isinstance(it, Rows)]
        inequalities, equalities = [], []
        for item, mine in own:
            if isinstance(item, Nonlinear):
                *sided, equal = [(mine, mask, sign) for mask, _, sign in item.parts()]
                inequalities += sided
                equalities.append(equal)
        for mine, mask, sign in linear + inequalities + equalities:
            taken, flat = np.split(flat, [mask.sum()])
            mine[mask] += sign * taken
        return np.concatenate([mine for _, mine in own])


def _parsed(given: Any, name: str, form: Form) -> Rows | Nonlinear:
    from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, OptimizeWarning
    from scipy.sparse import identity

    if isinstance(given, Bounds):  # which differential_evolution passes on to its polish
        given = LinearConstraint(identity(form.size), given.lb, given.ub)
    if not isinstance(given, (LinearConstraint, NonlinearConstraint, Mapping)):
        raise _checks.wrong_type(name, "a LinearConstraint, a NonlinearConstraint or a dict", given)
    if np.any(getattr(given, "keep_feasible", False)):
        message = f"{name}: `keep_feasible` is ignored. Only `bounds` limit where fun is called"
        warnings.warn(message, OptimizeWarning, stacklevel=5)
    if not isinstance(given, LinearConstraint):
        return Nonlinear(given, name, form)
    rows = Rows.of(given.A, given.lb, given.ub, form, name)
    if not np.isfinite(rows.matrix.entries).all():
        raise ValueError(f"{name}: A must be finite")
    return rows
