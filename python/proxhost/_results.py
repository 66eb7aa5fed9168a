"""A folder of results, read through the host."""

from __future__ import annotations

import csv
import json
import math
import os
import re
from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from proxhost import _checks, _host

TEXT_COLUMNS = {"solver", "family", "case", "status", "message", "culprit"}


@dataclass(frozen=True, repr=False)
class Results:
    """The runs of a benchmark. It prints as its rankings, and shows them as tables in Jupyter.

    Attributes
    ----------
    runs : list of dict
        One for each run, with the columns of ``runs.csv``, ready for ``pandas.DataFrame``. A number
        that is not known is NaN.
    folder : pathlib.Path
        Holds the store, and ``report.html`` with every figure and table.
    traces : list of dict
        One for each run, in the same order, with its ``solver``, ``case`` and ``instance``. The
        arrays ``calls`` and ``objective_best`` give the call and the F of each best point. Under
        constraints, ``violation`` gives that of each too.
    """

    runs: list[dict[str, Any]]
    folder: Path
    _text: str
    _html: str
    traces: list[dict[str, Any]] = field(default_factory=list, compare=False)

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        return self._html


def load(folder: str | os.PathLike[str] = "results", *, budget: int | None = None) -> Results:
    """Read the latest benchmark in a folder, whether `benchmark` or the command wrote it.

    Parameters
    ----------
    folder : path, optional
        The benchmark's ``out``. Nothing in it is changed.
    budget : int, optional
        Score each run as it stood after this many calls.

    Returns
    -------
    Results

    Raises
    ------
    ValueError
        If the folder holds no store, or a damaged one.
    RuntimeError
        If the package has the solvers alone, as it does on any system but Linux.
    """
    _host.require("`load`")
    source = _checks.path(folder, "folder")
    cut = [] if budget is None else [f"--budget={_checks.whole(budget, 'budget', least=1)}"]
    # The store is the record. The reports beside it may be older, or edited.
    with TemporaryDirectory() as scratch:
        try:
            text = _host.call(["report", str(source), "--json", f"--out={scratch}", *cut]).output
        except ValueError as error:
            raise ValueError(f"can't load the folder {source}: {error}") from None
        with open(Path(scratch, "runs.csv"), encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file))
    runs = [{column: _typed(column, cell) for column, cell in row.items()} for row in rows]
    summary = json.loads(text)
    for trace in summary["traces"]:
        trace["calls"] = np.array(trace["calls"], int)
        for column in trace.keys() & {"objective_best", "violation"}:
            trace[column] = np.array(trace[column], float)
    return Results(runs, source, summary["rankings"].rstrip(), _html(summary), summary["traces"])


def _typed(column: str, cell: str) -> str | float:
    if column in TEXT_COLUMNS:
        # The quote only keeps spreadsheets from running the text.
        return re.sub(r"^'(?=\s*[=+@-])", "", cell)
    if not cell:
        return math.nan
    return int(cell) if cell.isdigit() else float(cell)


def _html(summary: dict[str, Any]) -> str:
    parts = [f'<p class="caution">{escape(caution)}</p>' for caution in summary["cautions"]]
    for verdict in summary["verdicts"]:
        table = verdict["table"]
        rows = [_row("th", cells) for cells in table["header"]]
        rows += [_row("td", row["cells"]) for row in table["rows"]]
        parts += [
            f"<h3>{escape(table['title'])}</h3><p>{escape(verdict['sentence'])}</p>",
            f"<table>{''.join(rows)}</table>",
            *(f"<p><small>{escape(note)}</small></p>" for note in table["notes"]),
        ]
    return f"<div>{''.join(parts)}</div>"


def _row(tag: str, cells: list[dict[str, Any]]) -> str:
    texts = [
        f"<b>{escape(it['text'])}</b>" if it["is_strong"] else escape(it["text"]) for it in cells
    ]
    return f"<tr>{''.join(f'<{tag}>{text}</{tag}>' for text in texts)}</tr>"
