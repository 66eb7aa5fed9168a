"""What follows a run call by call: its count of calls under a checkpoint, and `verbose`."""

from __future__ import annotations

import math
from contextlib import suppress
from time import monotonic
from typing import Any, Protocol

from proxhost._arrays import Array

# The least seconds between two lines.
INTERVAL = 0.3
# A gap takes a quadratic programme, so lines are also this many times their own cost apart.
SPACING = 10


class Function(Protocol):
    @property
    def calls(self) -> int: ...

    def __call__(self, x: Array) -> tuple[Any, ...]: ...


class Monitor:
    """Stands in for the oracle of a run that has a checkpoint or is verbose."""

    def __init__(self, oracle: Function, settings: dict[str, Any]) -> None:
        self.oracle = oracle
        self.is_verbose = settings["verbose"]
        self.has_checkpoint = settings["checkpoint"] is not None
        # The points that the run has had answers at, and those that went to the oracle.
        self.points = self.evaluated = 0
        # The first less the second, between calls. The call that checks the file is no point.
        self.spared = 0
        # Differences take many calls at a point.
        self.calls_per_point = 0
        self.is_resuming = self.has_checkpoint
        self.began = self.due = monotonic()
        self.line_began = math.nan

    @property
    def calls(self) -> int:
        """Those of an unbroken run."""
        return self.oracle.calls + self.spared * self.calls_per_point

    def __call__(self, x: Array) -> tuple[Any, ...]:
        if self.is_resuming and self.points > 0:
            self.is_resuming = False
            if self.spared > 0:
                self.write("resumed from the checkpoint")
        before = self.oracle.calls
        self.evaluated += 1
        answer = self.oracle(x)
        self.calls_per_point = self.calls_per_point or self.oracle.calls - before
        return answer

    def count(self, call: int) -> None:
        """The run has the answer to this call. The start's is 0."""
        self.points = max(self.points, call + 1)
        if self.has_checkpoint:
            self.spared = self.points - self.evaluated

    def wants_line(self, call: int) -> bool:
        """`_native.solve` asks after each call, and if so works out the gap for `show`."""
        self.count(call)
        self.line_began = monotonic()
        return bool(self.is_verbose) and self.line_began >= self.due

    def show(self, objective: float, maxcv: float, gap: float | None) -> None:
        cost = monotonic() - self.line_began
        self.write(_figures(objective, maxcv, gap))
        self.due = monotonic() + max(INTERVAL, SPACING * cost)

    def close(self, objective: float, maxcv: float, gap: float | None, status: str) -> None:
        self.write(_figures(objective, maxcv, gap), f"  {status}")

    def write(self, text: str, ending: str = "") -> None:
        if not self.is_verbose:
            return
        minutes, seconds = divmod(round(monotonic() - self.began, 1), 60)
        time = f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:04.1f}"
        # A closed terminal must not cost a long run.
        with suppress(OSError, ValueError):
            print(f"calls {self.calls:<6} {text}  time {time}{ending}", flush=True)


def _figures(objective: float, maxcv: float, gap: float | None) -> str:
    text = f"F {objective:<17.12g}"
    if gap is not None:
        text += f"  gap {gap:.2e}"
    if maxcv > 0:
        text += f"  maxcv {maxcv:.2e}"
    return text
