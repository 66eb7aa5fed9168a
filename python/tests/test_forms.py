"""Centers that are trees or complex."""

from collections import OrderedDict, defaultdict, namedtuple
from types import MappingProxyType

import jax
import numpy as np
import pytest
from closed_forms import one_norm, soft_threshold
from jax.flatten_util import ravel_pytree
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.optimize import Bounds

import proxhost

Layer = namedtuple("Layer", "weights bias")
PAIR = {"w": np.array([3.0, -2.0]), "b": 0.25}
WAVE = np.array([3 + 4j, -2j, 0.1 - 0.2j])


def entries(tree):
    return np.concatenate([np.ravel(leaf) for leaf in jax.tree.leaves(tree)])


def moduli(tree):
    """The sum of the magnitudes of all entries, which may be complex."""
    return np.abs(entries(tree)).sum(), jax.tree.map(phase, tree)


def phase(z):
    return z / np.maximum(np.abs(z), 1e-30)


def shrunk(z, tau):
    return phase(z) * np.maximum(np.abs(z) - tau, 0)


@pytest.mark.parametrize(
    "center",
    [
        PAIR,
        [np.ones((2, 2)), np.array([-3, 0])],
        (2.0, np.array([1.0, -4.0]), None),
        Layer(np.array([2.0, -3.0]), 1.0),
        {"z": [np.ones(2), -np.ones(2)], "a": (Layer(2.0, -2.0), None, {}, (), np.zeros((0, 3)))},
        OrderedDict(z=1.0, a=np.array([2.0, 3.0])),
        defaultdict(list, {2: 1.0, 1: -3.0}),
        WAVE,
        np.array([[2j, 1], [0, -3]], np.complex64).T,
        3 - 4j,
        {"gain": 2.0, "wave": WAVE, "zero": 1j},
    ],
    ids=lambda center: type(center).__name__,
)
def test_every_point_has_the_form_of_the_center(center):
    seen = []

    def f(x):
        seen.append(x)
        return moduli(x)

    result = proxhost.prox(f, center, 2, convex=True, callback=seen.append)
    operator = proxhost.Operator(f, convex=True)
    exact = shrunk(entries(center), 0.5)
    found = result.x, operator.prox(center, 0.5), operator.proxdual(center, 2)
    for x, right in zip(found, [exact, exact, entries(center) - shrunk(entries(center), 1)]):
        assert_allclose(entries(x), right, atol=1e-5)
    assert operator(center) == pytest.approx(moduli(center)[0])
    assert_allclose(entries(operator.grad(center)), phase(entries(center)), atol=1e-6)

    def outline(tree):
        return jax.tree.map(lambda it: f"{np.shape(it)} {np.iscomplexobj(it)}", tree)

    for x in [*seen, *found, operator.grad(center)]:
        assert outline(x) == outline(center)


@pytest.mark.parametrize("center", [[np.ones(2), np.ones(2)], ((1, 2), [3, 4]), Layer(1.0, 2.0)])
def test_a_center_that_numpy_can_stack_is_an_array(center):
    x = proxhost.prox(one_norm, center, 2, convex=True).x
    assert type(x) is np.ndarray and x.shape == np.shape(center)


def test_a_list_of_numbers_in_a_tree_is_an_array_and_a_dict_keeps_its_order_and_class():
    center = MappingProxyType({"z": [[3, 1]], 1: [[1, 2], [3]]})
    x = proxhost.prox(lambda x: (0, np.zeros(5)), center, 1).x
    assert type(x) is MappingProxyType and list(x) == ["z", 1]
    assert [x["z"].tolist(), *map(np.ndarray.tolist, x[1])] == [[[3, 1]], [1, 2], [3]]


def test_jax_gives_the_subgradient_once_it_is_conjugated():
    target = {"w": np.array([1 + 2j, -1j]), "b": 3.0}
    both = jax.value_and_grad(lambda x: (abs(x["w"] - target["w"]) ** 2).sum() + abs(x["b"] - 3))

    def f(x):
        value, gradient = both(x)
        return value, jax.tree.map(np.conj, gradient)

    x = proxhost.minimize(f, {"w": np.zeros(2, complex), "b": 0}, convex=True, budget=60).x
    assert_allclose(entries(x), entries(target), atol=1e-2)


