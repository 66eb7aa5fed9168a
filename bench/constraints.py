"""The solvers that take constraints, against SLSQP and against penalties."""

from __future__ import annotations

import sys
from statistics import fmean

from tables import Blocks, Row, Table

from host import ONE_THREAD, REPOSITORY, Host

DIRECT = "mosaic", "scipy-slsqp", "bfgs-sqp"
# A penalty leaves the bounds in place, so these must take bounds.
PENALISED = "mosaic", "pbun", "n2fc1"
WEIGHTS = "10", "1e3", "1e7"
# The gap digits of a run that the reports count as solved.
SOLVED = 4


def label(solver: str, weight: str) -> str:
    return f"{solver}-{weight}"


def constraints(host: Host) -> Blocks:
    entries = [f"name = '{solver}'" for solver in DIRECT] + [
        f"name = '{solver}'\nlabel = '{label(solver, weight)}'\npenalty = {weight}"
        for weight in WEIGHTS
        for solver in PENALISED
    ]
    suite = host.scratch / "suite.toml"
    stock = (REPOSITORY / "host/suites/constrained.toml").read_text()
    suite.write_text("\n[[solver]]\n".join([stock, *entries]))
    plugins = f"--plugins={REPOSITORY / 'examples/scipy'}"
    environment = ONE_THREAD | {"PROXHOST_PYTHON": sys.executable}
    cases = host.case_means(f"--suite={suite}", plugins, environment=environment)
    runs = host.runs()

    def digits(solver: str) -> float:
        return fmean(scores[solver] for scores in cases.values())

    def row(name: str, solver: str) -> Row:
        own = [run for run in runs if run["solver"] == solver]
        feasible = sum(float(it["violation"] or "inf") <= float(it["feasibility"]) for it in own)
        solved = sum(float(it["gap_digits"] or 0) >= SOLVED for it in own)
        return name, f"{digits(solver):.2f}", str(feasible), str(solved)

    rows = [row(f"`{solver}`", solver) for solver in DIRECT]
    for weight in WEIGHTS:
        _, best = max((digits(label(solver, weight)), solver) for solver in PENALISED)
        rows.append(row(f"`{best}`, penalty {weight}", label(best, weight)))
    own = [run for run in runs if run["solver"] == "mosaic"]
    known = sum(bool(run["gap_digits"]) for run in own)
    header = "solver", "anytime digits", f"feasible, of {len(own)}", f"solved, of {known}"
    yield Table("solvers", "The suite constrained", header, rows)
