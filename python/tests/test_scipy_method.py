import numpy as np
import pytest
from closed_forms import Recorded
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, sparse
from scipy.optimize import LinearConstraint as Linear
from scipy.optimize import NonlinearConstraint as Nonlinear

import proxhost

TARGET = np.array([1.0, -2.0, 0.5])
START = [3, 3, 3]


def value(x, target=TARGET):
    return np.abs(x - target).sum() + ((x - target) ** 4).sum()


def slope(x, target=TARGET):
    return np.sign(x - target) + 4 * (x - target) ** 3


def both(x, target=TARGET):
    return value(x, target), slope(x, target)


def minimize(fun, x0=START, **arguments):
    return optimize.minimize(fun, x0, method=proxhost.scipy_method, **arguments)


@pytest.mark.parametrize(("fun", "jac"), [(both, True), (value, slope), (value, None)])
def test_each_kind_of_jac_finds_the_minimum_and_is_counted(fun, jac):
    fun = Recorded(fun)
    result = minimize(fun, args=(2 * TARGET,), jac=jac)
    assert isinstance(result, optimize.OptimizeResult)
    assert_allclose(result.x, 2 * TARGET, atol=1e-7)
    assert (result.success, result.status, result.fun) == (True, 0, value(result.x, 2 * TARGET))
    assert result.nfev == len(fun.points)
    # Six calls test the step at each end of the run, and six a coordinate test the minimum.
    assert result.nfev == (result.njev if jac else 7 * result.njev + 12 + 6 * 3)


def test_it_can_be_called_without_minimize():
    assert_allclose(proxhost.scipy_method(both, START, jac=True).x, TARGET, atol=1e-7)


def test_it_takes_a_separable_function():
    result = minimize(both, jac=True, options={"separable": True})
    assert result.success
    assert_allclose(result.x, TARGET, atol=1e-12)


def test_least_absolute_deviations_agree_with_a_linear_program():
    rng = np.random.default_rng(5)
    a, b, eye = rng.normal(size=(30, 5)), rng.normal(size=30), np.eye(30)
    exact = optimize.linprog(
        np.r_[np.zeros(5), np.ones(30)],
        np.block([[a, -eye], [-a, -eye]]),
        np.r_[b, -b],
        bounds=(None, None),
    )
    result = minimize(
        lambda x: np.abs(a @ x - b).sum(), np.zeros(5), jac=lambda x: np.sign(a @ x - b) @ a
    )
    assert_allclose(result.x, exact.x[:5], atol=1e-9)


@pytest.mark.parametrize("jac", [slope, None])
@pytest.mark.parametrize(
    ("bounds", "lower", "upper"),
    [
        ([(None, 0), (-1, None), (2, 2)], [-np.inf, -1, 2], [0, np.inf, 2]),
        (np.array([[0, 1]] * 3), 0, 1),
        (optimize.Bounds(0, [2, 2, 0.25]), 0, [2, 2, 0.25]),
        (optimize.Bounds(0), 0, np.inf),
    ],
)
def test_scipys_forms_of_bounds_hold_for_every_call(bounds, lower, upper, jac):
    fun = Recorded(value)
    result = minimize(fun, jac=jac, bounds=bounds)
    assert_allclose(result.x, TARGET.clip(lower, upper), atol=1e-7)
    assert_array_equal(np.clip(fun.points, lower, upper), fun.points)


@pytest.mark.parametrize("has_jacobians", [True, False])
def test_hock_schittkowski_71_ends_where_slsqp_does(has_jacobians):
    def fun(x):
        return x[0] * x[3] * x[:3].sum() + x[2]

    constraints = [
        {"type": "ineq", "fun": lambda x, least: x.prod() - least, "args": (25,)},
        {"type": "eq", "fun": lambda x: x @ x - 40},
    ]
    if has_jacobians:
        constraints[0]["jac"] = lambda x, least: x.prod() / x
        constraints[1]["jac"] = lambda x: 2 * x
    problem = {"x0": [1, 5, 5, 1], "bounds": [(1, 5)] * 4, "constraints": constraints}
    exact, result = optimize.minimize(fun, **problem, tol=1e-12), minimize(fun, **problem)
    assert result.success and result.maxcv <= 1e-8
    assert result.fun == pytest.approx(exact.fun, abs=1e-6)
    # SLSQP puts its equalities first.
    assert_allclose(result.multipliers, exact.multipliers[::-1], atol=1e-3)


