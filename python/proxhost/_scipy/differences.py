"""Jacobians by finite differences."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from proxhost._arrays import Array, Box

DEFAULT_STEP = 1e-8


def central_differences(
    function: Callable[[Array], Array], x: Array, values: Array, box: Box | None, step: float
) -> Array:
    """A row for each of the function's `values`, from at most 2N calls, none outside the box.

    On a kink they give the mean of its two sides. Forward differences would give the steeper side
    in each coordinate, which is no subgradient.
    """
    reach = step * np.maximum(1, np.abs(x))
    ends = np.stack([x - reach, x + reach], axis=1)
    if box:
        ends = ends.clip(box[0][:, None], box[1][:, None])

    def sample(index: int, coordinate: float) -> Array:
        if coordinate == x[index]:
            return values
        moved = x.copy()
        moved[index] = coordinate
        return function(moved)

    found = np.array([[sample(index, end) for end in pair] for index, pair in enumerate(ends)])
    # x itself stands in for a point outside a function's domain.
    is_inside = np.isfinite(found)
    heights = np.where(is_inside, found, values)
    places = np.where(is_inside, ends[:, :, None], x[:, None, None])
    with np.errstate(all="ignore"):
        rise, width = heights[:, 1] - heights[:, 0], places[:, 1] - places[:, 0]
        jacobian: Array = np.where(width > 0, rise / width, 0.0).T
    return jacobian
