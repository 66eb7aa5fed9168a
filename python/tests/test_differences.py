"""`scipy_method` without Jacobians, on functions that rounding makes coarse."""

import numpy as np
import pytest
from closed_forms import Recorded
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize

import proxhost

TARGET = np.array([3.1, -2.3, 1.7])
START = np.zeros(3)


def kinked(x):
    return np.abs(x - TARGET.astype(x.dtype)).sum()


def smooth(x):
    return ((x - TARGET.astype(x.dtype)) ** 2).sum()


def minimize(fun, x0=START, **arguments):
    return optimize.minimize(fun, x0, method=proxhost.scipy_method, **arguments)


# Each has the error in f that it may leave.
ROUNDINGS = {
    "offset": (lambda f, x: f(x) + 1e10, 1e-3),
    "cancelled offset": (lambda f, x: f(x) + 1e10 - 1e10, 1e-4),
    "float32": (lambda f, x: f(x.astype("f4")), 1e-5),
    "float32 value": (lambda f, x: np.float32(f(x) + 1), 1e-5),
    "float32 term": (lambda f, x: float(f(x.astype("f4"))) + 1e-6 * x @ x, 1e-5),
    "rounded value": (lambda f, x: round(f(x), 6), 1e-4),
    "rounded x": (lambda f, x: f(x.round(5)), 1e-4),
}


@pytest.mark.parametrize("f", [kinked, smooth])
@pytest.mark.parametrize("name", ROUNDINGS)
def test_a_wider_step_resolves_a_rounded_function(name, f):
    rounded, allowed = ROUNDINGS[name]
    result = minimize(lambda x: rounded(f, x))
    assert f(result.x) <= allowed
    assert f is kinked or (result.success and "rounding took a step" in result.message)


@pytest.mark.parametrize("f", [kinked, smooth])
@pytest.mark.parametrize(
    "rounded", [lambda f, x: f(x.astype("f2")), lambda f, x: round(f(x), 2)], ids=["float16", "2"]
)
def test_a_very_coarse_function_is_minimised_as_far_as_it_can_be(rounded, f):
    assert f(minimize(lambda x: rounded(f, x)).x) <= 0.02


@pytest.mark.parametrize(
    ("fun", "least"),
    [
        (lambda x: round(smooth(x)), 0),
        (lambda x: round(optimize.rosen(x), 1), 0),
        (lambda x: float(smooth(x.astype("f2"))) + 1e-4 * x @ x, 1e-4 * TARGET @ TARGET),
        (lambda x: 1 + x[:2] @ x[:2] + 1e-10 * abs(x[2] - 1e9), 1),
    ],
)
def test_there_is_no_success_far_from_the_minimum(fun, least):
    result = minimize(fun, options={"budget": 300})
    assert not result.success or result.fun <= least + 1e-4


def test_an_offset_that_matters_only_near_the_minimum_is_noticed_there():
    points = []
    result = minimize(lambda x: smooth(x) + 1e10, np.full(3, 1e6), callback=points.append)
    assert result.success and smooth(result.x) <= 1e-3
    assert len(points) == result.nit and np.diff(points, axis=0).any(axis=1).all()


def test_a_tol_below_the_rounding_is_not_claimed():
    result = minimize(lambda x: round(smooth(x), 4), tol=1e-9)
    assert not result.success and smooth(result.x) <= 1e-3


def test_a_constant_is_at_its_minimum():
    assert minimize(lambda x: 1.0).success


def test_probes_stay_in_the_bounds_and_within_maxfev():
    box = optimize.Bounds([0, -1e-3, 2], [5, 0, 2])
    whole = minimize(lambda x: smooth(x.astype("f4")), bounds=box)
    assert_allclose(whole.x, [3.1, -1e-3, 2], atol=3e-3)
    for maxfev in [14, 20, 30, 45, 60, *range(whole.nfev - 40, whole.nfev + 10, 7)]:
        fun = Recorded(lambda x: smooth(x.astype("f4")))
        result = minimize(fun, bounds=box, options={"maxfev": maxfev})
        assert result.nfev == len(fun.points) <= maxfev
        assert_array_equal(np.clip(fun.points, box.lb, box.ub), fun.points)


def test_an_exception_from_the_last_probe_carries_the_best_point():
    whole = minimize(smooth)
    answers = [None] * (whole.nfev - 1)
    with pytest.raises(IndexError) as caught:
        minimize(lambda x: answers.pop() or smooth(x))
    assert_array_equal(caught.value.proxhost_result.x, whole.x)


@pytest.mark.parametrize("jac", [None, lambda x: 2 * (x - TARGET)])
def test_a_constraint_in_float32_is_resolved(jac):
    ball = {"type": "ineq", "fun": lambda x: 1 - (x.astype("f4") ** 2).sum()}
    result = minimize(smooth, jac=jac, constraints=ball)
    assert_allclose(result.x, TARGET / np.linalg.norm(TARGET), atol=2e-3)


def orthogonal(x):
    frame = x.reshape(10, 3)
    return (frame.T @ frame - np.eye(3))[np.triu_indices(3)]


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize(
    ("more", "succeeds"),
    [([], True), ([optimize.LinearConstraint(np.ones(30), ub=99)], True), ([], False)],
)
def test_orthogonality_constraints_end_with_success_unless_tol_is_finer(seed, more, succeeds):
    rng = np.random.default_rng(seed)
    a = rng.normal(size=(10, 10))
    result = minimize(
        lambda x: -np.trace(x.reshape(10, 3).T @ a @ x.reshape(10, 3)),
        np.linalg.qr(rng.normal(size=(10, 3)))[0].ravel(),
        constraints=[{"type": "eq", "fun": orthogonal}, *more],
        tol=None if succeeds else 1e-14,
    )
    assert result.success == succeeds
    assert result.fun == pytest.approx(-np.linalg.eigvalsh(a + a.T)[-3:].sum() / 2, rel=1e-8)


def test_a_constrained_run_that_stops_short_is_no_success():
    def walled(x):
        return x[0] + x[1] if x[0] > -0.1 else np.inf

    result = minimize(walled, [0.6, -0.8], constraints={"type": "eq", "fun": lambda x: x @ x - 1})
    assert result.status == 2 and result.maxcv <= 1e-8


def test_an_unbounded_function_is_called_so():
    assert "unbounded" in minimize(lambda x: x.sum()).message


def test_each_run_of_a_call_resumes_from_its_checkpoint():
    def solve():
        fun = Recorded(lambda x: smooth(x) + 1e10)
        return minimize(fun, np.full(3, 1e6), options={"checkpoint": "calls"}), len(fun.points)

    (first, made), (second, made_again) = solve(), solve()
    assert first.success and made_again < made / 4
    assert_array_equal(first.x, second.x)
    assert (first.nfev, first.nit, first.message) == (second.nfev, second.nit, second.message)
