"""Sums and primal solutions, against HiGHS and closed forms."""

import re
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from closed_forms import soft_threshold
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.optimize import linprog

import proxhost

CENTER = np.array([3.0, -2.0, 0.25])
BY_PARTS = {"parts": 3, "convex": True}


def magnitudes(x):
    return np.abs(x).ravel(), np.diag(np.sign(x).ravel())


def with_signs(x):
    return *magnitudes(x), np.sign(x)


def summed(x):
    return sum(np.abs(x).tolist()), np.sign(x)


def same_run(a, b):
    return (a.x.tolist(), a.nfev, a.message) == (b.x.tolist(), b.nfev, b.message)


class Assignment:
    """Each job goes to one of the machines that can do it. Their capacities are relaxed."""

    def __init__(self, machines=12, jobs=60):
        rng = np.random.default_rng(0)
        self.choices = [rng.choice(machines, rng.integers(3, 7), False) for _ in range(jobs)]
        self.loads = [rng.uniform(1, 100, it.size) for it in self.choices]
        self.costs = [111 - load + rng.uniform(-10, 10, load.size) for load in self.loads]
        self.capacities = np.full(machines, 40.0 * jobs / machines)
        places = np.concatenate(self.choices), np.arange(sum(map(len, self.choices)))
        self.matrix = sparse.csr_array((np.concatenate(self.loads), places))

    def optimum(self):
        once = sparse.block_diag([np.ones((1, it.size)) for it in self.choices])
        costs, ones = np.concatenate(self.costs), np.ones(once.shape[0])
        return linprog(costs, self.matrix, self.capacities, once, ones).fun

    def parts(self, prices):
        values, rows, picks = [], np.zeros((len(self.choices) + 1, prices.size)), []
        for row, choices, loads, costs in zip(rows, self.choices, self.loads, self.costs):
            charged = costs + prices[choices] * loads
            best = charged.argmin()
            values.append(-charged[best])
            row[choices[best]] = -loads[best]
            picks.append(np.arange(choices.size) == best)
        rows[-1] = self.capacities
        return [*values, prices @ self.capacities], sparse.csr_array(rows), [*picks, []]

    def whole(self, prices):
        values, rows, picks = self.parts(prices)
        return sum(values), rows.sum(axis=0), np.concatenate(picks)


@pytest.mark.parametrize("solver", ["dbun", "mosaic"])
@pytest.mark.parametrize("parts", [61, None])
def test_the_primal_of_a_solved_dual_solves_the_linear_program(solver, parts):
    problem = Assignment()
    settings = {"convex": True, "bounds": (0, None), "gap_rtol": 1e-7, "solver": solver}
    f = problem.parts if parts else problem.whole
    result = proxhost.minimize(f, np.zeros(12), parts=parts, primal=True, **settings)
    optimum, rounding = problem.optimum(), 1e-8
    assert result.success and result.lower_bound - rounding <= -optimum <= result.fun + rounding
    plan = np.concatenate(result.primal) if parts else result.primal
    assert np.all(problem.matrix @ plan <= problem.capacities * (1 + 1e-6))
    assert abs(np.concatenate(problem.costs) @ plan - optimum) <= result.gap + rounding
    if parts:
        assert list(map(len, result.primal)) == [*map(len, problem.choices), 0]
        assert_allclose([it.sum() for it in result.primal[:-1]], 1)


@pytest.mark.parametrize("solver", ["dbun", "mosaic"])
def test_a_stacked_primal_comes_back_stacked(solver):
    def f(x):
        return *magnitudes(x), np.sign(x)[:, None, None] * np.ones((2, 4))

    result = proxhost.prox(f, CENTER, 2, solver=solver, primal=True, gap_atol=1e-12, **BY_PARTS)
    assert result.primal.shape == (3, 2, 4)
    assert_allclose(result.primal[:, 1, 3], [1, -1, 0.5], atol=1e-5)


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_matrix, sparse.coo_array, list])
def test_subgradients_may_be_dense_or_sparse(form):
    def f(x):
        return np.abs(x), form(magnitudes(x)[1])

    result = proxhost.prox(f, CENTER, 2, **BY_PARTS)
    assert same_run(result, proxhost.prox(magnitudes, CENTER, 2, **BY_PARTS))
    assert_allclose(result.x, soft_threshold(CENTER, 0.5), atol=1e-6)
    operator = proxhost.Operator(f, **BY_PARTS)
    assert operator(CENTER) == 5.25
    assert_array_equal(operator.grad(CENTER), [1, -1, 1])


def test_sparse_subgradients_stay_sparse():
    # As a dense array they would take 320 GB.
    def f(x):
        return np.abs(x), sparse.diags(np.sign(x))

    result = proxhost.prox(f, np.full(200_000, 3.0), 2, parts=200_000, solver="bfgs", budget=2)
    assert result.fun < 600_000


