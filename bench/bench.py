"""The figures of docs/performance.md, each beside its yardstick. `make bench` runs this."""

from __future__ import annotations

import argparse
import json
import os
import shutil
import subprocess
import sys
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

from ablation import ablation
from separable import separable
from sums import sums
from verdict import show

from host import Cost, Host, cost_of

HERE = Path(__file__).parent
PAPER = HERE.parent / "host/suites/paper.toml"
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1"}
REPEATS = 5
# The yardstick is for these, so that a new solver does not read as a slower host.
FIRST_NINE = "cprfr,cprox,mosaic,n1cv2,n2fc1,pbun,pnew,pvar,rgs"
MAXQUAD = 'case = [{ family = "maxquad", params = { n = 100, nf = 30, nf_act = 30 } }]\n'


def medians(*measures: Callable[[], float]) -> list[float]:
    """In turns, so that a slow spell of the machine falls on all alike."""
    rounds = [[measure() for measure in measures] for _ in range(REPEATS)]
    return [median(figures) for figures in zip(*rounds, strict=True)]


def cargo_bench(package: str, name: str, *arguments: str) -> bytes:
    cargo = [os.environ.get("CARGO", "cargo"), "bench", "--quiet", "--locked"]
    return subprocess.check_output([*cargo, f"--package={package}", f"--bench={name}", *arguments])


def whole_suite(host: Host) -> None:
    print("The paper suite with all reports on 2 cores, against L-BFGS-B alone")
    script: list[str | Path] = [sys.executable, HERE / "lbfgsb.py", PAPER]
    everyone, ours, plain, tuned = medians(
        lambda: host.run("--jobs", "2").seconds,
        lambda: host.run("--jobs", "2", "--solvers", FIRST_NINE).seconds,
        lambda: cost_of(script).seconds,
        lambda: cost_of(script, **ONE_THREAD).seconds,
    )
    show("proxhost, with every stock solver", f"{everyone:.2f} s")
    show("proxhost, with the nine of release 1.0", f"{ours:.2f} s")
    for what, theirs in [("the script", plain), ("the script, with one BLAS thread", tuned)]:
        show(what, f"{theirs:.2f} s, ratio {ours / theirs:.2f}", "at most 1", ours <= theirs)


def subproblem(host: Host) -> None:
    print("The shared QP, on subproblems recorded from the paper suite")
    tapes, build = host.scratch / "tapes", host.scratch / "recording"
    shutil.rmtree(tapes, ignore_errors=True)
    tapes.mkdir()
    plugins = [f"--plugins={file}" for file in (build / "release").glob("*.so")]
    host.run(*plugins, "--instances", "2", PROXHOST_QP_TAPES=str(tapes))
    flags = [f"--target-dir={build}", "--features=record"]
    totals = json.loads(cargo_bench("proxhost-qp", "recorded", *flags, "--", str(tapes)))

    count, clarabel = totals["compared"], totals["clarabel"]
    warm, cold = (
        f"{1e6 * totals[key] / count:.1f} us, {clarabel / totals[key]:.0f} times faster"
        for key in ("warm", "cold")
    )
    show(f"Clarabel, on {count} of {totals['solves']} solves", f"{1e6 * clarabel / count:.0f} us")
    show("ours, warm as in the runs", warm, "at least 30", clarabel >= 30 * totals["warm"])
    show("ours, from cold", cold)
    accuracy = f"lower {totals['lower']}, higher {totals['higher']}"
    show("our objective, beyond rounding", accuracy, "never higher", totals["higher"] == 0)


def in_numpy(script: str, *arguments: object) -> float:
    command = [sys.executable, str(HERE / script), *map(str, arguments)]
    return float(subprocess.check_output(command, env=os.environ | ONE_THREAD))