@pytest.mark.parametrize("jac", [lambda x: np.diag(2 * x)[1:4], "2-point"])
def test_multipliers_follow_the_order_of_the_constraints_and_cancel_the_gradient(jac):
    cost = np.array([2.0, -3.0, 4.0, 6.0, -5.0])
    fun = Recorded(lambda x: cost @ x)
    constraints = [
        Linear([1, 0, 0, 0, 0], 1),
        Nonlinear(lambda x: x[1:4] ** 2, [1, 4, 9], [4, 4, 25], jac=jac),
        Linear(sparse.eye(5).tocsr()[[0, 4]], ub=7),
    ]
    result = minimize(fun, np.full(5, 4), jac=lambda x: cost, constraints=constraints)
    assert_allclose(result.x, [1, 2, 2, 3, 7], atol=1e-6)
    assert_allclose(result.multipliers, [-2, 0.75, -1, -1, 0, 5], atol=1e-3)
    assert result.nfev == result.njev == len(fun.points)


def test_keep_feasible_is_a_warning():
    with pytest.warns(optimize.OptimizeWarning, match="keep_feasible") as caught:
        result = minimize(both, jac=True, constraints=Linear([1, 0, 0], 2, keep_feasible=True))
    assert caught[0].filename == __file__
    assert_allclose(result.x, [2, -2, 0.5], atol=1e-7)


def test_both_kinds_of_callback_see_each_iteration_and_may_stop():
    points, states = [], []

    def third(intermediate_result):
        states.append(intermediate_result)
        if len(states) == 3:
            raise StopIteration

    whole = minimize(both, jac=True, callback=points.append)
    assert whole.nit == len(points)
    assert_array_equal(points[-1], whole.x)
    stopped = minimize(both, jac=True, callback=third)
    assert (stopped.success, stopped.status, stopped.nit) == (False, 99, 3)
    assert_array_equal([state.x for state in states], points[:3])
    assert stopped.fun == states[-1].fun == value(stopped.x)


def test_tol_and_the_limits_shorten_a_run(capsys):
    rough, fine = (minimize(both, jac=True, tol=tol) for tol in (1e-4, None))
    assert rough.success and rough.nit < fine.nit and fine.fun < rough.fun < 1e-3 * value(START)
    few = minimize(both, jac=True, options={"maxiter": 2, "disp": True})
    assert (few.nit, few.status, few.success) == (2, 1, False)
    assert "maxiter" in capsys.readouterr().out
    assert minimize(both, jac=True, options={"maxfun": 5}).nfev == 5
    assert minimize(both, jac=True, options={"budget": 5, "solver": "pbun"}).nfev == 6
    assert minimize(value, options={"maxfev": 30}).nfev == 27


@pytest.mark.parametrize("name", ["maxiter", "maxfev", "maxfun", "budget"])
@pytest.mark.parametrize("limit", [np.inf, 1e4, np.float32(5000.5), 10**30])
def test_a_large_limit_lets_the_run_go_on(name, limit):
    target, weights = np.linspace(1, 2, 100), np.logspace(0, 5, 100)

    def fun(x):
        return (x - target) ** 2 @ weights + abs(x).sum(), 2 * (x - target) * weights + np.sign(x)

    def beyond_the_default(intermediate_result):
        if intermediate_result.nfev > 1001:
            raise StopIteration

    options = {"maxiter": None, "maxfev": None, name: limit, "solver": "ralg"}
    result = minimize(fun, 0 * target, jac=True, callback=beyond_the_default, options=options)
    assert result.status == 99


@pytest.mark.parametrize("jac", [slope, None])
@pytest.mark.parametrize(("name", "other"), [("budget", "maxfev"), ("maxfev", "budget")])
def test_the_message_names_the_limit_that_was_reached(name, other, jac):
    result = minimize(value, jac=jac, options={name: 14, other: 1000})
    assert result.status == 1 and f"`{name}`, which is 14" in result.message


@pytest.mark.parametrize(
    ("problem", "cause"),
    [
        ({"fun": lambda x: np.inf}, "fun is inf"),
        ({"fun": lambda x: np.nan, "jac": slope}, "fun is nan"),
        ({"fun": lambda x: np.inf, "jac": True}, "fun is inf"),
        ({"fun": lambda x: (-np.inf, None), "jac": True, "bounds": [(3, 4)] * 3}, "fun is -inf"),
        ({"jac": lambda x: x * np.inf}, "the Jacobian of fun is not finite"),
        ({"constraints": Nonlinear(lambda x: x * np.nan, 0, 9)}, "constraints is not finite"),
        (
            {"constraints": [Nonlinear(sum, 0, 9, jac=lambda x: x * np.nan)]},
            "the Jacobian of constraints[0] is not finite",
        ),
    ],
)
def test_a_start_outside_the_domain_is_a_failure_and_no_exception(problem, cause, capsys):
    result = minimize(**{"fun": value, **problem}, options={"disp": 1})
    assert (result.success, result.status, result.nit) == (False, 3, 0)
    assert result.message == f"{cause} at the start" and cause in capsys.readouterr().out
    assert_array_equal(result.x, START)


