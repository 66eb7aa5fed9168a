"""`budget`, `maxfev` and `maxiter`."""

from __future__ import annotations

import math
from numbers import Real
from typing import Any

from proxhost import _checks
from proxhost._settings import DEFAULTS

# An iteration is a new best point, and far fewer points than this lie between two of them.
POINTS_PER_ITERATION = 20
# A solver needs a finite budget, and this one fits in 32 bits.
MOST_POINTS = 2**31 - 1


class Limits:
    """Each is infinite where there is none."""

    def __init__(
        self, budget: object, maxfev: object, maxfun: object, maxiter: object, calls_per_point: int
    ) -> None:
        self.calls_per_point = calls_per_point
        least = 2 * calls_per_point
        self.calls = min(_limit(maxfev, "maxfev", least), _limit(maxfun, "maxfun", least))
        self.iterations = _limit(maxiter, "maxiter", least=0)
        self.points = _limit(budget, "budget", least=1)
        if budget is None and maxfev is None and maxfun is None:
            implied = 0 if maxiter is None else POINTS_PER_ITERATION * self.iterations
            self.points = max(DEFAULTS["budget"], implied)

    def points_left(self, points: int, calls: int) -> int:
        """How many a run may have beyond its start, after so many points and calls."""
        return math.floor(min(self.points - points, self.affordable(calls), MOST_POINTS))

    def affordable(self, calls: int) -> float:
        return (self.calls - calls) / self.calls_per_point - 1

    def reached(self, points: int, calls: int) -> str:
        """Names the limit that allows no more."""
        if self.calls == math.inf or self.points - points < self.affordable(calls) + 1:
            return f"the points reached `budget`, which is {min(self.points, MOST_POINTS)}"
        return f"the calls of fun reached `maxfev`, which is {self.calls}"


def _limit(value: Any, what: str, least: int) -> float:
    """scipy only compares its counts with these, so it takes any number."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if value is None or (is_number and value > MOST_POINTS**2):
        return math.inf
    return _checks.whole(math.floor(value) if is_number and value >= 0 else value, what, least)
