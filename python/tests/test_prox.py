import os
import signal
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
from closed_forms import Recorded, nuclear_norm, one_norm, shrink_singular_values, soft_threshold
from numpy.testing import assert_allclose, assert_array_equal

import proxhost

CENTER = np.array([3.0, -0.25, -4.5, 0.1])


def test_the_one_norm_gives_soft_thresholding_within_the_stated_bound():
    f = Recorded(one_norm)
    result = proxhost.prox(f, CENTER, 2, convex=True)
    exact = soft_threshold(CENTER, 0.5)
    assert result.success and result.status == "converged"
    assert np.linalg.norm(result.x - exact) <= result.error_bound < 1e-5
    assert result.f == pytest.approx(np.abs(exact).sum())
    assert result.fun == pytest.approx(result.f + ((exact - CENTER) ** 2).sum())
    assert result.nfev == len(f.points)
    assert proxhost.prox(one_norm, CENTER, 2).error_bound is None


@pytest.mark.parametrize("solver", proxhost.SOLVERS)
def test_every_solver_is_there(solver):
    result = proxhost.prox(one_norm, CENTER, 2, convex=True, solver=solver)
    assert_allclose(result.x, soft_threshold(CENTER, 0.5), atol=1e-2)


@pytest.mark.parametrize(
    "center",
    [
        [3, -2],
        (Fraction(3), -2.0),
        np.array([3, -2], np.int8),
        np.array([3, -2], np.float32),
        np.array([3, -2], ">f8"),
        np.array([-2.0, 9.0, 3.0])[::-2],
        np.asfortranarray([[3.0, -2.0], [1.0, 4.0]]),
        [[3], [-2]],
        3,
        np.array(-2.0),
    ],
    ids=repr,
)
def test_x_is_float64_in_the_centers_shape(center):
    f = Recorded(one_norm)
    x = proxhost.prox(f, center, 2, convex=True).x
    assert {(it.shape, it.dtype.name) for it in [x, *f.handed]} == {(np.shape(center), "float64")}
    assert_allclose(x, soft_threshold(np.array(center, float), 0.5), atol=1e-9)


@pytest.mark.parametrize("layout", [np.array, np.asfortranarray, np.ravel, np.ndarray.tolist])
def test_a_matrix_has_its_singular_values_shrunk(layout):
    def f(x):
        value, subgradient = nuclear_norm(x)
        return np.array([value]), layout(subgradient)

    center = np.random.default_rng(1).normal(size=(3, 2))
    result = proxhost.prox(f, center, 1, convex=True)
    assert_allclose(result.x, shrink_singular_values(center, 1), atol=1e-5)


def test_jax_value_and_grad_is_taken_as_it_is():
    import jax

    f = jax.value_and_grad(lambda x: jax.numpy.abs(x).sum())
    result = proxhost.prox(f, jax.numpy.array(CENTER), 2, convex=True)
    assert_allclose(result.x, soft_threshold(CENTER, 0.5), atol=1e-3)


def test_no_array_is_changed_or_used_twice():
    center, f, seen = CENTER.copy(), Recorded(one_norm), []
    result = proxhost.prox(f, center, 2, callback=seen.append)
    assert_array_equal(center, CENTER)
    assert_array_equal(f.handed, f.points)
    assert_array_equal(seen[0], CENTER)
    others = [center, *f.handed, *seen]
    assert not any(np.shares_memory(result.x, other) for other in others)

    buffer = np.empty(4)

    def vandal(x):
        value, buffer[:] = one_norm(x)
        x[:] = center[:] = np.nan
        return value, buffer

    again = proxhost.prox(vandal, center, 2, callback=lambda x: x.fill(0))
    assert_array_equal(again.x, result.x)


@pytest.mark.parametrize("bounds", [(0, None), (None, 1), ([-1, 0, -9, 2], [1, 0, np.inf, 3])])
def test_f_is_called_only_within_the_bounds(bounds):
    f = Recorded(one_norm)
    result = proxhost.prox(f, CENTER, 2, convex=True, bounds=bounds)
    assert_allclose(result.x, soft_threshold(CENTER, 0.5).clip(*bounds), atol=1e-9)
    assert_array_equal(np.clip(f.points, *bounds), f.points)


def test_the_budget_the_tolerance_and_the_callback_each_end_a_run():
    def smooth(x):
        return np.exp(x).sum(), np.exp(x)

    whole = proxhost.prox(smooth, CENTER, 1, convex=True)
    short = proxhost.prox(smooth, CENTER, 1, budget=3)
    assert (short.status, short.success, short.nfev) == ("budget", False, 4)
    rough = proxhost.prox(smooth, CENTER, 1, convex=True, tolerance=1e-2)
    assert rough.success and rough.nfev < whole.nfev
    assert np.linalg.norm(rough.x - whole.x) <= rough.error_bound <= 1e-2
    low = proxhost.prox(
        smooth, CENTER, 1, callback=lambda intermediate_result: intermediate_result.fun < 12
    )
    assert low.status == "cancelled" and whole.fun < low.fun < 12
    assert proxhost.prox(smooth, CENTER, 1, callback=lambda x: next(iter(()))).nfev == 1


