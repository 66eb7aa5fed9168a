"""Jacobians by finite differences."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from proxhost._arrays import Array, Box

DEFAULT_STEP = 1e-8


def central_differences(
    functions: Sequence[Callable[[Array], Array | float]],
    x: Array,
    values: Sequence[Array | float],
    box: Box | None,
    reach: Array,
) -> list[Array]:
    """Of functions that have these `values` at x, from at most 2N calls, none outside the box.

    On a kink they give the mean of its two sides. Forward differences would give the steeper side
    in each coordinate, which is no subgradient.
    """
    ends = np.array([x - reach, x + reach])
    if box:
        ends = ends.clip(*box)
    samples = [np.full((2, x.size, np.size(it)), np.nan) for it in values]
    indices, sides = (ends != x).T.nonzero()
    for index, side in zip(indices.tolist(), sides.tolist()):
        moved = x.copy()
        moved[index] = ends[side, index]
        for function, found in zip(functions, samples):
            found[side, index] = function(moved)
    return [_slopes(x, value, ends, found) for value, found in zip(values, samples)]


def _slopes(x: Array, value: Array | float, ends: Array, found: Array) -> Array:
    """x itself stands in for an end that is outside the function's domain."""
    is_inside = np.isfinite(found)
    heights = np.where(is_inside, found, value)
    places = np.where(is_inside, ends[:, :, None], x[:, None])
    with np.errstate(all="ignore"):
        rise, width = heights[1] - heights[0], places[1] - places[0]
        slopes: Array = np.where(width > 0, rise / width, 0.0).T
    return slopes
