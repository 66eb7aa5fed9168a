"""`checkpoint` and `verbose`. The file's own tests are the library's."""

import dataclasses
import io
import pickle
import re
import subprocess
import sys

import numpy as np
import pytest
from scipy.optimize import minimize

import proxhost
from proxhost import _monitor

CENTER = np.array([3.0, -2.0, 0.25, 1.5])


def norm(x):
    return np.abs(x).sum(), np.sign(x)


def by_parts(x):
    return np.abs(x), np.diag(np.sign(x)), [np.full((1, k + 1), np.sign(x[k])) for k in range(4)]


def ball(x):
    return np.array([x @ x - 4, -x[0]]), np.array([2 * x, [-1, 0, 0, 0]])


class Counting:
    def __init__(self, f, dies_at=None):
        self.f, self.dies_at, self.calls = f, dies_at, 0

    def __call__(self, x):
        if self.calls == self.dies_at:
            raise KeyboardInterrupt
        self.calls += 1
        return self.f(x)


def bits(result):
    return [pickle.dumps(it) for it in dataclasses.astuple(result)]


@pytest.mark.parametrize(
    ("f", "settings"),
    [
        (norm, {}),
        (norm, {"separable": True}),
        (by_parts, {"parts": 4, "primal": True}),
        (norm, {"inequalities": ball, "equalities": lambda x: (x[3] - 1, np.eye(4)[3])}),
    ],
)
def test_a_run_that_dies_in_any_call_ends_as_an_unbroken_one(tmp_path, f, settings):
    def solve(f, **more):
        seen = []

        def callback(intermediate_result):
            seen.append(bits(intermediate_result))

        result = proxhost.prox(f, CENTER, 2.0, True, None, 12, None, callback, **settings, **more)
        return result.nfev, bits(result), seen

    unbroken = solve(f)
    calls = unbroken[0]
    for paid in range(calls):
        path = tmp_path / str(paid)
        with pytest.raises(KeyboardInterrupt):
            solve(Counting(f, dies_at=paid), checkpoint=path)
        for expected in calls - paid + min(paid, 1), 1:
            counting = Counting(f)
            assert solve(counting, checkpoint=str(path)) == unbroken
            assert counting.calls == expected


def test_ask_and_tell_goes_on_from_a_checkpoint_of_prox(tmp_path):
    path, tells = tmp_path / "calls", 0
    proxhost.prox(norm, CENTER, 2.0, budget=2, checkpoint=path)
    run = proxhost.Run(CENTER, 2.0, checkpoint=path)
    while not run.done:
        run.tell(*norm(run.ask()))
        tells += 1
    assert bits(run.result) == bits(proxhost.prox(norm, CENTER, 2.0))
    assert tells == run.result.nfev - 3 + 1


def test_a_start_that_was_sought_inside_the_bounds_is_not_sought_again(tmp_path):
    def barrier(x):
        return (-np.log(x).sum(), -1 / x) if (x > 0).all() else np.inf

    def solve(f, **more):
        return bits(proxhost.prox(f, CENTER, 2.0, True, (0, None), **more))

    path, counting = tmp_path / "calls", Counting(barrier)
    assert solve(barrier, checkpoint=path) == solve(counting, checkpoint=path) == solve(barrier)
    assert counting.calls == 1


