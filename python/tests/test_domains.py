"""Functions that are not finite everywhere, and the ways to state bounds."""

import numpy as np
import pytest
from closed_forms import Recorded, one_norm
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import Bounds
from scipy.special import wrightomega, xlogy

import proxhost

NOTHING = [np.inf, np.nan, (np.inf, None), (np.nan, 0), [np.float32("inf"), None, None]]


def near_the_edge(x):
    return one_norm(x - 0.99)


def in_parts(x):
    return np.abs(x - 0.99), np.diag(np.sign(x - 0.99))


def cut_off(f, outside, misses):
    def within(x):
        if x[0] <= 1:
            return f(x)
        misses.append(x)
        return outside

    return within


@pytest.mark.parametrize("outside", [*NOTHING, (np.array([0, np.inf]), None)], ids=repr)
@pytest.mark.parametrize(
    ("f", "settings"),
    [
        (near_the_edge, {}),
        (in_parts, {"parts": 2}),
        (lambda x: (*near_the_edge(x), x), {"primal": True}),
        (lambda x: (*in_parts(x), x), {"parts": 2, "primal": True}),
    ],
    ids=["plain", "parts", "primal", "both"],
)
def test_outside_its_domain_f_needs_only_a_value(f, settings, outside):
    misses = []
    f = cut_off(f, outside, misses)
    result = proxhost.minimize(f, [0, 0], convex=True, **settings)
    assert result.success and misses
    assert_allclose(result.x, 0.99, atol=1e-6)
    operator = proxhost.Operator(f, convex=True, **settings)
    assert not np.isfinite(operator([2, 0]))
    with pytest.raises(ValueError, match="gave no subgradient"):
        operator.grad([2, 0])
    with pytest.raises(ValueError, match="at the start"):
        operator.prox([2, 0], 1)


@pytest.mark.parametrize("solver", proxhost.SOLVERS)
def test_no_solver_misses_the_subgradient_outside(solver):
    bare, whole = (
        proxhost.prox(cut_off(near_the_edge, it, []), [0, 0], 0.1, True, None, 50, solver)
        for it in (np.inf, (np.inf, np.zeros(2)))
    )
    assert_array_equal(bare.x, whole.x)


@pytest.mark.parametrize("outside", NOTHING, ids=repr)
def test_outside_its_domain_a_constraint_needs_only_a_value(outside):
    misses = []
    c = cut_off(lambda x: (x - [2, 0.5], np.eye(2)), outside, misses)
    result = proxhost.minimize(near_the_edge, [0, 0], convex=True, inequalities=c)
    assert_allclose(result.x, [0.99, 0.5], atol=1e-6)
    assert misses
    assert proxhost.Operator(near_the_edge, inequalities=c)([1.5, 0]) == np.inf


def log_barrier(x):
    with np.errstate(all="ignore"):
        return -np.log(x).sum(), -1 / x


def entropy(x):
    with np.errstate(all="ignore"):
        return (xlogy(x, x) - x).sum(), np.log(x)


def bare_barrier(x):
    return log_barrier(x) if (x > 0).all() else np.inf


@pytest.mark.parametrize("lower", [0, np.finfo(float).tiny])
@pytest.mark.parametrize("center", [[-1, 2], [4, -9], [0, 0], [-3, -3, 0.5, 0, 7]], ids=str)
@pytest.mark.parametrize("f", [log_barrier, bare_barrier, entropy])
def test_a_barrier_works_from_any_center(f, center, lower):
    center, settings = np.array(center), {"convex": True, "bounds": (lower, None)}
    exact = wrightomega(center * 1.0) if f is entropy else (center + np.sqrt(center**2 + 4)) / 2
    least = f(exact)[0] + ((exact - center) ** 2).sum() / 2
    recorded = Recorded(f)
    result = proxhost.prox(recorded, center, 1, **settings)
    assert result.success and result.lower_bound <= least
    assert np.linalg.norm(result.x - exact) <= min(result.error_bound, 1e-5)
    assert result.nfev == len(recorded.points) == len(result.weights)
    assert np.min(recorded.points) >= lower

    operator = proxhost.Operator(f, **settings)
    for _ in range(2):
        assert_allclose(operator.prox(center, 1), exact, atol=1e-5)

    def plus_sum(x):
        value, slopes = log_barrier(x)
        return value + x.sum(), slopes + 1

    assert_allclose(proxhost.minimize(plus_sum, center, **settings).x, 1, atol=1e-4)


def towards_nine(x):
    return one_norm(x - 9)


@pytest.mark.parametrize(
    ("bounds", "shape", "right"),
    [
        (Bounds([0, 0], [10, 5]), 2, [9, 5]),
        (Bounds([0, None], [None, 5]), 2, [9, 5]),
        (Bounds(0, 5), (), 5),
        (Bounds(0, [1, 2, 3, 4]), (2, 2), [[1, 2], [3, 4]]),
        (([0, 0], [10, 5]), 2, [9, 5]),
        ((np.array([0, 1]), np.array([2, 3])), 2, [2, 3]),
        ([(0, 1), (2, 3)], (2, 2), [[2, 3], [2, 3]]),
    ],
)
def test_bounds_with_one_reading_give_no_warning(bounds, shape, right):
    start, operator = np.zeros(shape), proxhost.Operator(towards_nine, convex=True, bounds=bounds)
    assert_allclose(proxhost.minimize(towards_nine, start, convex=True, bounds=bounds).x, right)
    assert_allclose(operator.prox(start, 20), right)


@pytest.mark.parametrize("spelling", [list, tuple, np.array])
def test_two_pairs_are_read_as_sides_with_a_warning_at_the_callers_line(spelling):
    bounds = spelling([(0, 10), (0, 10)])
    with pytest.warns(RuntimeWarning, match=r"read as \(lower, upper\).*Bounds") as caught:
        x = proxhost.minimize(towards_nine, [0, 0], bounds=bounds).x
        proxhost.Operator(towards_nine, bounds=bounds).H.prox([0, 0], 1)
    assert x.tolist() == [0, 10]
    assert [it.filename for it in caught] == [__file__] * 2


@pytest.mark.parametrize("pairs", [[(0, 1)], [(0, None)] * 2, [(0, 1), (-5, 5)], [(0, 1)] * 3])
def test_pairs_that_are_refused_say_what_to_write(pairs):
    with pytest.raises((TypeError, ValueError), match=r"write bounds=scipy\.optimize\.Bounds"):
        proxhost.minimize(towards_nine, np.zeros(len(pairs)), bounds=pairs)
