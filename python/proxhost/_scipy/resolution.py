"""Whether a step of the differences resolves a function, and which one does.

Rounding may come from a large offset, from float32 or float16, or from the function's own code,
and may touch x, the value or one term of it. So it is measured, and not read from a type.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from proxhost._arrays import Array, Box

# Steps are shares of a coordinate's scale. Their ratio is irrational, or else the slopes of a
# rounded function would often agree by chance.
STEP_RATIO = 10 ** (2 / 3)
WIDEST_STEP = 0.5
# Slopes are measured this far from x, where there are no more kinks than anywhere else.
OFFSET = 0.05
# A step whose slope has this relative error is good enough.
GOOD_ERROR = 1e-5
# A term in float32 is flat to smaller steps, which then agree with each other on the other terms.
SINGLE_STEP = 1e-5
HIDDEN_SHARE = 0.01
# Slopes that differ by more than this are no measure of anything.
USELESS_ERROR = 0.5

NEAR_PROBES = (1e-6, 1e-4, 1e-2)
# These are made only for as long as the function has not risen, and from 10 on only if it falls.
FAR_PROBES = (0.1, 1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6)


class Resolution(NamedTuple):
    step: float
    # How far rounding moves a value.
    noise: float


class LowerPoint(NamedTuple):
    x: Array
    value: float
    # For each coordinate, the shortest probe that found a lower value, or 0.
    steps: Array


def scales(x: Array, box: Box | None) -> Array:
    sizes: Array = np.maximum(1, np.abs(x))
    return sizes if box is None else np.minimum(sizes, box[1] - box[0])


def wider_step(
    function: Callable[[Array], Array | float], x: Array, box: Box | None, least: float
) -> Resolution | None:
    """None if the step `least` will do for each of the function's values, or no other does better.

    It compares central differences along one line. A step's error is how far its slope is from
    those of the next wider ones, plus the step itself, which is how far it blurs a kink.
    """
    count = math.floor(math.log(WIDEST_STEP / least, STEP_RATIO)) + 1
    if count < 3:
        return None
    steps = least * STEP_RATIO ** np.arange(count)
    single = min(int(np.searchsorted(steps, SINGLE_STEP)), count - 1)
    slope = _slopes_along_a_line(function, x, box)
    known = {i: slope(steps[i]) for i in sorted({0, 1, single})}
    is_steady = _mismatch(known[0], known[1]) <= GOOD_ERROR
    if (is_steady & (_mismatch(known[0], known[single]) <= HIDDEN_SHARE)).all():
        return None
    slopes = np.array([known[i] if i in known else slope(it) for i, it in enumerate(steps)])
    found = [it for column in slopes.T if (it := _best_step(steps, column, single))]
    return Resolution(*np.max(found, axis=0).tolist()) if found else None


def _slopes_along_a_line(
    function: Callable[[Array], Array | float], x: Array, box: Box | None
) -> Callable[[float], Array]:
    """The line has no special direction, and every step along it stays in the box."""
    direction = np.random.default_rng(0).uniform(0.5, 1, x.size) * scales(x, box)
    direction[1::2] *= -1
    middle = x + OFFSET * direction
    if box:
        margin = WIDEST_STEP * np.abs(direction)
        middle = middle.clip(box[0] + margin, box[1] - margin)

    def slope(step: float) -> Array:
        ends = (middle + sign * step * direction for sign in (-1, 1))
        below, above = (np.ravel(function(end.clip(*box) if box else end)).copy() for end in ends)
        with np.errstate(all="ignore"):
            rise: Array = (above - below) / (2 * step)
        return rise

    return slope


def _mismatch(slopes: Array, others: Array) -> Array:
    """Infinite where both are flat, or either is not finite."""
    with np.errstate(all="ignore"):
        shares = np.abs(slopes - others) / np.maximum(np.abs(slopes), np.abs(others))
    return np.where(np.isnan(shares), np.inf, shares)


def _best_step(steps: Array, slopes: Array, single: int) -> Resolution | None:
    errors = _mismatch(slopes[:-1], slopes[1:])
    # Rounding's error falls as the step grows, so a larger one further on shows a lucky match.
    errors[:-1] = np.maximum(errors[:-1], errors[1:].clip(max=1) / STEP_RATIO)
    hidden = _mismatch(slopes[:single], slopes[single : single + 1])
    errors[:single] = np.maximum(errors[:single], np.where(hidden > HIDDEN_SHARE, hidden, 0))
    best = int(np.argmin(errors + steps[:-1]))
    if errors[0] <= GOOD_ERROR or errors[best] > min(USELESS_ERROR, errors[0] / STEP_RATIO):
        return None
    with np.errstate(all="ignore"):
        misses = 2 * steps[:best] * np.abs(slopes[:best] - slopes[best])
    return Resolution(steps[best], misses[np.isfinite(misses)].max(initial=0))


def lower_point(
    function: Callable[[Array], float],
    x: Array,
    value: float,
    box: Box | None,
    steps: Array,
    margin: float,
) -> LowerPoint | None:
    """Probes each coordinate beyond its step, for a value lower by more than the margin."""
    lowest, shortest = (x, value), np.zeros(x.size)
    for index, scale in enumerate(scales(x, box).tolist()):
        for reach in (-scale, scale):
            for share, moved, found in _probes(function, x, value, box, index, reach, steps[index]):
                if -math.inf < found < value - margin:
                    shortest[index] = shortest[index] or share
                    lowest = (moved, found) if found < lowest[1] else lowest
    return LowerPoint(*lowest, shortest) if shortest.any() else None


def _probes(
    function: Callable[[Array], float],
    x: Array,
    value: float,
    box: Box | None,
    index: int,
    reach: float,
    step: float,
) -> Iterator[tuple[float, Array, float]]:
    place, last = x[index], value
    for share in (it for it in NEAR_PROBES + FAR_PROBES if it > step):
        if share in FAR_PROBES and not (last <= value if share <= 1 else last < value):
            return
        moved = x.copy()
        moved[index] += share * reach
        moved = moved.clip(*box) if box else moved
        if moved[index] == place:
            return
        place, last = moved[index], function(moved.copy())
        yield share, moved, last
