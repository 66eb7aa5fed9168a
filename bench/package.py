"""The Python package beside scipy's minimisers, on the gallery's functions."""

from __future__ import annotations

import json
import math
import sys
import time
from collections.abc import Callable
from functools import partial
from statistics import median

import numpy as np
from gallery import FUNCTIONS, Answer, Function, Problem, Vector
from scipy.optimize import minimize

import proxhost

N = 10
BUDGET = 1000
INSTANCES = 10


class Meter:
    """The user's function, with its calls and the CPU time that they took."""

    def __init__(self) -> None:
        self.calls = 0
        self.seconds = 0.0

    def around(self, function: Function) -> Function:
        def metered(x: Vector) -> Answer:
            started = time.thread_time()
            answer = function(x)
            self.seconds += time.thread_time() - started
            self.calls += 1
            return answer

        return metered


def objective(problem: Problem, x: Vector) -> Answer:
    f, g = problem["function"](x)
    r, offset = problem["prox_parameter"], x - problem["center"]
    return f + r / 2 * offset @ offset, g + r * offset


def by_prox(problem: Problem, meter: Meter) -> Vector:
    f, r = meter.around(problem["function"]), problem["prox_parameter"]
    # The gallery's claim is about F. It is true of f as well, but for this one.
    is_convex = problem.get("convex", False) and problem["name"] != "phase"
    return proxhost.prox(f, problem["center"], r, convex=is_convex, budget=BUDGET).x


def by_scipy(method: str, options: dict[str, float], problem: Problem, meter: Meter) -> Vector:
    """The proximal term counts as the user's work."""

    def within_budget(x: Vector) -> None:
        if meter.calls > BUDGET:
            raise StopIteration

    fun, start = meter.around(partial(objective, problem)), problem["center"]
    return minimize(fun, start, jac=True, method=method, callback=within_budget, options=options).x


def by_differences(problem: Problem, meter: Meter) -> Vector:
    fun = meter.around(partial(objective, problem))
    start, options = problem["center"], {"maxfev": 5 * BUDGET}
    return minimize(lambda x: fun(x)[0], start, method=proxhost.scipy_method, options=options).x


# With no tolerance, scipy's too go on until rounding or the budget ends the run.
SOLVERS: dict[str, Callable[[Problem, Meter], Vector]] = {
    "prox": by_prox,
    "BFGS": partial(by_scipy, "BFGS", {"gtol": 0}),
    "L-BFGS-B": partial(by_scipy, "L-BFGS-B", {"gtol": 0, "ftol": 0}),
    "differences": by_differences,
}


def instances(name: str) -> list[Problem]:
    draws = (FUNCTIONS[name](np.random.default_rng(seed), N) for seed in range(INSTANCES))
    return [{**problem, "name": name} for problem in draws]


def digits(problem: Problem, x: Vector) -> float:
    """Of the solution, or where only the optimal value is known, of the gap."""
    if "solution" in problem:
        left, whole = (np.linalg.norm(y - problem["solution"]) for y in (x, problem["center"]))
    else:
        optimum = problem["optimal_value"]
        left, whole = (objective(problem, y)[0] - optimum for y in (x, problem["center"]))
    return -math.log10(max(float(left / whole), 1e-16))


def seconds_outside(solver: str) -> float:
    """For each call, over all the instances."""
    calls, seconds = 0, 0.0
    for problem in (problem for name in FUNCTIONS for problem in instances(name)):
        meter, started = Meter(), time.thread_time()
        SOLVERS[solver](problem, meter)
        seconds += time.thread_time() - started - meter.seconds
        calls += meter.calls
    return seconds / calls


def table() -> list[list[str]]:
    """Each cell has the median digits, and the median calls."""
    rows = [["function", *SOLVERS]]
    for name in FUNCTIONS:
        rows.append([f"`{name}`"])
        for solve in SOLVERS.values():
            runs = [(problem, Meter()) for problem in instances(name)]
            accuracy = median(digits(problem, solve(problem, meter)) for problem, meter in runs)
            rows[-1].append(f"{accuracy:.1f} ({median(meter.calls for _, meter in runs):,.0f})")
    return rows


if __name__ == "__main__":
    if len(sys.argv) > 1:
        print(seconds_outside(sys.argv[1]))
    else:
        print(json.dumps(table()))
