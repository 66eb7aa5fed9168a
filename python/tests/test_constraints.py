import pickle

import numpy as np
import pytest
from closed_forms import Recorded, one_norm, soft_threshold
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, sparse

import proxhost

CENTER = np.array([0.9, -0.4, 0.5, 0.2])
COST = np.array([2.0, -3.0, 4.0])


def zero(x):
    return 0.0, np.zeros_like(x)


def ball(x):
    return (x**2).sum() - 1, 2 * x


def never(x):
    raise AssertionError("it was called")


@pytest.mark.parametrize("form", [np.array, np.ndarray.tolist, sparse.csr_matrix, sparse.coo_array])
def test_a_linear_program_has_the_solution_and_the_duals_of_highs(form):
    rng = np.random.default_rng(1)
    a, cost = rng.normal(size=(15, 6)) * (rng.random((15, 6)) < 0.7), rng.normal(size=6)
    upper = rng.uniform(1, 2, 15)
    exact = optimize.linprog(cost, np.r_[a, -a], np.r_[upper, np.ones(15)], bounds=(None, None))
    above, below = np.split(exact.ineqlin.marginals, 2)
    assert above.any() and below.any()

    rows = form(a), -1, upper
    result = proxhost.minimize(lambda x: (cost @ x, cost), np.full(6, 9), linear=rows, convex=True)
    assert result.success and result.maxcv <= 1e-8
    assert_allclose(result.x, exact.x, atol=1e-7)
    assert_allclose(result.multipliers, below - above, atol=1e-6)
    assert exact.fun - 1e-6 < result.lower_bound <= exact.fun


@pytest.mark.parametrize("convex", [True, False])
def test_multipliers_of_rows_inequalities_and_equalities_meet_the_kkt_conditions(convex):
    def bands(x):
        return [x[0] ** 2 - 81, x[1] ** 2 - 4], sparse.eye(2, 3).multiply(2 * x)

    result = proxhost.minimize(
        lambda x: (COST @ x, COST),
        np.zeros(3),
        linear=([1, 0, 0], 1, None),
        inequalities=bands,
        equalities=lambda x: (x[2] - 5, [0, 0, 1]),
        convex=convex,
    )
    assert result.success
    assert_allclose(result.x, [1, 2, 5], atol=1e-7)
    assert_allclose(result.multipliers, [-2, 0, 0.75, -4], atol=1e-4)


def test_a_bare_pair_is_one_constraint_and_is_called_where_f_is():
    f, c = Recorded(one_norm), Recorded(ball)
    center = 3 * CENTER.reshape(2, 2)
    result = proxhost.prox(f, center, 1, inequalities=c, convex=True)
    shrunk = soft_threshold(center, 1)
    length = np.linalg.norm(shrunk)
    assert np.linalg.norm(result.x - shrunk / length) <= result.error_bound < 1e-3
    assert result.multipliers == pytest.approx([(length - 1) / 2], abs=1e-3)
    assert result.maxcv == max(ball(result.x)[0], 0)
    assert_array_equal(f.points, c.points)
    assert result.nfev == len(f.points)


def test_a_matrix_of_equalities_gives_the_top_eigenvectors():
    rng = np.random.default_rng(2)
    a, eye = np.diag([5.0, 3.0, 1.0, -2.0]), np.eye(2)

    def gram(v):
        half = np.einsum("ki,jl->ijkl", v, eye)
        return v.T @ v - eye, half + half.swapaxes(0, 1)

    start = rng.normal(size=(4, 2))
    result = proxhost.minimize(lambda v: (-np.sum(v * (a @ v)), -2 * a @ v), start, equalities=gram)
    assert result.fun == pytest.approx(-8, abs=1e-6) and result.maxcv <= 1e-8
    assert result.multipliers.shape == (4,)


def test_without_constraints_there_is_no_violation_and_no_multiplier():
    result = proxhost.prox(one_norm, CENTER, 1, linear=(np.empty((0, 4)), 0, 1), solver="ralg")
    assert result.maxcv == 0 and result.multipliers.size == 0
    assert proxhost.prox(one_norm, CENTER, 1).multipliers is None


