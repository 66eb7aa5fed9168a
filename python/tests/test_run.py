"""Ask and tell."""

import copy
import gc
import inspect
import os
import pickle
import signal
import subprocess
import sys
import threading
from dataclasses import asdict

import numpy as np
import pytest
from scipy import sparse

import proxhost
from proxhost import Run

CENTER = np.array([3.0, -2.0, 0.25])


def one_norm(x):
    return np.abs(x).sum(), np.sign(x)


def magnitudes(x):
    return np.abs(x), sparse.diags(np.sign(x)).tocsr(), np.sign(x)


def tree_norm(x):
    return sum(np.abs(it).sum() for it in x.values()), {k: it / np.abs(it) for k, it in x.items()}


def barrier(x):
    return (-np.log(x).sum(), -1 / x) if (x > 0).all() else (np.inf,)


def ball(x):
    return x @ x - 1, 2 * x


def finish(run, f=one_norm):
    while not run.done:
        run.tell(*f(run.ask()))
    return run.result


def assert_same(result, expected):
    np.testing.assert_equal(asdict(result), asdict(expected))


def threads():
    return [it for it in threading.enumerate() if it.name == "proxhost.Run"]


@pytest.fixture(autouse=True)
def no_thread_is_left():
    yield
    assert not threads()


@pytest.mark.parametrize(
    "f, center, settings",
    [
        *((one_norm, CENTER, {"solver": it, "budget": 30}) for it in proxhost.SOLVERS),
        (one_norm, 3.0, {}),
        (one_norm, np.arange(6.0).reshape(2, 3), {"bounds": (1, 4)}),
        (one_norm, CENTER, {"inequalities": ball, "linear": ([1, 1, 1], None, 0)}),
        (one_norm, CENTER, {"equalities": lambda x: (x.sum(), np.ones(3))}),
        (one_norm, CENTER, {"callback": lambda x: x[0] < 3}),
        (magnitudes, CENTER, {"parts": 3, "primal": True}),
        (one_norm, CENTER, {"separable": True}),
        (tree_norm, {"real": np.array([3.0, -2.0]), "complex": np.array([[2 + 1j]])}, {}),
        (barrier, CENTER, {"bounds": (0, None)}),
    ],
)
def test_it_makes_the_calls_of_prox_and_ends_with_the_same_bits(f, center, settings):
    called, asked = [], []
    expected = proxhost.prox(lambda x: called.append(x.copy()) or f(x), center, 2, True, **settings)
    result = finish(Run(center, 2, convex=True, **settings), lambda x: asked.append(x) or f(x))
    np.testing.assert_equal(asked, called)
    assert_same(result, expected)


def test_it_takes_every_setting_of_prox():
    assert {"f", *inspect.signature(Run).parameters} == {
        *inspect.signature(proxhost.prox).parameters
    }


def test_the_result_is_the_best_point_so_far():
    with Run(CENTER, 2, bounds=(-1, 5)) as run:
        start = run.result
        assert (start.x.tolist(), start.fun, start.nfev) == ([3, -1, 0.25], np.inf, 0)
        values = []
        while not run.done:
            assert (run.result.status, run.result.success) == ("running", False)
            x = run.ask()
            values.append(one_norm(x)[0] + ((x - CENTER) ** 2).sum())
            run.tell(*one_norm(x))
            assert (run.result.fun, run.result.nfev) == (pytest.approx(min(values)), len(values))
    assert run.result.status == "converged"


def test_the_loop_may_change_every_array():
    center, slopes = CENTER.copy(), np.empty(3)
    run = Run(center, 2, convex=True)
    while not run.done:
        center[:] = run.ask()[:] = run.result.x[:] = np.nan
        assert np.isfinite(run.result.x).all()
        x = run.ask()
        run.tell(np.abs(x).sum(), np.sign(x, out=slopes))
        x[:] = slopes[:] = np.nan
    assert_same(run.result, proxhost.prox(one_norm, CENTER, 2, convex=True))


@pytest.mark.parametrize(
    "settings",
    [{"budgte": 3}, {"tolerance": 1e-3}, {"callback": 3}, {"inequalities": 3}, {"bounds": (1, 0)}],
)
def test_the_constructor_raises_what_prox_does(settings):
    with pytest.raises((TypeError, ValueError)) as expected:
        proxhost.prox(one_norm, CENTER, 2, **settings)
    with pytest.raises(expected.type) as raised:
        Run(CENTER, 2, **settings)
    assert str(raised.value) == str(expected.value)


def test_a_call_out_of_turn_is_refused():
    run = Run(CENTER, 2)
    for _ in range(2):
        with pytest.raises(RuntimeError, match="`ask` before each `tell`"):
            run.tell(*one_norm(CENTER))
        run.tell(*one_norm(run.ask()))
    assert_same(finish(run), proxhost.prox(one_norm, CENTER, 2))
    for late in run.ask, lambda: run.tell(*one_norm(CENTER)):
        with pytest.raises(RuntimeError, match="after the run was done"):
            late()


def test_a_bad_answer_loses_nothing():
    settings = {"convex": True, "parts": 3, "primal": True}
    run = Run(CENTER, 2, **settings)
    while not run.done:
        values, rows, primal = magnitudes(run.ask())
        bad = [(values, rows), (values[:2], rows, primal), (values, "rows", primal)]
        bad += [(values, rows, np.ones((3, 2)))] if run.result.nfev else []
        for answer in bad:
            with pytest.raises((TypeError, ValueError)):
                run.tell(*answer)
        run.tell(values, rows, primal)
    assert_same(run.result, proxhost.prox(magnitudes, CENTER, 2, **settings))


