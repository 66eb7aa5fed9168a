"""Checks of plain arguments. Each error names the argument."""

from __future__ import annotations

import math
import operator
import os
import reprlib
import sys
import warnings
from collections.abc import Mapping
from numbers import Integral, Real
from pathlib import Path
from typing import Any, Union

import numpy as np

from proxhost._arrays import real_number

Setting = Union[bool, int, float, str, None]


def wrong_type(what: str, expected: str, value: object) -> TypeError:
    return TypeError(f"{what} must be {expected}, not {reprlib.repr(value)}")


def warn(message: str) -> None:
    """A RuntimeWarning at the line that called the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("proxhost."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, RuntimeWarning, stacklevel=level)


def check_callable(value: object, what: str) -> object:
    if not callable(value):
        raise wrong_type(what, "callable", value)
    return value


def flag(value: object, what: str) -> bool:
    if not isinstance(value, (bool, np.bool_)):
        raise wrong_type(what, "True or False", value)
    return bool(value)


def text(value: object, what: str) -> str:
    if not isinstance(value, str):
        raise wrong_type(what, "a str", value)
    return value


def path(value: object, what: str) -> Path:
    """Absolute, so that it holds after a change of folder, and never looks like a flag."""
    if not isinstance(value, (str, os.PathLike)):
        raise wrong_type(what, "a path", value)
    return Path(value).expanduser().absolute()


def whole(value: Any, what: str, least: int) -> int:
    """Also takes a float such as 1e4."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise wrong_type(what, "a whole number", value)
    number = operator.index(value)
    if not least <= number < 2**64:
        raise ValueError(f"{what} must be at least {least} and below 2**64, not {number}")
    return number


def nonnegative(value: object, what: str) -> float:
    number = real_number(value, what)
    if not 0 <= number < math.inf:
        raise ValueError(f"{what} must be finite and at least 0, not {number}")
    return number


def positive(value: object, what: str) -> float:
    number = real_number(value, what)
    if not (0 < number < math.inf and 1 / number < math.inf):
        raise ValueError(f"{what} must be finite and above 0, not {number}")
    return number


def named(table: object, what: str) -> Mapping[str, Any]:
    if not isinstance(table, Mapping) or not all(isinstance(key, str) for key in table):
        raise wrong_type(what, "a dict from names to values", table)
    return table


def setting(value: object, what: str) -> Setting:
    """The value of an option or a parameter. None stands for `auto`."""
    if isinstance(value, (bool, np.bool_)):
        return bool(value)
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return float(value)
    if value is None or isinstance(value, str):
        return value
    raise wrong_type(what, "a number, a bool, a str or None", value)
