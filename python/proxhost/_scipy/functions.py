"""`fun`, the nonlinear constraints and their derivatives, as one oracle."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from proxhost import _checks
from proxhost._arrays import Array, Box, real_number
from proxhost._constraints import Constraints, Cuts
from proxhost._form import ArrayForm
from proxhost._oracle import Oracle
from proxhost._primal import PrimalForm
from proxhost._scipy.constraints import Nonlinear, Statement
from proxhost._scipy.differences import central_differences
from proxhost._scipy.resolution import scales, wider_step

# Steps are widened only by more than this factor, since it may cost another run.
WORTH_A_RUN = 5


class Objective:
    """`fun` and `jac`."""

    name = "fun"

    def __init__(self, fun: Any, args: object, jac: Any, form: ArrayForm) -> None:
        _checks.check_callable(fun, "fun")
        if not (callable(jac) or jac is None or isinstance(jac, bool)):
            raise _checks.wrong_type("jac", "a callable, True or None", jac)
        if type(fun).__name__ == "MemoizeJac" and getattr(jac, "__self__", None) is fun:
            # scipy wraps `jac=True` in this, which can't take an infinity with no gradient.
            fun, jac = vars(fun)["fun"], True
        self.args = args = args if isinstance(args, tuple) else (args,)
        self.form, self.oracle = form, Oracle(lambda x: fun(x, *args), form)
        self.jac = jac or None
        self.gradient = np.zeros(0)

    def values(self, x: Array) -> float:
        if self.jac is True:
            value, gradient = self.oracle.summed(x.copy())
            self.gradient = gradient.copy()
            return value
        self.oracle.calls += 1
        answer = self.oracle.f(self.form.restore(x.copy()))
        if isinstance(answer, tuple) and len(answer) == 2:
            raise TypeError("fun returned a pair. Pass jac=True if the second is its gradient")
        return real_number(answer, "the value of fun")

    def jacobian(self, x: Array) -> Array:
        if not callable(self.jac):
            return self.gradient
        return self.form.flatten(self.jac(self.form.restore(x.copy()), *self.args), "jac").copy()


class OutOfCalls(Exception):
    """A probe would go beyond the limit on calls."""


class BadStart(NamedTuple):
    x: Array
    value: float
    cause: str


class Functions:
    """They are all called at a point before any is at the next, so that they can share work."""

    primal: PrimalForm | None = None

    def __init__(
        self, objective: Objective, statement: Statement, box: Box | None, eps: float
    ) -> None:
        self.objective, self.statement, self.box, self.eps = objective, statement, box, eps
        self.all: list[Objective | Nonlinear] = [objective, *statement.nonlinear]
        self.differenced = [i for i, it in enumerate(self.all) if it.jac is None]
        self.form = objective.form
        # Steps are shares of a coordinate's scale. Some coordinates may need more than all do.
        self.common_step, self.steps = eps, np.full(self.form.size, eps)
        # How far rounding moves the objective, if that has widened the steps.
        self.noise = 0.0
        # Beyond these, a `probe` raises OutOfCalls.
        self.most_calls = math.inf
        self.points = self.gradients = self.calls_at_point = 0
        self.is_deferred = False
        # The first point, while none has had finite answers.
        self.bad_start: BadStart | None = None
        self.has_been_inside = self.is_outside = False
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

    def is_at(self, x: Array) -> bool:
        return x.tobytes() == self.point

    def move_to(self, x: Array) -> None:
        was_deferred, self.is_deferred = self.is_deferred, False
        if self.is_at(x):
            if was_deferred:
                self.count(1, self.calls_at_point)
            return
        before = self.calls
        self.is_outside = False
        self.points += 1
        self.values = [it.values(x) for it in self.all]
        self.point, self.jacobians = x.tobytes(), self.differentiate(x)
        self.calls_at_point = self.calls - before
        if not self.has_been_inside:
            self.judge_start(x)

    def judge_start(self, x: Array) -> None:
        for function, values, jacobian in zip(self.all, self.values, self.jacobians):
            if not np.isfinite(values).all():
                cause = (
                    f"{function.name} is {values if function is self.objective else 'not finite'}"
                )
            elif not np.isfinite(jacobian).all():
                cause = f"the Jacobian of {function.name} is not finite"
            else:
                continue
            first = BadStart(x.copy(), self.values[0], f"{cause} at the start")
            self.bad_start, self.is_outside = self.bad_start or first, True
            return
        self.bad_start, self.has_been_inside = None, True

    def differentiate(self, x: Array) -> list[Any]:
        if not math.isfinite(self.values[0]):
            return [np.zeros((np.size(it), x.size)) for it in self.values]
        self.gradients += 1
        jacobians = [None if it.jac is None else it.jacobian(x) for it in self.all]
        if self.differenced:
            functions = [self.all[i].values for i in self.differenced]
            values = [self.values[i] for i in self.differenced]
            reach = np.maximum(self.eps * scales(x, None), self.steps * scales(x, self.box))
            found = central_differences(functions, x, values, self.box, reach)
            for i, jacobian in zip(self.differenced, found):
                jacobians[i] = jacobian
        return jacobians

    def probe(self, x: Array) -> float:
        if self.calls >= self.most_calls:
            raise OutOfCalls
        return self.objective.values(x)

    def fit_steps(self, x: Array) -> bool:
        """Widens the steps if they can't resolve a function near x, and says whether it has."""
        before = self.common_step
        for index in self.differenced:
            function = self.all[index].values if index else self.probe
            found = wider_step(function, x, self.box, self.eps)
            if found and found.step > WORTH_A_RUN * before:
                self.common_step = max(self.common_step, found.step)
                self.widen(found.step)
                self.noise = self.noise if index else found.noise
        return self.common_step > before

    def widen(self, steps: Array | float) -> None:
        self.steps, self.point = np.maximum(self.steps, steps), b""

    def defer_count_of(self, start: Array) -> None:
        """A start that is in hand counts once the run asks for it, or takes it from a checkpoint.

        The run's first point tells it how many calls a recorded one stands for.
        """
        self.is_deferred = self.is_at(start)
        if self.is_deferred:
            self.count(-1, -self.calls_at_point)

    def count(self, points: int, calls: int) -> None:
        self.points += points
        self.objective.oracle.calls += calls