def test_an_exception_carries_a_tree():
    with pytest.raises(ZeroDivisionError) as caught:
        proxhost.prox(moduli, PAIR, 1, callback=lambda x: 1 / 0)
    assert_array_equal(caught.value.proxhost_result.x["w"], PAIR["w"])


@pytest.mark.parametrize(
    ("bounds", "b", "w"),
    [
        ((-1, 1), 0, [1, -1]),
        (Bounds(-1, 1), 0, [1, -1]),
        (({"w": [0, -1], "b": None}, None), 0, [2.5, -1]),
        ((None, {"w": 2, "b": -1}), -1, [2, -1.5]),
        (Bounds([1, 3, -9], 9), 1, [3, -1.5]),
    ],
)
def test_a_side_of_the_bounds_is_a_number_a_tree_or_flat(bounds, b, w):
    x = proxhost.prox(moduli, PAIR, 2, convex=True, bounds=bounds).x
    assert_allclose([x["b"], *x["w"]], [b, *w], atol=1e-9)


def test_a_real_bound_holds_both_parts_and_a_complex_one_each_its_own():
    result = proxhost.prox(lambda x: (0, np.zeros(3)), WAVE, 1, bounds=(-1, 2 + 3j))
    assert_allclose(result.x, [2 + 3j, -1j, 0.1 - 0.2j])


@pytest.mark.parametrize(
    "rows",
    [
        {"b": [1, 0], "w": [[0, 0], [1, -1]]},
        [{"b": 1, "w": [0, 0]}, {"b": 0, "w": [1, -1]}],
        np.array([[1, 0, 0], [0, 1, -1]]),
        sparse.csr_matrix([[1, 0, 0], [0, 1, -1]]),
    ],
    ids=["stacked", "listed", "flat", "sparse"],
)
def test_the_rows_of_a_tree_are_stacked_listed_or_flat(rows):
    def c(x):
        return np.array([x["b"], x["w"][0] - x["w"][1]]), rows

    for settings in {"linear": (rows, None, 0)}, {"inequalities": c}, {"equalities": c}:
        x = proxhost.prox(lambda x: (0, np.zeros(3)), PAIR, 1, convex=True, **settings).x
        assert_allclose(entries(x), [0, 0.5, 0.5], atol=1e-6)
    operator = proxhost.Operator(c, convex=True, parts=2)
    assert_allclose(entries(operator.prox(PAIR, 1)), [-0.75, 2, -1], atol=1e-6)
    assert_array_equal(entries(operator.grad(PAIR)), [1, 1, -1])


def test_the_flat_order_is_that_of_jax():
    center = {"z": (np.array([[1.0, 2], [3, 4]]).T, 5.0), "a": OrderedDict(y=6.0, b=7.0)}
    operator = proxhost.Operator(lambda x: (0, np.arange(7.0)))
    assert_array_equal(ravel_pytree(operator.grad(center))[0], np.arange(7))


@pytest.mark.parametrize("layout", [np.array, sparse.csr_matrix])
def test_a_complex_center_takes_parts_and_constraints(layout):
    def parts(z):
        return np.abs(z), layout(np.diag(phase(z)))

    x = proxhost.prox(parts, WAVE, 2, convex=True, parts=3).x
    assert_allclose(x, shrunk(WAVE, 0.5), atol=1e-4)

    def discs(z):
        return np.abs(z) ** 2 - 1, layout(np.diag(2 * z))

    x = proxhost.prox(lambda z: (0, 0 * z), WAVE, 1, convex=True, inequalities=discs).x
    assert_allclose(x, WAVE - shrunk(WAVE, 1), atol=1e-5)


def test_an_operator_forgets_what_it_learnt_in_another_form():
    def f(x):
        return moduli(x) if np.iscomplexobj(x) else one_norm(x)

    operator = proxhost.Operator(f, convex=True)
    assert_allclose(operator.prox([3, 4], 1), soft_threshold(np.array([3, 4]), 1), atol=1e-6)
    assert operator.prox(3 + 4j, 1) == pytest.approx(2.4 + 3.2j, abs=1e-6)


