"""However a run ends, it keeps nothing of the caller's."""

import gc
import signal
import weakref
from contextlib import nullcontext

import numpy as np
import pytest
from scipy.optimize import minimize

import proxhost

CENTER = [3.0, -2.0, 0.25]


class Functions:
    """f, a constraint and a callback. One of them may fail, at its call of this number."""

    def __init__(self, watched, culprit=None, call=0, fault=None):
        self.watched, self.culprit, self.calls_left, self.fault = watched, culprit, call, fault
        watched.append(weakref.ref(self))

    def answer(self, name, x, right):
        work = np.ones(3)
        self.watched += [weakref.ref(it) for it in (work, x, right[1])]
        self.calls_left -= name == self.culprit
        return self.fault() if name == self.culprit and self.calls_left == 0 else right

    def f(self, x):
        return self.answer("f", x, (np.abs(x).sum(), np.sign(x)))

    def constraint(self, x):
        return self.answer("constraint", x, (x.sum() - 9, np.ones(3)))

    def callback(self, x):
        self.answer("callback", x, (None, np.ones(1)))


def by_prox(functions, **settings):
    constrained = {"inequalities": functions.constraint, "callback": functions.callback}
    proxhost.prox(functions.f, CENTER, 2, **constrained, **settings)


def by_operator(functions, **settings):
    proxhost.Operator(functions.f, inequalities=functions.constraint, **settings).prox(CENTER, 0.5)


def by_scipy(functions, **settings):
    constraint = {"type": "ineq", "fun": lambda x: -functions.constraint(x)[0]}
    given = {"constraints": constraint, "callback": functions.callback, "options": settings}
    minimize(functions.f, CENTER, jac=True, method=proxhost.scipy_method, **given)


def by_run(functions, **settings):
    constrained = {"inequalities": functions.constraint, "callback": functions.callback}
    run = proxhost.Run(CENTER, 2, **constrained, **settings)
    functions.watched.append(weakref.ref(run))
    while not run.done:
        run.tell(*functions.f(run.ask()))


def divide_by_zero():
    return 1 / 0


def interrupt():
    signal.raise_signal(signal.SIGINT)


# The fault of the functions, the settings, and what is raised.
WAYS_OUT = {
    "success": ((), {}, None),
    "budget": ((), {"budget": 1}, None),
    "first call of f": (("f", 1, divide_by_zero), {}, ZeroDivisionError),
    "later call of f": (("f", 2, divide_by_zero), {}, ZeroDivisionError),
    "first call of a constraint": (("constraint", 1, divide_by_zero), {}, ZeroDivisionError),
    "later call of a constraint": (("constraint", 2, divide_by_zero), {}, ZeroDivisionError),
    "callback": (("callback", 1, divide_by_zero), {}, ZeroDivisionError),
    "interrupt in f": (("f", 2, interrupt), {}, KeyboardInterrupt),
    "interrupt in a constraint": (("constraint", 2, interrupt), {}, KeyboardInterrupt),
    "bad answer": (("f", 2, lambda: (1.0, np.ones(7))), {}, ValueError),
    "verbose": (("f", 2, divide_by_zero), {"verbose": True}, ZeroDivisionError),
    "checkpoint": (("f", 2, divide_by_zero), {"checkpoint": "calls"}, ZeroDivisionError),
    "refused checkpoint": ((), {"checkpoint": "."}, OSError),
    "refused setting": ((), {"accuracy": -1}, ValueError),
    "refused problem": ((), {"gap_rtol": 1e-3}, ValueError),
}


@pytest.fixture
def no_collector():
    gc.disable()
    yield
    gc.enable()


@pytest.mark.filterwarnings("ignore:.*inexact prox")
@pytest.mark.usefixtures("no_collector")
@pytest.mark.parametrize(
    "solve, way",
    [
        (solve, way)
        for solve in (by_prox, by_operator, by_scipy, by_run)
        for way in WAYS_OUT
        if solve is not by_operator or not way.endswith(("callback", "checkpoint"))
    ],
)
def test_every_way_out_frees_the_functions_and_their_locals(solve, way):
    fault, settings, raised = WAYS_OUT[way]
    watched = []
    with pytest.raises(raised) if raised else nullcontext():
        solve(Functions(watched, *fault), **settings)
    assert [it() for it in watched if it() is not None] == []


@pytest.mark.usefixtures("no_collector")
def test_a_kept_operator_keeps_no_exception():
    watched = []
    operator = proxhost.Operator(Functions(watched, "f", 2, divide_by_zero).f, convex=True)
    with pytest.raises(ZeroDivisionError):
        operator.prox(CENTER, 0.5)
    assert len(watched) > 1 and all(it() is None for it in watched[1:])