def test_the_solver_follows_the_structure():
    def run(f=magnitudes, **settings):
        return proxhost.prox(f, CENTER, 2, **settings)

    rows = {"bounds": (-1, None), "linear": ([1, 1, 1], 2, None), **BY_PARTS}
    assert same_run(run(**rows), run(solver="dbun", **rows))
    assert not same_run(run(**rows), run(solver="mosaic", **rows))
    for settings in [
        {},
        {"weak_convexity": 1},
        {"convex": True, "inequalities": lambda x: (x @ x - 4, 2 * x)},
        {"convex": True, "options": {"planes": 5}},
    ]:
        assert same_run(run(parts=3, **settings), run(summed, solver="mosaic", **settings))


@pytest.mark.parametrize("solver", ["dbun", "mosaic"])
def test_an_operator_gives_the_primal_of_each_proximal_point(solver):
    settings = {"solver": solver, "primal": True, "gap_atol": 1e-12, **BY_PARTS}
    operator = proxhost.Operator(with_signs, **settings)
    for center in CENTER, CENTER, -0.9 * CENTER:
        assert_allclose(operator.prox(center, 0.5), soft_threshold(center, 0.5), atol=1e-5)
        assert_allclose(operator.result.primal, np.clip(2 * center, -1, 1), atol=1e-5)


@pytest.mark.parametrize(
    ("place", "wrong", "words"),
    [
        (0, np.ones(4), "4 values, but `parts` is 3"),
        (0, 1.0, "1 values, but `parts` is 3"),
        (1, np.ones(3), r"shape \(3,\), but `parts` is 3"),
        (1, sparse.eye(3, 4), r"shape \(3, 4\), but `parts` is 3, and x has shape \(3,\)"),
        (1, sparse.csr_matrix(([1.0], [7], [0, 0, 1, 1]), (3, 3)), "part 1,.* column 7"),
        (2, np.ones(2), "2 primals, but `parts` is 3"),
        (2, [1, [1, 2], 1], r"primal of part 1 had shape \(\) at first, and now \(2,\)"),
    ],
)
def test_a_wrong_answer_is_named_and_keeps_the_best_point(place, wrong, words):
    points = []

    def f(x):
        points.append(x)
        answer = list(with_signs(x))
        answer[place] = wrong if len(points) == 3 else answer[place]
        return answer

    with pytest.raises(ValueError, match=words) as caught:
        proxhost.prox(f, CENTER, 2, primal=True, **BY_PARTS)
    best = min(points[:2], key=lambda x: np.abs(x).sum() + ((x - CENTER) ** 2).sum())
    assert_array_equal(caught.value.proxhost_result.x, best)


def test_wrong_settings_are_named():
    for parts, words in [(0, "parts must be at least 1"), (10**7, "`parts` must be at most")]:
        with pytest.raises(ValueError, match=words):
            proxhost.prox(magnitudes, CENTER, 2, parts=parts)
    with pytest.raises(TypeError, match="subgradients and their primals"):
        proxhost.prox(magnitudes, CENTER, 2, primal=True, **BY_PARTS)
    with pytest.warns(RuntimeWarning, match="no `primal`, since that takes `convex`"):
        assert proxhost.prox(with_signs, CENTER, 2, parts=3, primal=True).primal is None


def test_a_part_that_refutes_convexity_is_named():
    # The sum is convex.
    def f(x):
        return [3 * x @ x, np.abs(x).sum(), -x @ x], [6 * x, np.sign(x), -2 * x]

    result = proxhost.minimize(f, CENTER, gap_atol=1e-6, **BY_PARTS)
    assert not result.success and result.lower_bound is None
    assert "part 2" in result.message


LONG_RUN = """
import re, sys, numpy as np, proxhost
weights = np.arange(1.0, 5.0)
def f(x):
    return weights * x**4, np.diag(4 * weights * x**3), np.ones((4, 25_000))
def peak():
    return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
before = peak()
settings = {"parts": 4, "primal": True, "convex": True, "solver": sys.argv[1]}
# Without a gap to prove, mosaic is soon done.
settings["gap_atol"] = 1e-100 if sys.argv[1] == "mosaic" else None
print(proxhost.minimize(f, 1e30 * weights, **settings).nfev, (peak() - before) / 800)
"""


@pytest.mark.parametrize("solver", ["dbun", "mosaic"])
def test_only_the_primals_of_the_bundle_are_held(solver):
    printed = subprocess.check_output([sys.executable, "-c", LONG_RUN, solver])
    calls, calls_held = map(float, printed.split())
    assert calls_held < calls / 3


def test_a_family_has_parts():
    def problem(params, seed):
        return {"function": magnitudes, "center": CENTER, "prox_parameter": 2.0, **BY_PARTS}

    results = proxhost.benchmark(["dbun", "mosaic"], {"l1": problem}, instances=1, score="gap")
    assert [run["status"] for run in results.runs] == ["converged"] * 2
    assert_allclose([run["objective_best"] for run in results.runs], 4.5625)


def test_the_example_plans_within_a_percent_of_its_bound_and_plots_it(capsys):
    example = Path(__file__).parents[2] / "examples/unit_commitment.py"
    runpy.run_path(str(example), run_name="__main__")
    printed = capsys.readouterr().out
    bound, cost = map(float, re.findall(r"(?:than|costs) (\d+)", printed))
    assert "the gap is within the tolerance" in printed and bound <= cost <= 1.01 * bound
    assert "<svg" in Path("unit_commitment.svg").read_text()
