"""The parts that measure the Python package, each through a script in a process of its own."""

from __future__ import annotations

import json
from functools import partial

from speed import medians
from tables import Blocks, Figure, Table, timings

from host import Host, script


def package(_host: Host) -> Blocks:
    header, *rows = json.loads(script("package.py"))
    title = "The median digits (and calls) on the gallery's functions at N = 10"
    yield Table("gallery", title, header, rows)

    def microseconds(solver: str) -> float:
        return 1e6 * float(script("package.py", solver))

    theirs, ours = medians(*(partial(microseconds, it) for it in ("L-BFGS-B", "prox")))
    value = f"{ours:.1f} µs, {ours / theirs:.2f} of L-BFGS-B's"
    figures = [
        Figure("L-BFGS-B, for each call", f"{theirs:.1f} µs"),
        Figure("`prox`, for each call", value, "below 1", ours < theirs, is_key=True),
    ]
    yield timings("CPU time outside the user's function", figures)


def separable(_host: Host) -> Blocks:
    rows = [json.loads(script("separable.py", name)) for name in json.loads(script("separable.py"))]
    title = (
        "Separable functions at N = 1,000,000 with a tau for each entry. "
        "The target is 12 digits, exact zeros, 70 calls and 300 MB"
    )
    yield Table("million", title, ("f", "digits proved", "calls", "MB", "seconds", "target"), rows)