def test_an_operator_projects_on_the_simplex_from_any_center():
    simplex = {"linear": (np.ones(4), 1, 1), "bounds": (0, None)}
    operator = pickle.loads(pickle.dumps(proxhost.Operator(zero, convex=True, **simplex)))
    for center in CENTER, 1.01 * CENTER, -CENTER:
        shift = optimize.brentq(lambda t, y: np.maximum(y - t, 0).sum() - 1, -9, 9, args=(center,))
        point = operator.prox(center, 1)
        assert_allclose(point, np.maximum(center - shift, 0), atol=1e-7)
        assert operator(point) == 0
    assert operator(np.ones(4)) == np.inf
    with pytest.raises(ValueError, match="outside the bounds or constraints"):
        proxhost.Operator(zero, inequalities=ball).grad(np.ones(4))


def test_constraints_that_cannot_be_met_are_no_success():
    apart = {"inequalities": ball, "linear": ([1, 0, 0, 0], 3, None), "convex": True}
    result = proxhost.prox(zero, CENTER, 1, **apart)
    assert (result.success, result.status, result.multipliers) == (False, "stopped", None)
    assert "infeasible" in result.message and result.maxcv > 0.5
    with pytest.warns(RuntimeWarning, match="infeasible"):
        proxhost.Operator(zero, **apart).prox(CENTER, 1)


def test_feasibility_decides_whether_the_start_counts():
    near = {"inequalities": ball, "cutoff": 9}
    assert proxhost.minimize(one_norm, [1.001], feasibility=0.01, **near).nfev == 1
    assert proxhost.minimize(one_norm, [1.001], **near).x <= 1 + 1e-8


@pytest.mark.parametrize("calls", [0, 3])
def test_an_exception_in_a_constraint_keeps_the_best_point(calls):
    violations = []

    def fragile(x):
        if len(violations) == calls:
            raise KeyError("worn out")
        violations.append(max(ball(x)[0], 0))
        return ball(x)

    with pytest.raises(KeyError) as caught:
        proxhost.minimize(one_norm, 90 * CENTER, inequalities=fragile)
    best = caught.value.proxhost_result
    assert (best and best.maxcv) == min(violations, default=None)


@pytest.mark.parametrize(
    ("wrong", "kind", "words"),
    [
        ({"linear": np.ones((3, 4))}, TypeError, r"linear must be \(A, lower, upper\)"),
        ({"linear": (np.ones((4, 3)), 0, 1)}, ValueError, r"`linear`: A has shape \(4, 3\)"),
        ({"linear": (sparse.eye(4, 1), 0, 1)}, ValueError, r"`linear`: A has shape \(4, 1\)"),
        ({"linear": ([1, np.nan, 0, 0], 0, 1)}, ValueError, "row 0.*NaN in column 1"),
        ({"linear": (np.eye(4), [0, 0], 1)}, ValueError, "2 lower bounds for 4 rows"),
        ({"linear": (np.eye(4), [0, 0, 2, 0], 1)}, ValueError, "row 2.*no number between"),
        ({"linear": (np.eye(4), 0, np.nan)}, ValueError, "row 0.*upper nan"),
        ({"linear": (sparse.eye(10**6, 4), 0, 1)}, ValueError, "the most in dimension 4"),
        ({"inequalities": [ball]}, TypeError, "inequalities must be callable"),
        ({"feasibility": 0}, ValueError, "feasibility must be above 0"),
        ({"equalities": never, "solver": "ralg"}, ValueError, "ralg.*inequalities or equalities"),
        ({"equalities": never, "options": {"odd": 1}}, ValueError, "unknown option `odd`"),
    ],
)
def test_wrong_input_is_named_before_any_call(wrong, kind, words):
    with pytest.raises(kind, match=words):
        proxhost.prox(never, CENTER, 1, **wrong)


@pytest.mark.parametrize(
    ("h", "kind", "words"),
    [
        (lambda x: x.sum(), TypeError, "`equalities` returns must be values and a Jacobian"),
        (lambda x: (x[:2], np.eye(4, 2)), ValueError, r"`equalities` has shape \(4, 2\)"),
        (lambda x: (x[:2], x), ValueError, r"the values have shape \(2,\)"),
        (lambda x: ([0, np.nan], np.eye(2, 4)), ValueError, "equality 1.* not finite"),
        (lambda x: (x[x == CENTER], np.eye(4)), ValueError, "gave 4 values at first"),
    ],
)
def test_a_wrong_answer_is_named(h, kind, words):
    with pytest.raises(kind, match=words):
        proxhost.prox(one_norm, CENTER, 1, equalities=h)
