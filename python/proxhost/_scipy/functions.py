"""`fun`, the nonlinear constraints and their derivatives, as one oracle."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from proxhost import _checks
from proxhost._arrays import Array, Box, Shape, flat_like, real_number, shaped
from proxhost._constraints import Constraints, Cuts
from proxhost._oracle import Oracle
from proxhost._primal import PrimalForm
from proxhost._scipy.constraints import Nonlinear, Statement
from proxhost._scipy.differences import central_differences


class Objective:
    """`fun` and `jac`."""

    def __init__(self, fun: Any, args: object, jac: Any, shape: Shape) -> None:
        _checks.check_callable(fun, "fun")
        if not (callable(jac) or jac is None or isinstance(jac, bool)):
            raise _checks.wrong_type("jac", "a callable, True or None", jac)
        self.args = args if isinstance(args, tuple) else (args,)
        self.oracle = Oracle(lambda x: fun(x, *self.args), shape)
        self.jac = jac or None
        self.gradient = np.zeros(0)

    def values(self, x: Array) -> float:
        if self.jac is True:
            value, gradient = self.oracle.summed(x.copy())
            self.gradient = gradient.copy()
            return value
        self.oracle.calls += 1
        answer = self.oracle.f(shaped(x.copy(), self.oracle.shape))
        if isinstance(answer, tuple) and len(answer) == 2:
            raise TypeError("fun returned a pair. Pass jac=True if the second is its gradient")
        return real_number(answer, "the value of fun")

    def jacobian(self, x: Array) -> Array:
        if not callable(self.jac):
            return self.gradient
        shape = self.oracle.shape
        return flat_like(self.jac(shaped(x.copy(), shape), *self.args), shape, "jac").copy()


class Functions:
    """They are all called at a point before any is at the next, so that they can share work."""

    primal: PrimalForm | None = None

    def __init__(
        self, objective: Objective, statement: Statement, box: Box | None, step: float
    ) -> None:
        self.objective, self.statement, self.box, self.step = objective, statement, box, step
        self.all: list[Objective | Nonlinear] = [objective, *statement.nonlinear]
        self.differenced = [i for i, it in enumerate(self.all) if it.jac is None]
        self.shape = objective.oracle.shape
        self.gradients = 0
        self.point = b""
        # At that point, for the objective and then each nonlinear constraint.
        self.values: list[Any] = []
        self.jacobians: list[Any] = []

    @property
    def calls(self) -> int:
        return self.objective.oracle.calls

    def __call__(self, x: Array) -> tuple[float, Array]:
        self.move_to(x)
        return self.values[0], self.jacobians[0].ravel()

    def cuts(self, x: Array) -> Cuts:
        self.move_to(x)
        return self.statement.cuts(list(zip(self.values[1:], self.jacobians[1:])))

    def constraints(self) -> Constraints | None:
        if not self.statement.items:
            return None
        return Constraints(self.statement.rows(), self.cuts if self.statement.nonlinear else None)

    def move_to(self, x: Array) -> None:
        # Under `jac=True` scipy answers a repeated point from its cache, which is no call.
        point = x.tobytes()
        if point != self.point:
            self.values = [it.values(x) for it in self.all]
            self.point, self.jacobians = point, self.differentiate(x)

    def differentiate(self, x: Array) -> list[Any]:
        if not math.isfinite(self.values[0]):
            return [np.zeros((np.size(it), x.size)) for it in self.values]
        self.gradients += 1
        jacobians = [None if it.jac is None else it.jacobian(x) for it in self.all]
        if self.differenced:
            functions = [self.all[i].values for i in self.differenced]
            values = [self.values[i] for i in self.differenced]
            found = central_differences(functions, x, values, self.box, self.step)
            for i, jacobian in zip(self.differenced, found):
                jacobians[i] = jacobian
        return jacobians
