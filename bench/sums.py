"""What dbun gains from the parts of a sum, and what they cost it."""

from __future__ import annotations

import json
import math
from typing import Any

from tables import Blocks, Table, verdict

from host import PATIENT, Cost, Host, cost_of

GAP = 1e-6
# min F is a bound that is proved so closely, relative to F.
REFERENCE_GAP = 1e-9
GROWING = {"commitment": 48, "flow": 400, "expansion": 60, "project": 60}
GROWTH_PARTS = 100, 1000, 10_000
GROWTH_CALLS = 20
LARGE = 4000, 200
# A slow run should show as a miss, and not hold up the benchmark.
# The host checks the memory, since the peak of `solve` itself leaves out the run's process.
LARGE_LIMITS = "--timeout=90", "--memory-limit=1000M"
GROWTH_TIMEOUT = "--timeout=30"


def parameters(problem: str, n: int | str, k: int | str) -> list[str]:
    return [f"--param=problem={problem}", f"--param=n={n}", f"--param=k={k}"]


def solve(host: Host, *arguments: str) -> tuple[dict[str, Any], Cost]:
    command = "solve", "--family=sums", "--solver=dbun", "--json"
    cost = cost_of([host.binary, *command, *arguments], may_fail=True)
    return json.loads(cost.stdout), cost


def least_value(host: Host, run: dict[str, str]) -> float:
    """A proved bound, so that no solver is measured against its own last point."""
    case = parameters(*run["case"].removeprefix("sums-").rsplit("-", 2))
    instance = f"--instance={run['instance']}"
    result, _ = solve(host, *case, instance, f"--gap-rtol={REFERENCE_GAP}", PATIENT)
    if result["status"] != "converged":
        print(f"{run['case']}, instance {run['instance']}: no proof, so all miss")
        return math.nan
    return float(result["lower_bound"])


def calls_to_gap(run: dict[str, str], trace: dict[str, Any], least: float) -> float:
    """As `gap_digits` counts, which has another yardstick under constraints. A miss is infinite."""
    scale = 1 + abs(least) if run["feasibility"] else float(run["objective_start"]) - least
    violations = trace.get("violation") or [0] * len(trace["calls"])
    for call, value, violation in zip(
        trace["calls"], trace["objective_best"], violations, strict=True
    ):
        if value - least <= GAP * scale and violation <= float(run["feasibility"] or 0):
            return float(call)
    return math.inf


def calls(host: Host) -> Table:
    host.run("--suite", "sums", "--solvers", "dbun,mosaic", "--jobs", "2", PATIENT)
    traces = json.loads(cost_of([host.binary, "report", "--json", host.out]).stdout)["traces"]
    runs = host.runs()
    least = {
        (it["case"], it["instance"]): least_value(host, it) for it in runs if it["solver"] == "dbun"
    }
    counts = [
        calls_to_gap(run, trace, least[run["case"], run["instance"]])
        for run, trace in zip(runs, traces, strict=True)
    ]

    def mean(case: str, solver: str) -> tuple[float, bool]:
        """With a miss counted as the budget, and whether there was one."""
        own = [
            (count, float(run["budget"]))
            for run, count in zip(runs, counts, strict=True)
            if (run["case"], run["solver"]) == (case, solver)
        ]
        return sum(min(it) for it in own) / len(own), max(own)[0] == math.inf

    rows = []
    for case in dict.fromkeys(run["case"] for run in runs):
        (ours, we_missed), (theirs, they_missed) = mean(case, "dbun"), mean(case, "mosaic")
        means = f"{ours:.1f}{'+' * we_missed}", f"{theirs:.1f}{'+' * they_missed}"
        is_met = 4 * ours <= theirs and not we_missed
        name = f"`{case.removeprefix('sums-')}`"
        rows.append((name, *means, f"{ours / theirs:.2f}: {verdict(is_met)}"))
    title = "The mean calls to 6 digits of the gap on the suite sums. The target is a ratio of 0.25"
    return Table("calls", title, ("case", "`dbun`", "`mosaic`", "ratio"), rows)


def large_flows(host: Host) -> Table:
    rows = []
    for problem in "flow", "grid-flow":
        result, cost = solve(host, *parameters(problem, *LARGE), f"--gap-rtol={GAP}", *LARGE_LIMITS)
        is_met = result["status"] == "converged" and result["calls"] <= 40
        is_met = is_met and cost.seconds <= 60
        figure = f"{result['calls']} calls and {cost.seconds:.0f} s"
        rows.append((f"`{problem}`", f"`{result['status']}` after {figure}", verdict(is_met)))
    title = "A proved gap of 1e-6 with 4,000 arcs and 200 goods, within 40 calls, 60 s and 1 GB"
    return Table("large", title, ("problem", "result", "target"), rows)


def growth(host: Host) -> Table:
    def milliseconds(problem: str, n: int, parts: int) -> str:
        case = "--families=sums", *parameters(problem, n, parts - 1), "--instances=1"
        host.run(*case, "--solvers=dbun", f"--budget={GROWTH_CALLS}", GROWTH_TIMEOUT, may_fail=True)
        (run,) = host.runs()
        time = 1e3 * float(run["solver_seconds"]) / max(int(run["calls"]), 1)
        cut = f" ({run['calls']} calls)" if int(run["calls"]) < GROWTH_CALLS else ""
        return f"{time:,.{1 if time < 100 else 0}f}{cut}"

    rows = [
        (f"`{problem}`", str(n), *(milliseconds(problem, n, parts) for parts in GROWTH_PARTS))
        for problem, n in GROWING.items()
    ]
    header = "problem", "N", *(f"{parts:,} parts" for parts in GROWTH_PARTS)
    title = f"dbun's own milliseconds for a call, over {GROWTH_CALLS} calls"
    return Table("growth", title, header, rows)


def sums(host: Host) -> Blocks:
    for measure in calls, large_flows, growth:
        yield measure(host)
