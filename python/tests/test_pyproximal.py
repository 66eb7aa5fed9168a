"""`Operator` in pyproximal's solvers and algebra, against pyproximal's own closed forms."""

import copy
import inspect
import pickle

import numpy as np
import pylops
import pyproximal
import pytest
from closed_forms import one_norm, soft_threshold
from numpy.testing import assert_allclose
from pyproximal.optimization import bregman, palm, pnp, primal, primaldual, red
from pyproximal.utils.bilinear import LowRankFactorizedMatrix

import proxhost

RNG = np.random.default_rng(3)
MATRIX, DATA, V = RNG.normal(size=(12, 6)), 2 * RNG.normal(size=12), 2 * RNG.normal(size=6)
STEP = 1 / np.linalg.norm(MATRIX, 2) ** 2
A, IDENTITY, START = pylops.MatrixMult(MATRIX), pylops.Identity(6), np.zeros(6)
SHORT = {"niter": 6, "show": True}
BOX = pyproximal.Box(-1, 1)


def column_norms(x):
    columns = x.reshape(2, -1)
    norms = np.linalg.norm(columns, axis=0)
    return norms.sum(), (columns / np.where(norms > 0, norms, 1)).ravel()


NORMS = {"L1": (one_norm, pyproximal.L1()), "L21": (column_norms, pyproximal.L21(2))}


def misfit():
    return pyproximal.L2(Op=A, b=DATA, densesolver="numpy")


def factorised(solver, g):
    x, y = V.reshape(3, 2), V[::-1].reshape(2, 3)
    product = LowRankFactorizedMatrix(x, y, DATA[:9])
    return solver(product, g, g, x.ravel(), y.ravel(), gammaf=2, gammag=2, **SHORT)


def halved(x, tau):
    return x / 2


SOLVERS = {
    "ProximalPoint": lambda g: primal.ProximalPoint(g, V, 0.1, **SHORT),
    "ProximalGradient": lambda g: primal.ProximalGradient(misfit(), g, START, **SHORT),
    "AcceleratedProximalGradient": lambda g: primal.AcceleratedProximalGradient(
        misfit(), g, START, tau=STEP, acceleration="fista", **SHORT
    ),
    "AndersonProximalGradient": lambda g: primal.AndersonProximalGradient(
        misfit(), g, START, tau=STEP, nhistory=2, safeguard=True, **SHORT
    ),
    "GeneralizedProximalGradient": lambda g: primal.GeneralizedProximalGradient(
        [misfit()], [g, BOX], START, STEP, **SHORT
    ),
    "HQS": lambda g: primal.HQS(misfit(), g, START, 0.3, **SHORT),
    "ADMM": lambda g: primal.ADMM(misfit(), g, START, 0.3, **SHORT),
    "ADMML2": lambda g: primal.ADMML2(g, A, DATA, IDENTITY, START, 0.3, **SHORT),
    "LinearizedADMM": lambda g: primal.LinearizedADMM(misfit(), g, IDENTITY, V, 1, 0.9, **SHORT),
    "TwIST": lambda g: primal.TwIST(g, A * STEP**0.5, 3 * DATA, V, eigs=(1, 0.1), **SHORT),
    "DouglasRachfordSplitting": lambda g: primal.DouglasRachfordSplitting(
        misfit(), g, START, 0.3, **SHORT
    ),
    "PPXA": lambda g: primal.PPXA([misfit(), g], START, 0.3, **SHORT),
    "ConsensusADMM": lambda g: primal.ConsensusADMM([misfit(), g], START, 0.3, **SHORT),
    "PrimalDual": lambda g: primaldual.PrimalDual(misfit(), g, IDENTITY, V, 0.9, 0.9, **SHORT),
    "AdaptivePrimalDual": lambda g: primaldual.AdaptivePrimalDual(
        misfit(), g, IDENTITY, V, 0.9, 0.9, **SHORT
    )[0],
    "Bregman": lambda g: bregman.Bregman(
        misfit(), g, START, primal.ADMM, alpha=2.0, niterouter=2, tau=0.3, niter=4
    ),
    "PALM": lambda g: factorised(palm.PALM, g),
    "iPALM": lambda g: factorised(palm.iPALM, g),
    "PlugAndPlay": lambda g: pnp.PlugAndPlay(g, halved, (6,), 9 * V, tau=0.1, niter=4),
    "RED": lambda g: red.RED(g, pyproximal.RED(halved, (6,), 0.5, 1.0), 9 * V, tau=0.1, niter=4),
    "VStack": lambda g: pyproximal.VStack([g, g], nn=[2, 4]).prox(V, 0.5),
}


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("norm", NORMS)
@pytest.mark.parametrize("solver", SOLVERS)
def test_it_stands_in_for_pyproximals_own_operator(solver, norm):
    f, theirs = NORMS[norm]
    ours = proxhost.Operator(f, convex=True)
    right = SOLVERS[solver](theirs)
    assert_allclose(SOLVERS[solver](ours), right, atol=1e-5)
    assert ours.nfev > 0 and np.abs(right).max() > 0.01


