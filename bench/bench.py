"""Measures accuracy and speed, for `make bench` and `make results`."""

from __future__ import annotations

import argparse
import multiprocessing
import time
from collections.abc import Callable
from pathlib import Path

import page
import speed
from ablation import ablation
from constraints import constraints
from library import claims, warm_starts
from python_package import package, separable
from suites import paper, suites
from sums import sums
from tables import Blocks

from host import Host

ACCURACY = suites, paper, ablation, claims, constraints, sums, separable, warm_starts, package
PARTS: dict[str, Callable[[Host], Blocks]] = {it.__name__: it for it in (*ACCURACY, *speed.PARTS)}


def measure(name: str, host: Host) -> None:
    started, blocks = time.perf_counter(), []
    for block in PARTS[name](host):
        print(block.plain(), end="\n\n", flush=True)
        blocks.append(block)
    page.keep(host, name, blocks)
    print(f"The part {name} took {time.perf_counter() - started:.0f} s.\n", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("scratch", type=Path)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; all by default")
    parser.add_argument("--baseline", type=Path, help="another proxhost, to measure beside it")
    parser.add_argument("--write", action="store_true", help="rewrite the manual's figures")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    host = Host(arguments.binary.resolve(), arguments.scratch.resolve(), arguments.baseline)

    failed = []
    for name in arguments.parts or PARTS:
        # A command inherits its parent's peak memory, so no part may add to that of a later one.
        process = multiprocessing.Process(target=measure, args=(name, host))
        process.start()
        process.join()
        if process.exitcode != 0:
            failed.append(name)
    if failed:
        raise SystemExit(f"These parts failed: {' '.join(failed)}")
    if arguments.write:
        page.write(host, list(PARTS))


if __name__ == "__main__":
    main()
