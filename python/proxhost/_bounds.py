"""The argument `bounds`, as a box on the flat vector."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from proxhost import _checks
from proxhost._arrays import Array, Box
from proxhost._form import ArrayForm, Form
from proxhost._trees import SequenceForm

FOR_PAIRS = (
    "For a (min, max) of each entry, write bounds=scipy.optimize.Bounds(lower, upper), or "
    "bounds=(lower, upper) with an array of all minima and one of all maxima, and inf for None"
)


def box_of(bounds: Any, form: Form) -> Box | None:
    """From scipy's `Bounds` or `(lower, upper)`, whose sides are None or broadcast to the form."""
    if bounds is None:
        return None
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        return _box(_filled(bounds.lb, -math.inf), _filled(bounds.ub, math.inf), form)
    try:
        box = _box(*_sides(bounds), form)
    except (TypeError, ValueError) as error:
        if _pairs(bounds, form) is None:
            raise
        raise type(error)(f"{error}. {FOR_PAIRS}") from None
    if _is_ambiguous(bounds, form):
        _checks.warn(
            f"bounds={reprlib.repr(bounds)} is read as (lower, upper), and not as scipy's pairs. "
            f"If that is meant, give each side as a numpy array. {FOR_PAIRS}"
        )
    return box


def _filled(side: Any, absent: float) -> Any:
    """scipy lets None stand for an entry's bound."""
    has_objects = isinstance(side, np.ndarray) and side.dtype.kind == "O" and side.size
    if not has_objects:
        return side
    return np.reshape([absent if it is None else it for it in side.flat], side.shape)


def _sides(bounds: Any) -> tuple[Any, Any]:
    try:
        lower, upper = None if isinstance(bounds, Mapping) else bounds  # type: ignore[misc]
    except (TypeError, ValueError) as error:
        kind = TypeError if isinstance(error, TypeError) else ValueError
        raise kind(f"bounds must be (lower, upper), not {reprlib.repr(bounds)}") from None
    return lower, upper


def _box(lower: Any, upper: Any, form: Form) -> Box:
    low, high = _flat_side(lower, -math.inf, form), _flat_side(upper, math.inf, form)
    has_room = (low <= high) & (low < math.inf) & (high > -math.inf)
    if not has_room.all():
        i = int(np.argmin(has_room))
        entry = form.entry(i)
        raise ValueError(
            f"bounds: no number lies between lower{entry} and upper{entry}, which are "
            f"{low[i % low.size]} and {high[i % high.size]}"
        )
    return low, high


def _flat_side(side: Any, absent: float, form: Form) -> Array:
    """One number for all entries stays one, which saves memory at a large x."""
    if side is None or isinstance(side, (float, int)):
        return np.array([absent if side is None else float(side)])
    return form.broadcast(side, "bounds", absent)


def _pairs(bounds: Any, form: Form) -> list[tuple[float, float]] | None:
    """The reading as a (min, max) for each entry, or for each item of a list, if there is one."""
    counts = [form.size, len(form.children)] if isinstance(form, SequenceForm) else [form.size]
    if not isinstance(bounds, (list, tuple, np.ndarray)):
        return None
    try:
        pairs = [(_end(a, -math.inf), _end(b, math.inf)) for a, b in bounds]
    except (TypeError, ValueError):
        return None
    return pairs if len(pairs) in counts and all(a <= b for a, b in pairs) else None


def _end(number: Any, absent: float) -> float:
    if np.ndim(number) or np.iscomplexobj(number):
        raise TypeError("not a real number")
    return absent if number is None else float(number)


def _is_ambiguous(bounds: Any, form: Form) -> bool:
    """Whether two sides may as well be two pairs, which would give another box."""
    if isinstance(form, ArrayForm) and form.size != 2:
        return False
    pairs = _pairs(bounds, form)
    if pairs is None:
        return False
    if not isinstance(bounds, np.ndarray) and any(hasattr(side, "shape") for side in bounds):
        return False
    (a, b), (c, d) = pairs
    has_scipys_spelling = isinstance(bounds, list) and isinstance(bounds[0], tuple)
    # Sides such as ([0, 0], [1, 2]) are common, and pairs that fix an entry are rare.
    pairs_fix_more = (a == b) + (c == d) > (a == c) + (b == d)
    return b != c and (has_scipys_spelling or (form.size == 2 and not pairs_fix_more))
