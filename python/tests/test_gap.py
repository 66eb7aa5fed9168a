import numpy as np
import pytest
from closed_forms import one_norm
from scipy.optimize import linprog, minimize

import proxhost


def knapsacks(seed):
    """Minus the dual of min c'z over the unit cube with A z >= b, and that program's optimum."""
    dice = np.random.default_rng(seed)
    A, c = dice.uniform(0, 9, (12, 60)), dice.uniform(1, 9, 60)
    b, solutions = 0.4 * A.sum(1), []

    def f(u):
        solutions.append(z := (c < u @ A).astype(float))
        return -(c @ z + u @ (b - A @ z)), A @ z - b

    return f, solutions, (A, b, c), linprog(c, -A, -b, bounds=(0, 1)).fun


@pytest.mark.parametrize("seed", range(3))
def test_a_dual_stops_on_its_gap_and_the_weights_give_the_primal_solution(seed):
    f, solutions, (A, b, c), optimum = knapsacks(seed)
    result = proxhost.minimize(f, np.zeros(12), convex=True, bounds=(0, None), gap_rtol=1e-6)
    assert result.success and result.gap == result.fun - result.lower_bound <= 1e-6 * optimum
    assert result.lower_bound - 1e-9 <= -optimum <= result.fun + 1e-9
    z = result.weights @ solutions
    assert (A @ z >= b - 1e-9).all() and c @ z == pytest.approx(optimum, rel=1e-6)


def test_a_cutoff_is_a_success():
    result = proxhost.minimize(one_norm, [9, 9], cutoff=5)
    assert (result.status, result.success, result.gap) == ("target", True, None)
    assert 0 < result.fun <= 5


def test_the_error_bound_allows_for_an_inner_iteration():
    h, center, y = np.array([8, 1.5]), np.array([3.0, -2.0]), np.zeros(2)

    def f(x):
        while np.linalg.norm(x - h * y) > 1e-4:
            y[:] += (x - h * y) / 6
        return np.abs(x).sum() + x @ y - (h * y) @ y / 2, np.sign(x) + y

    result = proxhost.prox(f, center, 1, convex=True, tolerance=1e-6, accuracy=1e-4)
    exact = np.sign(center) * (np.abs(center) - 1) / (1 + 1 / h)
    assert not result.success and "accuracy" in result.message
    assert np.linalg.norm(result.x - exact) <= result.error_bound


@pytest.mark.parametrize("tol", [1e-2, 1e-6, 1e-10])
def test_scipys_tol_holds_for_a_line_through_calendar_years(tol):
    A = np.c_[np.arange(1950.0, 2020), np.ones(70)]
    y = 3 * A[:, 0] - 5750 + np.random.default_rng(0).laplace(0, 5, 70)
    optimum = -linprog(y, A_eq=A.T, b_eq=[0, 0], bounds=(-1 / 70, 1 / 70)).fun

    def f(w):
        return np.abs(A @ w - y).mean(), A.T @ np.sign(A @ w - y) / 70

    result = minimize(f, [0, 0], jac=True, tol=tol, method=proxhost.scipy_method)
    assert result.success and result.fun - optimum <= tol * result.fun + 1e-11


def test_a_warm_start_keeps_its_error_bound_when_the_box_changes():
    lower, upper = np.array([0.0, -1]), np.array([2.0, 1])
    operator = proxhost.Operator(one_norm, convex=True, tolerance=1e-3, bounds=(lower, upper))
    operator.prox([3, -3], 1)
    lower[:], upper[:] = [-2, -2], [0, 1]
    assert operator.prox([3, -3], 1) == pytest.approx([0, -2], abs=1e-3)
    assert operator.result.success


@pytest.mark.parametrize(
    ("settings", "error", "words"),
    [
        ({"gap_rtol": 1e-3}, ValueError, "need a convex F"),
        ({"gap_atol": -1}, ValueError, "gap_atol"),
        ({"cutoff": "low"}, TypeError, "cutoff"),
        ({"gap": 1}, TypeError, "'gap'.*gap_rtol"),
    ],
)
def test_a_wrong_goal_is_named(settings, error, words):
    with pytest.raises(error, match=words):
        proxhost.minimize(one_norm, [1.0], **settings)