def test_an_infinite_start_ends_the_run():
    run = Run(CENTER, 2)
    with pytest.raises(ValueError, match="at the start"):
        run.tell(np.inf, run.ask())
    assert run.done and run.result.status == "cancelled"


def test_constraints_and_the_callback_run_in_the_callers_thread_and_their_errors_end_the_run():
    seen = set()

    def constraint(x):
        seen.add((threading.current_thread(), run.done))
        return ball(x) if run.result.nfev < 3 else run.ask()

    def callback(intermediate_result):
        seen.add((threading.current_thread(), intermediate_result.success))

    run = Run(CENTER, 2, inequalities=constraint, callback=callback)
    with pytest.raises(RuntimeError, match="callback or constraints") as raised:
        finish(run)
    assert seen == {(threading.current_thread(), False)}
    assert run.done and run.result.status == "cancelled"
    assert_same(run.result, raised.value.proxhost_result)


def test_a_verbose_run_says_that_it_was_closed(capsys):
    with Run(CENTER, 2, verbose=True) as run:
        run.tell(*one_norm(run.ask()))
    assert "cancelled" in capsys.readouterr().out.splitlines()[-1]


def test_warnings_name_the_callers_line():
    with pytest.warns(RuntimeWarning, match="no `primal`") as caught:
        Run(CENTER, 2, primal=True).close()
    assert (caught[0].filename, caught[0].lineno) == (__file__, sys._getframe().f_lineno - 1)
    with pytest.raises(RuntimeWarning):
        Run(CENTER, 2, primal=True)


@pytest.mark.parametrize("calls", [0, 2])
def test_closing_keeps_the_best_point(calls):
    with Run(CENTER, 2) as run:
        for _ in range(calls):
            run.tell(*one_norm(run.ask()))
        best = run.result
    run.close()
    assert run.done and not threads()
    assert (run.result.status, run.result.message) == ("cancelled", "the run was closed")
    assert (run.result.fun, run.result.nfev) == (best.fun, calls)
    with pytest.raises(RuntimeError, match="closed"):
        run.ask()


def test_a_dropped_run_ends_its_thread():
    class Owner:
        def __init__(self):
            self.run = Run(CENTER, 2, callback=self.see, inequalities=lambda x: self and ball(x))

        def see(self, x):
            pass

    run, owner = Run(CENTER, 2), Owner()
    owner.run.tell(*one_norm(owner.run.ask()))
    assert len(threads()) == 2
    del run
    assert len(threads()) == 1
    del owner
    gc.collect()
    assert not threads()


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs timers")
def test_interrupts_at_any_moment_lose_nothing():
    center, interrupts = np.linspace(-3, 3, 40), 0
    delays = np.random.default_rng(0)
    run, slopes = Run(center, 2, budget=60), np.empty(40)
    earlier = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        while not run.done:
            try:
                signal.setitimer(signal.ITIMER_REAL, delays.uniform(1e-6, 1e-3))
                while not run.done:
                    x = run.ask()
                    run.tell(np.abs(x).sum(), np.sign(x, out=slopes))
                signal.setitimer(signal.ITIMER_REAL, 0)
            except KeyboardInterrupt:
                slopes[:], interrupts = np.nan, interrupts + 1
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, earlier)
    assert interrupts > 0
    assert_same(run.result, proxhost.prox(one_norm, center, 2, budget=60))


@pytest.mark.parametrize("settings", [{}, {"inequalities": ball}, {"separable": True}])
def test_a_dropped_run_goes_on_from_its_checkpoint(settings):
    settings = {"convex": True, **settings}
    run, asked = Run(CENTER, 2, checkpoint="calls", **settings), []
    for _ in range(3):
        run.tell(*one_norm(run.ask()))
    del run
    run = Run(CENTER, 2, checkpoint="calls", **settings)
    result = finish(run, lambda x: asked.append(x) or one_norm(x))
    assert_same(result, proxhost.prox(one_norm, CENTER, 2, **settings))
    assert len(asked) == result.nfev - 3 + 1


def test_it_cannot_be_copied():
    with Run(CENTER, 2) as run:
        for duplicate in pickle.dumps, copy.copy, copy.deepcopy:
            with pytest.raises(TypeError, match="can't be pickled or copied"):
                duplicate(run)


PRELUDE = """
import os, signal, sys, threading, numpy as np, proxhost
f = lambda x: (np.abs(x).sum(), np.sign(x))
run = proxhost.Run(np.linspace(-3, 3, 20_000), 2, convex=True)
run.tell(*f(run.ask()))
"""
IN_A_STEP = """
signal.signal(signal.SIGALRM, signal.default_int_handler)
try:
    while True:
        answer = f(run.ask())
        signal.setitimer(signal.ITIMER_REAL, 0.002)
        run.tell(*answer)
        signal.setitimer(signal.ITIMER_REAL, 0)
except KeyboardInterrupt:
    pass
"""
FORKED = """
if os.fork() == 0:
    try:
        run.ask()
    except RuntimeError as error:
        run.close()
        sys.exit("not a fork" not in str(error))
    sys.exit(1)
assert os.wait()[1] == 0
run.tell(*f(run.ask()))
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork and timers")
@pytest.mark.parametrize("script", ["", IN_A_STEP, FORKED], ids=["idle", "in a step", "forked"])
def test_a_live_run_lets_the_interpreter_exit(script):
    command = [sys.executable, "-W", "ignore::DeprecationWarning", "-c", PRELUDE + script]
    ended = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (ended.returncode, ended.stderr) == (0, "")
