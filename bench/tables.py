"""What a part of the benchmark yields, as the terminal and the manual show it."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

Row = Sequence[str]


class Table(NamedTuple):
    name: str
    """By which the page's template asks for it."""
    title: str
    header: Row
    rows: Sequence[Row]
    brief: Sequence[Row] = ()
    """The rows that join the page's one table of speed."""

    def plain(self) -> str:
        rows = [[cell.replace("`", "") for cell in row] for row in (self.header, *self.rows)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ("  " + "   ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
        return "\n".join([self.title, *lines])

    def markdown(self) -> str:
        rows = self.header, ["---"] * len(self.header), *self.rows
        return "\n".join(f"| {' | '.join(row)} |" for row in rows)


class Paragraph(NamedTuple):
    name: str
    text: str

    def plain(self) -> str:
        return textwrap.fill(self.text.replace("`", ""), 100)

    def markdown(self) -> str:
        return textwrap.fill(self.text, 120, break_on_hyphens=False)


Blocks = Iterator[Table | Paragraph]


class Figure(NamedTuple):
    what: str
    value: str
    target: str = ""
    is_met: bool = True
    is_key: bool = False
    """The page shows the key figures, and any that misses its target."""

    def row(self) -> Row:
        judgement = f"{self.target}: {verdict(self.is_met)}" if self.target else ""
        return self.what, self.value, judgement


FIGURE_HEADER = "measurement", "result", "target"


def verdict(is_met: bool) -> str:
    return "met" if is_met else "MISSED"


def timings(title: str, figures: Iterable[Figure]) -> Table:
    listed = list(figures)
    brief = [it.row() for it in listed if it.is_key or not it.is_met]
    return Table("timings", title, FIGURE_HEADER, [it.row() for it in listed], brief)
