"""R and tau, which for a separable f may have a number for each entry of x."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from proxhost._arrays import Array
from proxhost._form import ArrayForm, Form
from proxhost._trees import flat_point


def one_or_each(
    value: Any, what: str, check: Callable[[Any, str], float], form: Form, is_separable: bool
) -> float | Array:
    """One number, or a new flat vector. `check` takes the numbers of an interval."""
    if isinstance(value, (float, int)):
        return check(value, what)
    given, own = flat_point(value, what)
    if isinstance(own, ArrayForm) and own.size == 1:
        return check(given.item(), what)
    if not is_separable:
        raise ValueError(
            f"{what} must be one real number. One for each entry takes `separable=True`, and an f "
            "that is a sum of functions of one entry each"
        )
    flat = form.broadcast(value, what)
    for index in int(flat.argmin()), int(flat.argmax()):
        check(flat[index], what + form.entry(index))
    return flat
