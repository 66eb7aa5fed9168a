"""The speed of the host, the solvers and the oracles, each beside its yardstick."""

from __future__ import annotations

import json
import shutil
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial, wraps
from pathlib import Path
from statistics import median

from tables import Blocks, Figure, timings

from host import ONE_THREAD, REPOSITORY, WORKSPACE, Cost, Host, cargo, cost_of, script

PAPER = REPOSITORY / "host/suites/paper.toml"
REPEATS = 3
# The yardstick is for these, so that a new solver does not read as a slower host.
FIRST_NINE = "cprfr,cprox,mosaic,n1cv2,n2fc1,pbun,pnew,pvar,rgs"
MAXQUAD = 'case = [{ family = "maxquad", params = { n = 100, nf = 30, nf_act = 30 } }]\n'


def medians(*measures: Callable[[], float]) -> list[float]:
    """In turns, so that a slow spell of the machine falls on all alike."""
    rounds = [[measure() for measure in measures] for _ in range(REPEATS)]
    return [median(figures) for figures in zip(*rounds, strict=True)]


Figures = Iterator[Figure]


def titled(title: str) -> Callable[[Callable[[Host], Figures]], Callable[[Host], Blocks]]:
    """Makes a part of one table from its figures."""

    def decorate(measure: Callable[[Host], Figures]) -> Callable[[Host], Blocks]:
        @wraps(measure)
        def part(host: Host) -> Blocks:
            yield timings(title, measure(host))

        return part

    return decorate


def library_bench(name: str, *arguments: str) -> str:
    return cargo("bench", *WORKSPACE, f"--bench={name}", "--", *arguments)


@titled("The paper suite with all reports on 2 cores, against L-BFGS-B alone")
def whole_suite(host: Host) -> Figures:
    """Each command starts from an empty folder. The yardstick is the script lbfgsb.py."""
    lbfgsb: list[str | Path] = [sys.executable, REPOSITORY / "bench/lbfgsb.py", PAPER]
    everyone, ours, plain, tuned = medians(
        lambda: host.run("--jobs", "2").seconds,
        lambda: host.run("--jobs", "2", "--solvers", FIRST_NINE).seconds,
        lambda: cost_of(lbfgsb).seconds,
        lambda: cost_of(lbfgsb, ONE_THREAD).seconds,
    )
    yield Figure("proxhost, with every stock solver", f"{everyone:.2f} s")
    yield Figure("proxhost, with nine solvers", f"{ours:.2f} s")
    for what, theirs in [("L-BFGS-B alone", plain), ("L-BFGS-B on one thread", tuned)]:
        value = f"{ours:.1f} s against {theirs:.1f} s, ratio {ours / theirs:.2f}"
        name = f"nine solvers on `paper`, against {what}"
        yield Figure(name, value, "at most 1", ours <= theirs, is_key=theirs is plain)


@titled("The shared QP, on subproblems recorded from the paper suite")
def subproblem(host: Host) -> Figures:
    """The solves of two instances of each case are replayed in order, and Clarabel gets a sample.

    Ours includes the edits between solves. Clarabel's time starts once its matrices are formed.
    """
    tapes, build = host.scratch / "tapes", host.scratch / "recording"
    shutil.rmtree(tapes, ignore_errors=True)
    tapes.mkdir()
    plugins = [f"--plugins={file}" for file in (build / "release").glob("*.so")]
    host.run(*plugins, "--instances", "2", environment={"PROXHOST_QP_TAPES": str(tapes)})
    flags = "--package=proxhost-qp", f"--target-dir={build}", "--features=record"
    totals = json.loads(cargo("bench", *flags, "--bench=recorded", "--", str(tapes)))

    count, clarabel = totals["compared"], totals["clarabel"]
    warm, cold = (
        f"{1e6 * totals[key] / count:.1f} µs, {clarabel / totals[key]:.0f} times faster"
        for key in ("warm", "cold")
    )
    yield Figure(
        f"Clarabel, on {count} of {totals['solves']} solves", f"{1e6 * clarabel / count:.0f} µs"
    )
    is_met = clarabel >= 30 * totals["warm"]
    yield Figure("the bundle QP, warm, against Clarabel", warm, "at least 30", is_met, is_key=True)
    yield Figure("the bundle QP, cold, against Clarabel", cold)
    accuracy = f"lower {totals['lower']}, higher {totals['higher']}"
    yield Figure(
        "its objective against Clarabel's, beyond rounding",
        accuracy,
        "never higher",
        totals["higher"] == 0,
    )


def in_numpy(name: str, *arguments: object) -> float:
    return float(script(name, *arguments))


@titled("The maxquad oracle at N = 100 with 30 pieces, on one thread")
def oracle(host: Host) -> Figures:
    """numpy makes one matrix-vector product. Ours skips pieces that can't be the maximum."""

    def ours(solvers: str) -> float:
        host.run_suite(f"instances = 10\n{MAXQUAD}{solvers}")
        return host.seconds_per_call("oracle_seconds")

    stock = "solver = [{ name = 'mosaic' }, { name = 'cprox' }, { name = 'pbun' }]"
    remote = "solver = [{ name = 'probe', options = { scale = 1e6 } }]"
    theirs, near, far = medians(
        partial(in_numpy, "numpy_oracle.py"), partial(ours, stock), partial(ours, remote)
    )
    yield Figure("numpy", f"{1e6 * theirs:.1f} µs")
    for what, time in [("in real runs", near), ("with no piece ruled out", far)]:
        figure = f"{1e6 * time:.1f} µs, {theirs / time:.1f} times faster"
        name = f"`maxquad` {what}, against numpy"
        yield Figure(name, figure, "at least 2", theirs >= 2 * time)