def test_options_and_the_seed_reach_the_solver():
    def x(**settings):
        return proxhost.prox(one_norm, CENTER, 2, solver="rgs", budget=40, **settings).x.tolist()

    assert x(seed=1) == x(seed=np.int64(1)) != x(seed=2)
    assert x(options={"tolerance": np.float32(0.99)}) != x()


@pytest.mark.parametrize("error", [ZeroDivisionError("mine"), StopIteration(), SystemExit(3)])
def test_an_exception_arrives_as_itself_with_the_best_point(error):
    values = []

    def f(x):
        if len(values) == 3:
            raise error
        values.append(one_norm(x)[0] + ((x - CENTER) ** 2).sum())
        return one_norm(x)

    with pytest.raises(type(error)) as caught:
        proxhost.prox(f, CENTER, 2)
    assert caught.value is error and caught.traceback[-1].name == "f"
    assert error.proxhost_result.fun == pytest.approx(min(values))
    assert error.proxhost_result.nfev == 4


def test_ctrl_c_and_a_failing_callback_leave_the_best_point():
    def interrupted(x):
        if (x != CENTER).any():
            os.kill(os.getpid(), signal.SIGINT)
        return one_norm(x)

    with pytest.raises(KeyboardInterrupt) as by_signal:
        proxhost.prox(interrupted, CENTER, 2)
    with pytest.raises(KeyError) as by_callback:
        proxhost.prox(one_norm, CENTER, 2, callback=lambda x: {}[0])
    for caught in (by_signal, by_callback):
        assert_array_equal(caught.value.proxhost_result.x, CENTER)


def test_threads_get_what_they_would_alone():
    centers = np.random.default_rng(2).normal(size=(16, 6))

    def solve(center):
        return proxhost.prox(one_norm, center, 2).x

    with ThreadPoolExecutor(4) as pool:
        assert_array_equal(list(pool.map(solve, centers)), list(map(solve, centers)))


def test_a_prox_inside_a_prox_gives_that_of_the_moreau_envelope():
    def envelope(x):
        inner = proxhost.prox(one_norm, x, 1, convex=True)
        return inner.fun, x - inner.x

    exact = (CENTER + soft_threshold(CENTER, 2)) / 2
    assert_allclose(proxhost.prox(envelope, CENTER, 1).x, exact, atol=1e-6)


@pytest.mark.parametrize(
    ("wrong", "kind", "words"),
    [
        ({"f": 3}, TypeError, "f must be callable"),
        ({"f": lambda x: 1.0}, TypeError, "f returns must be a value and a subgradient"),
        ({"f": lambda x: (x, x)}, ValueError, "value of f must be one number"),
        ({"f": lambda x: (1.0, None)}, TypeError, "subgradient of f must hold real"),
        ({"f": lambda x: (1.0, x[1:])}, ValueError, r"subgradient of f has shape \(3,\)"),
        ({"f": lambda x: (1.0, x.T), "center": np.ones((2, 3))}, ValueError, r"shape \(3, 2\)"),
        ({"f": lambda x: (np.nan, x)}, ValueError, "f is NaN at the start. Start inside"),
        ({"center": []}, ValueError, "center is empty"),
        ({"center": [[1, np.inf]]}, ValueError, r"center\[0, 1\] is inf"),
        ({"center": np.nan}, ValueError, "center is nan"),
        ({"center": ["1"]}, TypeError, "center must hold real"),
        ({"f": lambda x: (1.0, 1j * x)}, TypeError, "subgradient of f must hold real"),
        ({"center": None}, TypeError, "center must hold real"),
        ({"center": [1, {2, 3}]}, TypeError, "center must hold real"),
        ({"center": np.ma.masked_equal([1, 2], 2)}, ValueError, "center has masked"),
        ({"R": -1}, ValueError, "R must be finite and at least 0"),
        ({"R": "1"}, TypeError, "R must"),
        ({"convex": "no"}, TypeError, "convex must"),
        ({"bounds": 0}, TypeError, "bounds must be"),
        ({"bounds": [(0, 1)] * 4}, ValueError, "bounds must be"),
        ({"bounds": ([0, 0], None)}, ValueError, "bounds of shape"),
        ({"bounds": (1, 0)}, ValueError, "bounds: no number lies"),
        ({"budget": 0}, ValueError, "budget must"),
        ({"budget": 2.5}, TypeError, "budget must"),
        ({"seed": -1}, ValueError, "seed must"),
        ({"solver": "mosiac"}, ValueError, "unknown solver `mosiac`.*mosaic"),
        ({"solver": "cprox", "R": 0}, ValueError, "solver cprox can't"),
        ({"options": {"plains": 3}}, ValueError, "options of mosaic: .*`plains`"),
        ({"options": {"planes": [3]}}, TypeError, r"options\['planes'\]"),
        ({"tolerance": 1e-3}, ValueError, "`tolerance` needs"),
        ({"weak_convexity": -1}, ValueError, "weak_convexity must"),
        ({"callback": 1}, TypeError, "callback must"),
    ],
)
def test_wrong_input_is_named(wrong, kind, words):
    with pytest.raises(kind, match=words):
        proxhost.prox(**{"f": one_norm, "center": CENTER, "R": 1, **wrong})
