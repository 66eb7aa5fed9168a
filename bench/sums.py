"""What dbun gains from the parts of a sum, and what they cost it."""

from __future__ import annotations

import json
import math
from typing import Any

from verdict import show

from host import Cost, Host, cost_of

GAP = 1e-6
# min F is a bound that is proved so closely, relative to F.
REFERENCE_GAP = 1e-9
GROWING = {"commitment": 48, "flow": 400, "expansion": 60, "project": 60}
GROWTH_CALLS = 20
# A slow run should show as a miss, and not end the benchmark.
TIMEOUT = "--timeout=300"


def parameters(problem: str, n: int | str, k: int | str) -> list[str]:
    return [f"--param=problem={problem}", f"--param=n={n}", f"--param=k={k}"]


def solve(host: Host, *arguments: str) -> tuple[dict[str, Any], Cost]:
    command = "solve", "--family=sums", "--solver=dbun", "--json", TIMEOUT
    cost = cost_of([host.binary, *command, *arguments])
    return json.loads(cost.stdout), cost


def least_value(host: Host, run: dict[str, str]) -> float:
    """A proved bound, so that no solver is measured against its own last point."""
    case = parameters(*run["case"].removeprefix("sums-").rsplit("-", 2))
    result, _ = solve(host, *case, f"--instance={run['instance']}", f"--gap-rtol={REFERENCE_GAP}")
    if result["status"] != "converged":
        show(f"{run['case']}, instance {run['instance']}", "no proof, so all miss")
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


def calls(host: Host) -> None:
    print("The mean calls of dbun and of mosaic to 6 digits of the gap, on the suite sums")
    host.run("--suite", "sums", "--solvers", "dbun,mosaic", "--jobs", "2", TIMEOUT)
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

    for case in dict.fromkeys(run["case"] for run in runs):
        (ours, we_missed), (theirs, they_missed) = mean(case, "dbun"), mean(case, "mosaic")
        figure = f"{ours:.1f}{'+' * we_missed}, {theirs:.1f}{'+' * they_missed}"
        is_met = 4 * ours <= theirs and not we_missed
        show(case, f"{figure}, ratio {ours / theirs:.2f}", "at most 0.25", is_met)


def large_flows(host: Host) -> None:
    print("A proved gap of 1e-6 with 4,000 arcs and 200 goods, the oracle's time included")
    for problem in "flow", "grid-flow":
        result, cost = solve(host, *parameters(problem, 4000, 200), f"--gap-rtol={GAP}")
        is_met = result["status"] == "converged" and result["calls"] <= 40
        is_met = is_met and cost.seconds <= 60 and cost.megabytes <= 1000
        figure = f"{result['calls']} calls, {cost.seconds:.1f} s, {cost.megabytes:.0f} MB"
        show(f"{problem}: {result['status']}", figure, "40, 60 s and 1 GB", is_met)


def growth(host: Host) -> None:
    print(f"dbun's own time a call with 100, 1,000 and 10,000 parts, over {GROWTH_CALLS} calls")

    def milliseconds(problem: str, n: int, parts: int) -> str:
        case = "--families=sums", *parameters(problem, n, parts - 1)
        host.run(*case, "--solvers=dbun", "--instances=1", f"--budget={GROWTH_CALLS}", TIMEOUT)
        return f"{1e3 * host.seconds_per_call('solver_seconds'):.1f}"

    for problem, n in GROWING.items():
        times = (milliseconds(problem, n, parts) for parts in (100, 1000, 10_000))
        show(f"{problem}, N = {n}", f"{', '.join(times)} ms")


def sums(host: Host) -> None:
    for measure in calls, large_flows, growth:
        measure(host)
