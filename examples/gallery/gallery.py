"""Functions from statistics and signal processing, each with its exact optimum."""

from __future__ import annotations

from typing import Any, Callable, Dict, Tuple

import numpy as np

Vector = Any
Answer = Tuple[float, Vector]
Function = Callable[[Vector], Answer]
Problem = Dict[str, Any]


def sign(v: Vector) -> Vector:
    return np.where(v >= 0, 1.0, -1.0)


def planted(function: Function, solution: Vector, subgradient: Vector, r: float) -> Problem:
    """The convex problem whose center makes `subgradient` prove that `solution` is optimal."""
    return {
        "function": function,
        "center": solution + subgradient / r,
        "prox_parameter": r,
        "solution": solution,
        "optimal_value": function(solution)[0] + subgradient @ subgradient / (2 * r),
        "convex": True,
    }


def residuals(rng: Any, count: int, zeros: int) -> tuple[Vector, Vector]:
    """Random numbers, of which the first are zero, and a subgradient of their 1-norm."""
    values = np.r_[np.zeros(zeros), rng.normal(size=count - zeros)]
    return values, np.where(values == 0, rng.uniform(-1, 1, count), sign(values))


def deviations(rng: Any, matrix: Vector, zeros: int) -> Problem:
    """|Ax - b|_1, with `zeros` residuals vanishing at the solution."""
    solution = rng.normal(size=matrix.shape[1])
    values, signs = residuals(rng, len(matrix), zeros)
    target = matrix @ solution - values

    def function(x: Vector) -> Answer:
        residual = matrix @ x - target
        return abs(residual).sum(), matrix.T @ sign(residual)

    return planted(function, solution, matrix.T @ signs, 1.0)


def regression(rng: Any, n: int) -> Problem:
    return deviations(rng, rng.normal(size=(3 * n, n)) / np.sqrt(n), n // 2)


def variation(rng: Any, n: int) -> Problem:
    return deviations(rng, rng.permutation(np.diff(np.eye(n), axis=0)), n // 2)


def lasso(rng: Any, n: int) -> Problem:
    matrix, target = 2 * rng.normal(size=(2 * n, n)) / np.sqrt(n), rng.normal(size=2 * n)
    solution, signs = residuals(rng, n, n // 3)

    def function(x: Vector) -> Answer:
        residual = matrix @ x - target
        return residual @ residual / 2 + abs(x).sum(), matrix.T @ residual + sign(x)

    return planted(function, solution, matrix.T @ (matrix @ solution - target) + signs, 1.0)


def eigenvalue(rng: Any, n: int) -> Problem:
    """The largest eigenvalue of an affine 10 by 10 matrix. It is triple at the solution."""
    basis = rng.normal(size=(n, 10, 10)) / np.sqrt(10)
    basis += basis.transpose(0, 2, 1)
    solution, root = rng.normal(size=n), rng.normal(size=(3, 5))
    spectrum, density = np.r_[0, 0, 0, -rng.uniform(0.5, 3, 7)], root @ root.T / (root**2).sum()

    def function(x: Vector) -> Answer:
        values, vectors = np.linalg.eigh(np.diag(spectrum) + np.tensordot(x - solution, basis, 1))
        return values[-1], basis @ vectors[:, -1] @ vectors[:, -1]

    return planted(function, solution, np.tensordot(basis[:, :3, :3], density), 1.0)


def phase(rng: Any, n: int) -> Problem:
    """Robust phase retrieval: the mean of |(a'x)^2 - b|. R is large enough to make F convex."""
    matrix, solution = rng.normal(size=(3 * n, n)), rng.normal(size=n)
    values, signs = residuals(rng, 3 * n, n // 3)
    target = (matrix @ solution) ** 2 - values

    def slope(x: Vector, signs: Vector) -> Vector:
        return 2 * matrix.T @ (signs * (matrix @ x)) / len(matrix)

    def function(x: Vector) -> Answer:
        residual = (matrix @ x) ** 2 - target
        return abs(residual).mean(), slope(x, sign(residual))

    r = 3 * float(np.linalg.norm(matrix, 2)) ** 2 / len(matrix)
    return planted(function, solution, slope(solution, signs), r)


def logarithm(rng: Any, n: int) -> Problem:
    """The sparsity penalty sum of log(1 + 4|x|), whose F has many local minima."""
    center, r = 1.5 * rng.normal(size=n), 0.5
    # Each coordinate is best at zero, or at the larger root of a quadratic.
    size = abs(center)
    root = (4 * size - 1 + np.sqrt(np.maximum((4 * size + 1) ** 2 - 64 / r, 0))) / 8
    at_zero, at_root = (np.log1p(4 * t) + r / 2 * (t - size) ** 2 for t in (0, np.maximum(root, 0)))
    return {
        "function": lambda x: (np.log1p(4 * abs(x)).sum(), 4 * sign(x) / (1 + 4 * abs(x))),
        "center": center,
        "prox_parameter": r,
        "optimal_value": np.minimum(at_zero, at_root).sum(),
    }


def sphere(rng: Any, n: int) -> Problem:
    """5 | |x|^2 - 1 | + x_1 with R = 0: a steep valley, whose floor is a curved kink."""
    axis = np.eye(n)[0]
    return {
        "function": lambda x: (5 * abs(x @ x - 1) + x[0], 10 * sign(x @ x - 1) * x + axis),
        "center": rng.normal(size=n),
        "prox_parameter": 0.0,
        "solution": -axis,
        "optimal_value": -1.0,
    }


FUNCTIONS = {
    f.__name__: f for f in (regression, variation, lasso, eigenvalue, phase, logarithm, sphere)
}
VERSION = "1.0.0"
PARAMETERS = {
    "function": {"default": "lasso", "allowed": "|".join(FUNCTIONS), "in_case_name": True},
    "n": {"default": 10, "allowed": "[2, 1000]", "in_case_name": True},
}


def problem(params: dict[str, Any], seed: int) -> Problem:
    return FUNCTIONS[params["function"]](np.random.default_rng(seed), params["n"])
