"""The figures that the library's tests print."""

from __future__ import annotations

import re
from collections import defaultdict

from tables import Blocks, Paragraph, Table

from host import WORKSPACE, Host, cargo

SOLVERS_SHOWN = 4


def printed(test: str, pattern: str, *arguments: str) -> list[tuple[str, ...]]:
    """The groups of each line of a test's output that matches."""
    output = cargo(
        "test", "--release", *WORKSPACE, f"--test={test}", "--", "--nocapture", *arguments
    )
    lines = [it.groups() for it in re.finditer(f"(?m)^{pattern}", output)]
    if not lines:
        raise SystemExit(f"the test {test} printed no figures:\n{output}")
    return lines


def claims(_host: Host) -> Blocks:
    tally = r"(\S+): (\d+) runs, (\d+) solved, (\d+) converged, (\d+) false"
    lines = printed("claims", tally, "--ignored", "--exact", "table")
    counts = sorted(((name, [*map(int, it)]) for name, *it in lines), key=lambda it: -it[1][1])
    best, others = counts[:SOLVERS_SHOWN], [it for _, it in counts[SOLVERS_SHOWN:]]
    rows = [(f"`{name}`", it) for name, it in best]
    rows.append((f"the other {len(others)}", [*map(sum, zip(*others, strict=True))]))
    yield Table(
        "convex",
        "Claims of a minimum on convex problems in awkward units",
        ("solver", "runs", "solved", "`converged`", "false claims"),
        [(name, *(f"{count:,}" for count in it)) for name, it in rows],
    )

    kinks = printed("concave_kinks", r"less .+: (\d+) of (\d+) false", "at_most_one_success")
    false, claimed = (sum(map(int, it)) for it in zip(*kinks, strict=True))
    text = f"Of its {claimed:,} results that are `converged`, {false} are at no local minimum."
    yield Paragraph("nonconvex", text)


def warm_starts(_host: Host) -> Blocks:
    line = r"(.+), (N = \d+): (\d+) of (\d+) calls"
    cells: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for name, size, warm, cold in printed("warm_starts", line, "--exact", "a_memory_saves_calls"):
        cells[name][size] = f"{warm} / {cold}"
    sizes = list(next(iter(cells.values())))
    rows = [(name, *(it[size] for size in sizes)) for name, it in cells.items()]
    yield Table("calls", "The mean calls with a memory, and without", ("f", *sizes), rows)