def oracle(host: Host) -> None:
    print("The maxquad oracle at N = 100 with 30 pieces, on one thread")

    def ours(solvers: str) -> float:
        host.run_suite(f"instances = 10\n{MAXQUAD}{solvers}")
        return host.seconds_per_call("oracle_seconds")

    stock = "solver = [{ name = 'mosaic' }, { name = 'cprox' }, { name = 'pbun' }]"
    remote = "solver = [{ name = 'probe', options = { scale = 1e6 } }]"
    theirs, near, far = medians(
        partial(in_numpy, "numpy_oracle.py"), partial(ours, stock), partial(ours, remote)
    )
    show("numpy", f"{1e6 * theirs:.1f} us")
    for what, time in [("ours, in real runs", near), ("ours, where no piece is ruled out", far)]:
        figure = f"{1e6 * time:.1f} us, {theirs / time:.1f} times faster"
        show(what, figure, "at least 2", theirs >= 2 * time)


def duals(host: Host) -> None:
    print("The oracles of tour and sdp, in CPU time on one thread")

    def ours(family: str, n: int, calls: int) -> float:
        def command(budget: int) -> float:
            case = f"case = [{{ family = '{family}', params.n = {n} }}]"
            suite = f"budget = {budget}\ninstances = 1\n{case}\nsolver = [{{ name = 'probe' }}]"
            return host.run_suite(suite).cpu_seconds

        return (command(1 + calls) - command(1)) / calls

    for family, n, method, factor in [("tour", 1000, "Prim's method", 5), ("sdp", 124, "eigh", 1)]:
        theirs, time = medians(
            partial(in_numpy, "numpy_duals.py", family, n, 100), partial(ours, family, n, 1000)
        )
        show(f"numpy, {method} at n = {n}", f"{1e3 * theirs:.2f} ms")
        figure = f"{1e3 * time:.2f} ms, {theirs / time:.1f} times faster"
        show(family, figure, f"at least {factor}", theirs >= factor * time)


def large(host: Host) -> None:
    print("The solvers' own time on the suite large, in one run")
    host.run("--suite", "large", "--solvers", "pvar,mosaic,lmbm", "--jobs", "1")
    seconds: defaultdict[str, float] = defaultdict(float)
    for run in host.runs():
        seconds[run["solver"]] += float(run["solver_seconds"])
    show("pvar", f"{seconds['pvar']:.1f} s")
    for solver in "mosaic", "lmbm":
        ratio = seconds[solver] / seconds["pvar"]
        figure = f"{seconds[solver]:.1f} s, ratio {ratio:.2f}"
        show(solver, figure, "at most 0.5", ratio <= 0.5)


def steps(host: Host) -> None:
    print("The cost of mosaic's steps")
    seconds: defaultdict[str, float] = defaultdict(float)
    for suite in "applied", "hard":
        host.run("--suite", suite, "--solvers", "pvar,mosaic", "--jobs", "1")
        for run in host.runs():
            seconds[run["solver"]] += float(run["solver_seconds"] or 0)
    show("pvar's own time on applied and hard", f"{seconds['pvar']:.1f} s")
    ratio = seconds["mosaic"] / seconds["pvar"]
    show("mosaic's", f"{seconds['mosaic']:.1f} s, ratio {ratio:.2f}", "at most 4", ratio <= 4)
    for name in "elastic-net", "total-variation", "total-variation-alone":
        time, peak = map(float, cargo_bench("proxhost-solvers", "large_box", "--", name).split())
        figure, is_met = f"{time:.0f} ms a call, {peak:.0f} MB", time <= 50 and peak <= 400
        show(f"{name} on a box, N = 100,000", figure, "50 ms and 400 MB", is_met)


def overhead(host: Host) -> None:
    print("The host's own cost, with C plugins that do next to nothing")

    def per_call(n: int, step: float) -> float:
        host.run_suite(
            f"budget = 100_000\ninstances = 5\ncase = [{{ family = 'ramp', params.n = {n} }}]\n"
            f"solver = [{{ name = 'probe', options.step = {step} }}]"
        )
        return 1e9 * host.seconds_per_call("solver_seconds", "oracle_seconds")

    def in_library(n: int, step: float) -> float:
        return float(cargo_bench("proxhost-solvers", "overhead", "--", str(n), str(step)))

    for n, limit in [(5, 100), (100, 250)]:
        for kind, step in [("a worse point", 1e-6), ("a new best point", -1e-6)]:
            time, library = medians(partial(per_call, n, step), partial(in_library, n, step))
            show(f"a call at N = {n}, at {kind}", f"{time:.0f} ns", f"under {limit}", time < limit)
            show("  the same in the library", f"{library:.0f} ns", "less", library < time)


