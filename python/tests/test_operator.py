import copy
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from closed_forms import Recorded, one_norm, soft_threshold
from numpy.testing import assert_allclose

import proxhost

RNG = np.random.default_rng(3)
MATRIX, DATA = RNG.normal(size=(12, 6)), 2 * RNG.normal(size=12)
START = np.zeros(6)


def test_it_counts_every_call_and_saves_some_by_what_it_has_learnt():
    def deviations(x):
        return np.abs(MATRIX @ x - DATA).sum(), np.sign(MATRIX @ x - DATA) @ MATRIX

    f, afresh = Recorded(deviations), 0
    operator = proxhost.Operator(f, convex=True)
    for center in np.random.default_rng(4).normal(1, 0.01, size=(20, 6)):
        alone = proxhost.prox(deviations, center, 2, convex=True)
        assert_allclose(operator.prox(center, 0.5), alone.x, atol=1e-6)
        afresh += alone.nfev
    assert operator(START) == deviations(START)[0]
    assert_allclose(operator.grad(START), deviations(START)[1])
    assert operator.nfev == len(f.points) < afresh / 2


def test_one_operator_serves_threads_shapes_and_its_copies():
    f = Recorded(one_norm)
    operator = proxhost.Operator(f, convex=True)
    centers = [np.random.default_rng(n).normal(size=(n % 3 + 1, 2)) for n in range(24)]
    with ThreadPoolExecutor(4) as pool:
        for center, x in zip(centers, pool.map(lambda y: operator.prox(y, 0.5), centers)):
            assert_allclose(x, soft_threshold(center, 0.5), atol=1e-6)
    assert operator.nfev == len(f.points)
    assert copy.deepcopy(operator).prox(2, 0.5) == pytest.approx(1.5)


def test_bounds_are_part_of_the_function():
    operator = proxhost.Operator(one_norm, convex=True, bounds=(0, 2))
    assert_allclose(operator.prox([-3, 1, 9], 0.5), [0, 0.5, 2], atol=1e-9)
    assert (operator([1, 2]), operator([1, 3])) == (3, np.inf)


@pytest.mark.parametrize("settings", [{}, {"tolerance": 1e-6}])
def test_a_spent_budget_is_a_warning(settings):
    operator = proxhost.Operator(one_norm, convex=True, budget=1, **settings)
    with pytest.warns(RuntimeWarning, match="inexact"):
        operator.prox([0.1, 2, -0.3], 1)
    assert operator.result.status == "budget"


def test_a_solver_that_gives_up_is_a_warning_at_the_callers_line():
    def on_half_plane(x):
        return np.inf if x[0] + 2 * x[1] > 2 else one_norm(x - 3)

    operator = proxhost.Operator(on_half_plane, convex=True)
    with pytest.warns(RuntimeWarning, match="inexact") as caught:
        (2 * operator).prox([0, 0], 0.5)
    assert (operator.result.status, caught[0].filename) == ("stopped", __file__)


@pytest.mark.parametrize("tau", [0, -1, np.nan, 1e-320, [1, 2]])
def test_a_wrong_step_is_named(tau):
    with pytest.raises(ValueError, match="tau must"):
        proxhost.Operator(one_norm).prox([1, 2], tau)