@pytest.mark.parametrize("outside", [np.inf, (np.inf, None), (np.nan, 0)])
def test_no_gradient_is_needed_outside_the_domain(outside):
    fun = Recorded(lambda x: outside if x[0] < 0.99 else both(x))
    assert_allclose(minimize(fun, jac=True).x, TARGET, atol=1e-7)
    assert min(x[0] for x in fun.points) < 0.99


def barrier(x):
    """Its minimum is 3.5, at (1, 1, 1)."""
    return np.abs(x - TARGET).sum() - np.log(x).sum() if (x > 0).all() else np.inf


LOCAL = {"method": proxhost.scipy_method}
BOX = [(-1, 3)] * 3


@pytest.mark.filterwarnings("ignore:invalid value:RuntimeWarning:scipy")
@pytest.mark.parametrize(
    "search",
    [
        lambda: optimize.basinhopping(barrier, START, 4, 1, 1.5, LOCAL.copy(), seed=1),
        lambda: optimize.shgo(barrier, BOX, minimizer_kwargs=LOCAL.copy()),
        lambda: optimize.dual_annealing(barrier, BOX, (), 5, {**LOCAL, "bounds": BOX}, seed=1),
        lambda: optimize.differential_evolution(
            barrier, BOX, maxiter=3, seed=1, polish=proxhost.scipy_method
        ),
        lambda: optimize.differential_evolution(
            barrier, BOX, maxiter=3, seed=1, polish=minimize, constraints=optimize.Bounds(0.1, 2)
        ),
    ],
)
def test_scipys_global_searches_take_it_and_survive_an_infinity(search):
    assert search().fun == pytest.approx(3.5, abs=1e-7)


def test_what_it_has_no_use_for_is_a_warning():
    with pytest.warns(optimize.OptimizeWarning, match="ignores hess, gtol") as caught:
        assert minimize(both, jac=True, hess=np.diag, options={"gtol": 1, "planes": 9}).success
    assert caught[0].filename == __file__


def test_basinhopping_takes_it_as_its_local_method():
    def wells(x):
        return np.abs(x**2 - 1).sum() + x[0] / 2, np.sign(x**2 - 1) * 2 * x + 0.5

    local = {"method": proxhost.scipy_method, "jac": True}
    result = optimize.basinhopping(
        wells, [1.5], niter=10, stepsize=2, minimizer_kwargs=local, seed=1
    )
    assert result.x == pytest.approx([-1])


@pytest.mark.parametrize(
    ("wrong", "kind", "words"),
    [
        ({"constraints": {"type": "less", "fun": sum}}, ValueError, "must be 'eq' or 'ineq'"),
        ({"constraints": [{"type": "eq"}]}, TypeError, r"constraints\[0\]: fun must be callable"),
        ({"constraints": [sum]}, TypeError, "must be a LinearConstraint"),
        ({"constraints": Linear([1, 1], 0)}, ValueError, r"A has shape \(1, 2\)"),
        ({"constraints": Linear([1, 1, np.nan], 0)}, ValueError, "A must be finite"),
        ({"constraints": Nonlinear(sum, 1, 0)}, ValueError, "no number between"),
        ({"constraints": Nonlinear(abs, [0, 0], 9)}, ValueError, "2 lower bounds for 3 rows"),
        ({"constraints": Nonlinear(abs, 0, 9, jac=abs)}, ValueError, "Jacobian of constraints"),
        ({"options": {"maxiter": np.nan}}, TypeError, "maxiter must be a whole number"),
        ({"options": {"maxfun": -np.inf}}, TypeError, "maxfun must be a whole number"),
        ({"fun": both}, TypeError, "jac=True"),
        ({"jac": lambda x: x[:2]}, ValueError, "jac has shape"),
        ({"x0": [np.nan]}, ValueError, r"x0\[0\]"),
        ({"bounds": (0, 1)}, ValueError, "bounds must be"),
        ({"bounds": [(0, 1)] * 2}, ValueError, "bounds of shape"),
        ({"tol": -1}, ValueError, "tol must"),
        ({"options": {"maxfev": 5}}, ValueError, "maxfev must be at least 14"),
    ],
)
def test_wrong_input_is_named(wrong, kind, words):
    with pytest.raises(kind, match=words):
        minimize(**{"fun": value, **wrong})