def test_a_separable_function_takes_a_step_for_each_entry():
    tau, steps = {"w": [0.5, 3], "b": 0.125}, np.array([0.125, 0.5, 3])
    operator = proxhost.Operator(moduli, separable=True, bounds=(None, 9))
    exact = soft_threshold(entries(PAIR), steps)
    by_prox = proxhost.prox(moduli, PAIR, {"w": [2, 1 / 3], "b": 8}, separable=True).x
    for x in by_prox, operator.prox(PAIR, tau), (2 * operator).prox(PAIR, steps / 2):
        assert_allclose(entries(x), exact, atol=1e-12)
    assert_allclose(entries(operator.proxdual(PAIR, tau)), [0.25, 1, -1], atol=1e-12)
    matrix = proxhost.prox(one_norm, np.full((2, 2), 3), [1, 2], separable=True).x
    assert_allclose(matrix, [[2, 2.5], [2, 2.5]], atol=1e-12)


def answering(subgradient):
    return {"f": lambda x: (0, subgradient)}


@pytest.mark.parametrize(
    ("wrong", "kind", "words"),
    [
        ({"center": {"a": [1, {"b": "1"}]}}, TypeError, "center['a'][1]['b'] must hold"),
        ({"center": {"a": Layer([1, np.nan], 0)}}, ValueError, "center['a'].weights[1] is nan"),
        ({"center": [1, complex(0, np.inf)]}, ValueError, "center[1].imag is inf"),
        ({"center": {"a": None}}, ValueError, "center is empty"),
        (answering({"w": [1, 2]}), ValueError, "has the keys ['w'], but must be a dict with"),
        (answering({"w": [1, 2, 3], "b": 0}), ValueError, "at ['w'] has shape (3,), and x['w']"),
        (answering({"w": [1, 2], "b": None}), TypeError, "of f at ['b'] must hold real"),
        (answering({"w": [1, 2], "b": 1j}), TypeError, "of f at ['b'] must hold real"),
        (answering(np.zeros(4)), ValueError, "has shape (4,), but must be a dict"),
        ({**answering([1, 2]), "center": [1, None]}, TypeError, "at [1] must be None"),
        ({**answering([1]), "center": [1, None]}, TypeError, "a list or tuple of length 2"),
        ({"bounds": ({"w": 0}, None)}, ValueError, "bounds has the keys ['w']"),
        ({"bounds": {"w": (0, 1), "b": (0, 1)}}, TypeError, "bounds must be (lower, upper)"),
        ({"bounds": ({"w": [0, 2], "b": 0}, 1)}, ValueError, "lower['w'][1] and upper['w'][1]"),
        ({"R": {"w": 1, "b": 2}}, ValueError, "One for each entry takes `separable=True`"),
        ({"R": {"w": [1, -1], "b": 2}, "separable": True}, ValueError, "R['w'][1] must be finite"),
        ({"primal": True, "separable": True}, ValueError, "takes no `primal`"),
        ({"R": {"w": 1}, "separable": True}, ValueError, "R has the keys ['w']"),
        ({"linear": (np.ones((2, 2)), 0, 1)}, ValueError, "A has shape (2, 2)"),
        ({"center": WAVE, "linear": (np.ones(3), 0, 1)}, TypeError, "no order if x is complex"),
        ({"inequalities": lambda x: ([0, 0], x)}, ValueError, "`inequalities` at ['b'] has shape"),
        (
            {"f": lambda x: (0, sparse.eye(1, 2)), "center": {"z": 1j}, "parts": 1},
            TypeError,
            "can't be sparse",
        ),
    ],
)
def test_a_mismatch_is_named_by_its_path(wrong, kind, words):
    with pytest.raises(kind) as caught:
        proxhost.prox(**{"f": moduli, "center": PAIR, "R": 1, **wrong})
    assert words in str(caught.value)
