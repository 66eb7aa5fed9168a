"""`fun`, the nonlinear constraints and their derivatives, as one oracle."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from proxhost import _checks
from proxhost._arrays import Array, Box, Shape, flat_like, real_number, shaped
from proxhost._constraints import Block, Constraints, Cuts
from proxhost._run import Oracle
from proxhost._scipy.constraints import Nonlinear, Statement
from proxhost._scipy.differences import central_differences


class Objective:
    """`fun` and `jac`, in the form of a nonlinear constraint with one value."""

    def __init__(self, fun: Any, args: object, jac: Any, shape: Shape) -> None:
        _checks.check_callable(fun, "fun")
        if not (callable(jac) or jac is None or isinstance(jac, bool)):
            raise _checks.wrong_type("jac", "a callable, True or None", jac)
        self.args = args if isinstance(args, tuple) else (args,)
        self.oracle = Oracle(lambda x: fun(x, *self.args), shape)
        self.jac = jac or None
        self.gradient = np.zeros(0)

    def values(self, x: Array) -> Array:
        if self.jac is True:
            value, gradient = self.oracle(x.copy())
            self.gradient = gradient.copy()
            return np.array([value])
        self.oracle.calls += 1
        value = self.oracle.f(shaped(x.copy(), self.oracle.shape))
        if isinstance(value, tuple) and len(value) == 2:
            raise TypeError("fun returned a pair. Pass jac=True if the second is its gradient")
        return np.array([real_number(value, "the value of fun")])

    def jacobian(self, x: Array) -> Array:
        if callable(self.jac):
            shape = self.oracle.shape
            return flat_like(self.jac(shaped(x.copy(), shape), *self.args), shape, "jac")[None]
        return self.gradient[None]


class Functions:
    """They are all called at a point before any is at the next, so that they can share their work."""

    def __init__(
        self, objective: Objective, statement: Statement, box: Box | None, step: float
    ) -> None:
        self.objective, self.statement, self.box, self.step = objective, statement, box, step
        self.all: list[Objective | Nonlinear] = [objective, *statement.nonlinear]
        self.differenced = [it for it in self.all if it.jac is None]
        self.shape = objective.oracle.shape
        self.gradients = 0
        self.latest: tuple[bytes, list[Block]] | None = None

    @property
    def calls(self) -> int:
        return self.objective.oracle.calls

    def __call__(self, x: Array) -> tuple[float, Array]:
        value, gradient = self.answers(x)[0]
        return value.item(), gradient[0]

    def cuts(self, x: Array) -> Cuts:
        return self.statement.cuts(self.answers(x)[1:])

    def constraints(self) -> Constraints:
        return Constraints(self.statement.rows(), self.cuts if self.statement.nonlinear else None)

    def answers(self, x: Array) -> list[Block]:
        # Under `jac=True` scipy answers a repeated point from its cache, which is no call.
        key = x.tobytes()
        if self.latest is None or self.latest[0] != key:
            self.latest = key, self.evaluate(x)
        return self.latest[1]

    def evaluate(self, x: Array) -> list[Block]:
        values = {it: it.values(x) for it in self.all}
        if not math.isfinite(values[self.objective].item()):
            return [(it, np.zeros((it.size, x.size))) for it in values.values()]
        self.gradients += 1
        jacobians = {it: it.jacobian(x) for it in self.all if it.jac is not None}
        if self.differenced:
            own = [values[it] for it in self.differenced]
            rows = central_differences(self.sample, x, np.concatenate(own), self.box, self.step)
            borders = np.cumsum([it.size for it in own])
            jacobians.update(zip(self.differenced, np.split(rows, borders)))
        return [(values[it], jacobians[it]) for it in self.all]

    def sample(self, x: Array) -> Array:
        return np.concatenate([it.values(x) for it in self.differenced])
