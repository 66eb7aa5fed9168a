"""`separable=True` at a million entries, against closed forms. Prints a case, or their names."""

from __future__ import annotations

import json
import math
import resource
import sys
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from tables import Row, verdict

import proxhost

Vector = NDArray[np.float64]
N = 1_000_000


class Case(NamedTuple):
    function: Callable[[Vector], tuple[float, Vector]]
    prox: Callable[[Vector, Vector], Vector]
    lower: float | None = None


def shrink(center: Vector, tau: Vector) -> Vector:
    return center - np.clip(center, -tau, tau)


def huber(x: Vector) -> tuple[float, Vector]:
    slope = np.clip(x, -1, 1)
    return float(slope @ (x - slope / 2)), slope


def entropy(x: Vector) -> tuple[float, Vector]:
    slope = np.log(x)
    return float(x @ (slope - 1)), slope


def prox_of_entropy(center: Vector, tau: Vector) -> Vector:
    # It is imported late, to stay out of the memory that is measured.
    from scipy.special import wrightomega

    solution: Vector = tau * wrightomega(center / tau - np.log(tau))
    return solution


CASES = {
    "1-norm": Case(lambda x: (np.abs(x).sum(), np.sign(x)), shrink),
    "elastic net": Case(
        lambda x: (np.abs(x).sum() + x @ x / 2, np.sign(x) + x),
        lambda center, tau: shrink(center, tau) / (1 + tau),
    ),
    "Huber's loss": Case(huber, lambda c, tau: c - tau * np.clip(c / (1 + tau), -1, 1)),
    "entropy": Case(entropy, prox_of_entropy, lower=0),
}


def measure(name: str) -> Row:
    case, random = CASES[name], np.random.default_rng(1)
    center, tau = random.normal(0, 2, N), random.uniform(0.5, 2, N)
    bounds = None if case.lower is None else (case.lower, None)
    started = time.perf_counter()
    with np.errstate(divide="ignore", invalid="ignore"):
        result = proxhost.prox(case.function, center, 1 / tau, bounds=bounds, separable=True)
    seconds = time.perf_counter() - started
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
    exact = case.prox(center, tau)
    error, size = (float(np.linalg.norm(it)) for it in (result.x - exact, exact))
    bound = math.inf if result.error_bound is None else result.error_bound
    proved = -math.log10(bound / size)
    is_right = result.success and error <= bound and np.array_equal(result.x == 0, exact == 0)
    is_met = is_right and proved >= 12 and result.nfev <= 70 and megabytes < 300
    figures = f"{proved:.1f}", str(result.nfev), f"{megabytes:.0f}", f"{seconds:.1f}"
    return name, *figures, verdict(is_met)


if __name__ == "__main__":
    print(json.dumps(measure(sys.argv[1]) if sys.argv[1:] else list(CASES)))