@titled("The oracles of tour and sdp, in CPU time on one thread")
def duals(host: Host) -> Figures:
    """Ours is the whole oracle: what more calls add to a command. numpy is handed its matrix."""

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
        yield Figure(f"numpy, {method} at n = {n}", f"{1e3 * theirs:.2f} ms")
        figure = f"{1e3 * time:.2f} ms, {theirs / time:.1f} times faster"
        yield Figure(
            f"`{family}`, against numpy", figure, f"at least {factor}", theirs >= factor * time
        )


@titled("The solvers' own time on the suite large, in one run")
def large(host: Host) -> Figures:
    host.run("--suite", "large", "--solvers", "pvar,mosaic,lmbm", "--jobs", "1")
    seconds: defaultdict[str, float] = defaultdict(float)
    for run in host.runs():
        seconds[run["solver"]] += float(run["solver_seconds"])
    yield Figure("pvar", f"{seconds['pvar']:.1f} s")
    for solver in "mosaic", "lmbm":
        ratio = seconds[solver] / seconds["pvar"]
        figure = f"{seconds[solver]:.1f} s, ratio {ratio:.2f}"
        name = f"`{solver}` at N = 1,000, against `pvar`"
        yield Figure(name, figure, "at most 0.5", ratio <= 0.5, is_key=solver == "mosaic")


@titled("The cost of mosaic's steps")
def steps(host: Host) -> Figures:
    """pvar skips the cases with bounds. The runs at N = 100,000 go through the library."""
    seconds: defaultdict[str, float] = defaultdict(float)
    for suite in "applied", "hard":
        host.run("--suite", suite, "--solvers", "pvar,mosaic", "--jobs", "1")
        for run in host.runs():
            seconds[run["solver"]] += float(run["solver_seconds"] or 0)
    yield Figure("pvar's own time on applied and hard", f"{seconds['pvar']:.1f} s")
    ratio = seconds["mosaic"] / seconds["pvar"]
    figure = f"{seconds['mosaic']:.1f} s, ratio {ratio:.2f}"
    what = "`mosaic` on `applied` and `hard`, against `pvar`"
    yield Figure(what, figure, "at most 4", ratio <= 4, is_key=True)
    for name in "elastic-net", "total-variation", "total-variation-alone":
        time, peak = map(float, library_bench("large_box", name).split())
        figure, is_met = f"{time:.0f} ms a call, {peak:.0f} MB", time <= 50 and peak <= 400
        what = f"`{name}` with bounds at N = 100,000"
        yield Figure(what, figure, "50 ms, 400 MB", is_met, is_key=name == "elastic-net")


@titled("The host's own cost, with C plugins that do next to nothing")
def overhead(host: Host) -> Figures:
    """The host's time includes its ledger and its clock."""

    def per_call(n: int, step: float) -> float:
        host.run_suite(
            f"budget = 100_000\ninstances = 5\ncase = [{{ family = 'ramp', params.n = {n} }}]\n"
            f"solver = [{{ name = 'probe', options.step = {step} }}]"
        )
        return 1e9 * host.seconds_per_call("solver_seconds", "oracle_seconds")

    def in_library(n: int, step: float) -> float:
        return float(library_bench("overhead", str(n), str(step)))

    for n, limit in [(5, 100), (100, 250)]:
        for kind, step in [("a worse point", 1e-6), ("a new best point", -1e-6)]:
            time, library = medians(partial(per_call, n, step), partial(in_library, n, step))
            call, is_key = f"call at N = {n}, at {kind}", n == 100 and step < 0
            yield Figure(
                f"the host's {call}", f"{time:.0f} ns", f"under {limit}", time < limit, is_key
            )
            yield Figure(
                f"the library's {call}", f"{library:.0f} ns", "under the host's", library < time
            )


@titled("A race of ten C entries on one core, and the paper suite on two")
def race(host: Host) -> Figures:
    """A figure is the whole command's time over its runs, and is mostly the kernel's fork."""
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
        yield Figure(what, f"{ours:.2f} ms")
        for theirs in baseline:
            yield Figure(
                f"the baseline: {what}", f"{theirs:.2f} ms", "at most 1 ms more", ours <= theirs + 1
            )
    ours, *baseline = medians(*(partial(paper, it) for it in hosts))
    yield Figure("paper, with the stock solvers", f"{ours:.2f} s")
    for theirs in baseline:
        figure = f"{theirs:.2f} s, ratio {ours / theirs:.2f}"
        yield Figure("the baseline: paper", figure, "at most 1.05", ours <= 1.05 * theirs)


@titled("Growth: time, and the peak memory of the largest process")
def growth(host: Host) -> Figures:
    def compare(what: str, small: Cost, large: Cost) -> Figure:
        time = f"{small.seconds:.1f} to {large.seconds:.1f} s"
        return Figure(what, f"{time}, {small.megabytes:.0f} to {large.megabytes:.0f} MB")

    def polynomials(n: int) -> Cost:
        params = f"{{ n = {n}, degree = 5, r = 10 }}"
        return host.run_suite(f"case = [{{ family = 'polynomial', params = {params} }}]")

    paper = host.run("--jobs", "2")
    yield compare(
        "paper, 20 to 200 instances", paper, host.run("--jobs", "2", "--instances", "200")
    )
    page = (host.out / "report.html").stat().st_size / 1e6
    yield Figure("report.html at 200 instances", f"{page:.2f} MB", "under 5", page < 5)
    yield compare("paper, 100 to 1,000 calls", paper, host.run("--jobs", "2", "--budget", "1000"))
    yield compare("polynomial, N = 100 to 1,000", polynomials(100), polynomials(1000))


PARTS = whole_suite, subproblem, oracle, duals, large, steps, overhead, race, growth
