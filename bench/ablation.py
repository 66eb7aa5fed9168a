"""What each part of mosaic is worth: the table of docs/mosaic.md."""

from __future__ import annotations

import re
import shutil
import subprocess

from host import Host

PARTS = (
    "matching",
    "piece-updates",
    "kink-updates",
    "downshift",
    "probes",
    "cusp-rule",
    "endgame",
    "fallback",
    "safeguard",
)
COLUMNS = {
    "maxquad": ("--families", "maxquad", "--disguise"),
    "spike": ("--families", "spike", "--disguise"),
    "applied": ("--suite", "applied"),
    "hard": ("--suite", "hard"),
    "assorted": ("--suite", "assorted"),
}
# The last cell in a row of `compare`, which lists only the cases that changed.
CHANGE = re.compile(r"^ mosaic .* ([+-]\d+\.\d+)(?: +\w+)?$", re.MULTILINE)


def mean_changes(host: Host, arguments: tuple[str, ...]) -> list[float]:
    whole = host.scratch / "whole"
    host.run("--solvers", "mosaic", *arguments)
    cases = len({run["case"] for run in host.runs()})
    shutil.rmtree(whole, ignore_errors=True)
    host.out.rename(whole)

    def without(part: str) -> float:
        host.run("--solvers", "mosaic", "--option", f"without={part}", *arguments)
        command = [str(host.binary), "compare", "--tolerance", "99", str(whole), str(host.out)]
        table = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        return sum(map(float, CHANGE.findall(table))) / cases

    return [without(part) for part in PARTS]


def ablation(host: Host) -> None:
    print("The mean change in mosaic's digits without each part")
    columns = [mean_changes(host, arguments) for arguments in COLUMNS.values()]
    print(" " * 16, *(f"{name:>9}" for name in COLUMNS))
    for part, *changes in zip(PARTS, *columns, strict=True):
        print(f"  {part:14}", *(f"{change:+9.2f}" for change in changes))