def race(host: Host) -> None:
    print("A race of ten C entries on one core, and the paper suite on two")
    entries = sorted((host.scratch / "inbox").iterdir())

    def per_run(runner: Host, count: int) -> float:
        options = "options = { calls = 10, step = -0.01 }"
        solvers = (f"[[solver]]\nname = '{it.name}'\n{options}\n" for it in entries[:count])
        suite = f"instances = 400\n[[case]]\nfamily = 'spike'\n{''.join(solvers)}"
        cost = runner.run_suite(suite, *(f"--plugins={it}" for it in entries[:count]))
        return 1e3 * cost.seconds / len(runner.runs())

    def paper(runner: Host) -> float:
        return runner.run("--jobs", "2").seconds

    hosts = [host, *([Host(host.baseline, host.scratch)] if host.baseline else [])]
    for what, count in [("a run, of ten on an instance", 10), ("an instance with one run", 1)]:
        ours, *baseline = medians(*(partial(per_run, it, count) for it in hosts))
        show(what, f"{ours:.2f} ms")
        for theirs in baseline:
            show("  the baseline", f"{theirs:.2f} ms", "at most 1 ms more", ours <= theirs + 1)
    ours, *baseline = medians(*(partial(paper, it) for it in hosts))
    show("paper, with the stock solvers", f"{ours:.2f} s")
    for theirs in baseline:
        figure = f"{theirs:.2f} s, ratio {ours / theirs:.2f}"
        show("  the baseline", figure, "at most 1.05", ours <= 1.05 * theirs)


def package(host: Host) -> None:
    print("The Python package, on the gallery's functions at N = 10")
    theirs, ours = medians(*(partial(in_numpy, "package.py", it) for it in ("L-BFGS-B", "prox")))
    show("L-BFGS-B, a call, outside the function", f"{1e6 * theirs:.1f} us")
    show("prox", f"{1e6 * ours:.1f} us, ratio {ours / theirs:.2f}", "less", ours < theirs)
    subprocess.run([sys.executable, HERE / "package.py"], env=os.environ | ONE_THREAD, check=True)


def growth(host: Host) -> None:
    print("Growth: time, and the peak memory of the largest process")

    def compare(what: str, small: Cost, large: Cost) -> None:
        time = f"{small.seconds:.1f} to {large.seconds:.1f} s"
        show(what, f"{time}, {small.megabytes:.0f} to {large.megabytes:.0f} MB")

    def polynomials(n: int) -> Cost:
        params = f"{{ n = {n}, degree = 5, r = 10 }}"
        return host.run_suite(f"case = [{{ family = 'polynomial', params = {params} }}]")

    paper = host.run("--jobs", "2")
    compare("paper, 20 to 200 instances", paper, host.run("--jobs", "2", "--instances", "200"))
    page = (host.out / "report.html").stat().st_size / 1e6
    show("report.html at 200 instances", f"{page:.2f} MB", "under 5", page < 5)
    compare("paper, 100 to 1,000 calls", paper, host.run("--jobs", "2", "--budget", "1000"))
    compare("polynomial, N = 100 to 1,000", polynomials(100), polynomials(1000))


def main() -> None:
    of_solvers = whole_suite, subproblem, oracle, duals, large, steps, ablation, sums, separable
    parts = {part.__name__: part for part in (*of_solvers, overhead, race, package, growth)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("scratch", type=Path)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; all by default")
    parser.add_argument("--baseline", type=Path, help="another proxhost, to measure beside it")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    for name, part in parts.items():
        if name in (arguments.parts or parts):
            part(Host(arguments.binary.resolve(), arguments.scratch.resolve(), arguments.baseline))
            print()


if __name__ == "__main__":
    main()
