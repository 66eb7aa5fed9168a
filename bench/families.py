"""The paper's four families in plain numpy, as someone without proxhost would write them.

Instances have the stock families' sizes and distributions, but numpy's random numbers.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

Vector = Any
Answer = tuple[float, Vector]


class Instance(NamedTuple):
    function: Callable[[Vector], Answer]
    center: Vector
    r: float


def maxquad(rng: np.random.Generator, n: int, nf: int, nf_act: int) -> Instance:
    upper = np.triu(rng.uniform(-10, 10, (nf, n, n)))
    a = upper + np.triu(upper, 1).transpose(0, 2, 1)
    b = rng.uniform(-10, 10, (nf, n))
    c = np.r_[np.full(nf_act, 10.0), rng.uniform(-10, 10, nf - nf_act)]
    r = 12 * float(abs(np.linalg.eigvalsh(a)).max()) + 1
    weights = rng.random(nf_act)
    # One product with all the rows is numpy's fastest form.
    rows = a.reshape(nf * n, n)

    def function(x: Vector) -> Answer:
        ax = (rows @ x).reshape(nf, n)
        values = (ax + b) @ x + c
        top = values.argmax()
        return values[top], 2 * ax[top] + b[top]

    return Instance(function, weights @ b[:nf_act] / (weights.sum() * r), r)


def polynomial(rng: np.random.Generator, n: int, degree: int, r: float, center: str) -> Instance:
    coefficients = np.c_[rng.uniform(-1, 0, (n, degree - 1)), np.ones(n)]
    slopes = coefficients * np.arange(1, degree + 1)

    def function(x: Vector) -> Answer:
        powers = np.vander(abs(x), degree + 1, increasing=True)
        slope = (slopes * powers[:, :-1]).sum(axis=1)
        return (coefficients * powers[:, 1:]).sum(), np.where(x < 0, -slope, slope)

    return Instance(function, np.full(n, float(center == "ones")), r)


def spike(_: np.random.Generator, n: int, r: float) -> Instance:
    def function(x: Vector) -> Answer:
        length = np.linalg.norm(x)
        return (np.sqrt(length), x / (2 * length**1.5)) if length else (0.0, 0 * x)

    return Instance(function, np.eye(n)[0], r)


def waterfalls(rng: np.random.Generator, n: int, r: float) -> Instance:
    def function(x: Vector) -> Answer:
        top = 2.0 ** np.ceil(np.log2(np.where(x > 0, x, 1)))
        values = np.where(x > 0, top - 2 * (x - top) ** 2 / top, x * x)
        return values.sum(), np.where(x > 0, 4 * (top - x) / top, 2 * x)

    return Instance(function, 1 + rng.uniform(-1e-4, 1e-4, n), r)


FAMILIES: dict[str, Callable[..., Instance]] = {
    family.__name__: family for family in (maxquad, polynomial, spike, waterfalls)
}