def test_a_killed_process_loses_only_the_call_in_hand(tmp_path):
    script = """
import itertools, sys, numpy as np, proxhost
calls = itertools.count()
def f(x):
    if next(calls) == 3:
        print(flush=True)
        sys.stdin.read()
    return np.abs(x).sum(), np.sign(x)
proxhost.prox(f, [3.0, -2.0, 0.25, 1.5], 2.0, checkpoint=sys.argv[1])
"""
    path, counting = tmp_path / "calls", Counting(norm)
    command = [sys.executable, "-c", script, str(path)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
        assert child.stdout.readline()
        with pytest.raises(BlockingIOError, match="in use by another run"):
            proxhost.prox(counting, CENTER, 2.0, checkpoint=path)
        child.kill()
    result = proxhost.prox(counting, CENTER, 2.0, checkpoint=path)
    assert bits(result) == bits(proxhost.prox(norm, CENTER, 2.0))
    assert counting.calls == result.nfev - 3 + 1


@pytest.mark.parametrize("has_jac", [True, False])
def test_scipy_method_takes_a_checkpoint(tmp_path, has_jac):
    def solve(fun, **options):
        return minimize(fun, CENTER, jac=has_jac, method=proxhost.scipy_method, options=options)

    fun = norm if has_jac else lambda x: norm(x)[0]
    unbroken, counting, path = solve(fun), Counting(fun), tmp_path / "calls"
    first = solve(fun, checkpoint=path, budget=3)
    resumed = solve(counting, checkpoint=path)
    for key in "x", "fun", "nit", "nfev", "status":
        assert np.array_equal(resumed[key], unbroken[key]), key
    # Differences repeat the start, six calls that choose their step, and the point that is checked.
    assert counting.calls == unbroken.nfev - first.nfev + (1 if has_jac else 9 + 6 + 9)


def test_what_is_wrong_with_a_checkpoint_is_named(tmp_path):
    path = tmp_path / "calls"
    proxhost.minimize(norm, CENTER, checkpoint=path)
    before = path.read_bytes()
    with pytest.raises(ValueError, match="is of another function"):
        proxhost.minimize(lambda x: norm(x - 1), CENTER, checkpoint=path)
    with pytest.raises(ValueError, match="inequalities is 0 there, and 2 here"):
        proxhost.minimize(norm, CENTER, inequalities=ball, checkpoint=path)
    with pytest.raises(ValueError, match="Operator makes many runs"):
        proxhost.Operator(norm, checkpoint=path)
    assert path.read_bytes() == before
    with pytest.raises(FileNotFoundError, match="absent"):
        proxhost.minimize(Counting(norm, 0), CENTER, checkpoint=tmp_path / "absent" / "calls")
    with pytest.raises(TypeError, match="checkpoint must be a path"):
        proxhost.minimize(norm, CENTER, checkpoint=True)


def test_a_failed_write_keeps_the_best_point(tmp_path):
    path = tmp_path / "calls"

    def f(x):
        with path.open("ab") as file:
            file.write(b"something else")
        return norm(x)

    with pytest.raises(OSError, match="can't be written") as caught:
        proxhost.minimize(f, CENTER, checkpoint=path)
    assert (caught.value.proxhost_result.fun, caught.value.proxhost_result.nfev) == (6.75, 1)


def verbose_lines(monkeypatch, capsys, seconds, f=norm, **settings):
    """Of a run in which each call takes so long, which must end as a silent one does."""
    counting = Counting(f)
    monkeypatch.setattr(_monitor, "monotonic", lambda: seconds * counting.calls)
    result = proxhost.prox(counting, CENTER, 2.0, verbose=True, **settings)
    lines = capsys.readouterr().out.splitlines()
    assert bits(result) == bits(proxhost.prox(f, CENTER, 2.0, **settings))
    assert capsys.readouterr().out == ""
    return result, lines


@pytest.mark.parametrize(
    ("f", "settings"),
    [(norm, {}), (norm, {"gap_rtol": 1e-9}), (by_parts, {"parts": 4, "primal": True})],
)
def test_each_slow_call_gives_a_line_with_a_true_gap(monkeypatch, capsys, f, settings):
    result, lines = verbose_lines(monkeypatch, capsys, 3600, f, convex=True, **settings)
    assert len(lines) == result.nfev + 1
    for calls, line in enumerate(lines[:-1], 1):
        found = re.fullmatch(rf"calls {calls} +F (\S+) +gap (\S+)  time {calls}:00:00.0", line)
        # The proximal point is (2.5, -1.5, 0, 1).
        assert float(found[1]) - 1.01 * float(found[2]) <= 5.8125 + 1e-10
    assert lines[-1].endswith(f"converged: {result.message}")


def test_quick_calls_give_a_few_lines_a_second(monkeypatch, capsys):
    result, lines = verbose_lines(monkeypatch, capsys, 0.01, solver="rgs", budget=200)
    assert 2 < len(lines) <= 2 + 4 * 0.01 * result.nfev
    assert not any("gap" in line for line in lines)


def test_a_resumed_run_says_so_before_its_next_call(tmp_path, capsys):
    path = tmp_path / "calls"
    proxhost.prox(norm, CENTER, 2.0, budget=2, checkpoint=path)
    with pytest.raises(KeyboardInterrupt):
        proxhost.prox(Counting(norm, dies_at=1), CENTER, 2.0, checkpoint=path, verbose=True)
    *_, resumed, last = capsys.readouterr().out.splitlines()
    assert re.match("calls 3 +resumed from the checkpoint", resumed)
    assert last.endswith("cancelled: KeyboardInterrupt ended the run")


def test_a_closed_stream_does_not_end_a_verbose_run(monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.StringIO())
    sys.stdout.close()
    assert proxhost.prox(norm, CENTER, 2.0, verbose=True).success
