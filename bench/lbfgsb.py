"""The yardstick: scipy's L-BFGS-B alone on every instance of a suite, in one plain loop."""

from __future__ import annotations

import contextlib
import sys
import tomllib
from pathlib import Path

import numpy as np
from scipy.optimize import minimize

from families import FAMILIES, Answer, Instance, Vector


class BudgetSpentError(Exception):
    pass


def solve(instance: Instance, budget: int) -> list[float]:
    """Every value of F that the solver saw."""
    values: list[float] = []

    def objective(x: Vector) -> Answer:
        if len(values) > budget:
            raise BudgetSpentError
        f, g = instance.function(x)
        offset = x - instance.center
        values.append(f + instance.r / 2 * offset @ offset)
        return values[-1], g + instance.r * offset

    # Like the stock solvers, it goes on until the budget or rounding ends the run.
    options = {"ftol": 0, "gtol": 0}
    with contextlib.suppress(BudgetSpentError):
        minimize(objective, instance.center, jac=True, method="L-BFGS-B", options=options)
    return values


def main(suite_file: Path) -> None:
    suite = tomllib.loads(suite_file.read_text())
    rng = np.random.default_rng(suite["seed"])
    runs = [
        solve(FAMILIES[case["family"]](rng, **case["params"]), suite["budget"])
        for case in suite["case"]
        for _ in range(suite["instances"])
    ]
    print(f"{len(runs)} runs, {sum(map(len, runs))} calls")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
