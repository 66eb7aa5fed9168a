"""What each part of mosaic is worth."""

from __future__ import annotations

import re
import shutil
import subprocess

from tables import Blocks, Table

from host import PATIENT, Host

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
    host.run(PATIENT, "--solvers", "mosaic", *arguments)
    cases = len({run["case"] for run in host.runs()})
    shutil.rmtree(whole, ignore_errors=True)
    host.out.rename(whole)

    def without(part: str) -> float:
        host.run(PATIENT, "--solvers", "mosaic", "--option", f"without={part}", *arguments)
        command = [str(host.binary), "compare", "--tolerance", "99", str(whole), str(host.out)]
        table = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        return sum(map(float, CHANGE.findall(table))) / cases

    return [without(part) for part in PARTS]


def ablation(host: Host) -> Blocks:
    columns = [mean_changes(host, arguments) for arguments in COLUMNS.values()]
    rows = [
        (f"`{part}`", *(f"{change:+.2f}" if round(change, 2) else "0" for change in changes))
        for part, *changes in zip(PARTS, *columns, strict=True)
    ]
    header = "without", *(f"`{name}`" for name in COLUMNS)
    yield Table("changes", "The mean change in mosaic's digits without each part", header, rows)