ALGEBRA = {
    "scaled": lambda g: 2.0 * g,
    "plus": lambda g: g + V[::-1],
    "minus": lambda g: g - V[::-1],
    "precomposition": lambda g: g.precomposition(-2.0, V[::-1]),
    "nested": lambda g: (0.5 * g.precomposition(3.0, 1.0) - V / 4).postcomposition(3.0),
    "conjugate": lambda g: g.H,
    "nested conjugates": lambda g: (2.0 * (g.H + V / 4)).H,
    "chain": lambda g: 2.0 * g.chain(BOX),
    "their chain": lambda g: BOX.chain(g),
    "their product": lambda g: BOX * g,
    "their wrapper": lambda g: pyproximal.Orthogonal(2.0 * g, pylops.Flip(6)),
}


@pytest.mark.parametrize("name", ALGEBRA)
def test_the_algebra_is_pyproximals(name):
    ours = ALGEBRA[name](proxhost.Operator(one_norm, convex=True))
    their_norm = pyproximal.L1()
    # `a * b` is `b.chain(a)`, as their `__rmul__` has it.
    theirs = their_norm.chain(BOX) if name == "their product" else ALGEBRA[name](their_norm)
    for copied in ours, copy.deepcopy(ours), pickle.loads(pickle.dumps(ours)):
        assert_allclose(copied.prox(V, 0.3), theirs.prox(V, 0.3), atol=1e-7)
    assert_allclose(ours.proxdual(V, 0.3), theirs.proxdual(V, 0.3), atol=1e-7)


def test_it_has_all_that_is_public_in_their_class():
    names = [name for name, _ in inspect.getmembers(pyproximal.ProxOperator()) if name[0] != "_"]
    operator = proxhost.Operator(one_norm)
    for ours in operator, 2 * operator, operator.H, operator.chain(BOX):
        assert [name for name in names if not hasattr(ours, name)] == []


def test_values_and_gradients_follow_the_algebra():
    f = proxhost.Operator(one_norm, convex=True)
    g, x = V + np.float64(3) * f.precomposition(-2, 1) * 2, V[::-1]
    assert g(x) == pytest.approx(6 * np.abs(1 - 2 * x).sum() + V @ x)
    assert_allclose(g.grad(x), V - 12 * np.sign(1 - 2 * x))
    assert (f.chain(BOX)([0.5, -1]), (f * BOX)([0.5, -2])) == (1.5, np.inf)
    assert_allclose(f.chain(pyproximal.L2()).grad(x), np.sign(x) + x)
    assert_allclose((f * BOX).prox([9, -9], 0.25), [0.75, -0.75])
    assert f.H.H is f and not f.H.hasgrad and np.isnan(f.H(x))
    assert_allclose(f.H.grad(x), soft_threshold(x, 1), atol=1e-7)


def test_the_algebra_takes_trees_and_complex_arrays():
    def f(x):
        return abs(x["z"]) + abs(x["t"]), {"z": x["z"] / abs(x["z"]), "t": np.sign(x["t"])}

    shifted = proxhost.Operator(f, convex=True).precomposition(1, 1)
    x = (2 * shifted - {"z": 2j, "t": 2}).prox({"z": 2 + 3j, "t": 4}, 0.5)
    assert x == pytest.approx({"z": 1.4 + 3.2j, "t": 4}, abs=1e-6)


def test_complex_data_get_the_prox_of_their_one_norm():
    operator = proxhost.Operator(lambda z: (np.abs(z).sum(), np.exp(1j * np.angle(z))), convex=True)
    data = pyproximal.L2(b=V[:3] + 1j * V[3:])
    ours, theirs = (
        primal.ADMM(data, g, np.zeros(3, complex), 1.0, niter=6) for g in (operator, NORMS["L1"][1])
    )
    assert_allclose(ours, theirs, atol=1e-5)


@pytest.mark.parametrize(
    ("use", "kind", "words"),
    [
        (lambda f: -1 * f, ValueError, "sigma must be finite and above 0"),
        (lambda f: V * f, ValueError, "sigma must be one number"),
        (lambda f: f.precomposition(0, 1), ValueError, "a must be finite and not 0"),
        (lambda f: f.precomposition(1, V[:2]).prox(V, 1), ValueError, r"b of shape \(2,\)"),
        (lambda f: f + BOX, TypeError, "the prox of a sum"),
        (lambda f: f - f, TypeError, "the prox of a difference"),
        (lambda f: (f + 1).prox(V, 1), ValueError, r"v has shape \(\)"),
        (lambda f: f + V * np.inf, ValueError, r"v\[0\] is inf"),
        (lambda f: f.chain(V), TypeError, "g must be a proximal operator"),
        (lambda f: (2 * f).prox(V, -1), ValueError, "tau must be .* not -1"),
        (lambda f: f.H.prox(V, np.ones(6)), ValueError, "tau must"),
    ],
)
def test_wrong_algebra_is_named(use, kind, words):
    with pytest.raises(kind, match=words):
        use(proxhost.Operator(one_norm))
