"""What a family returns, checked and put in the host's terms."""

from __future__ import annotations

import reprlib
from array import array
from collections.abc import Sequence
from typing import Any, Callable

from proxhost_runner.faults import Misuse
from proxhost_runner.manifest import check_keys
from proxhost_runner.vectors import lend, take_number, take_vector
from proxhost_runner.wire import Wire

Function = Callable[[Any], Any]

REQUIRED = ["function", "center", "prox_parameter"]
OPTIONAL = ["solution", "optimal_value", "optimum_precision", "convex", "lower", "upper"]
VECTORS = ["center", "lower", "upper", "solution"]
NUMBERS = ["prox_parameter", "optimal_value", "optimum_precision"]


def announce(wire: Wire, problem: Any) -> Function:
    """Sends the host all of the problem but its function."""
    check_keys(problem, "what `problem` returns", REQUIRED, OPTIONAL)
    given = {key: value for key, value in problem.items() if value is not None or key in REQUIRED}
    function: Function = given["function"]
    if not callable(function):
        raise Misuse(f"`function` must be callable, not {reprlib.repr(function)}")
    convex = given.get("convex", False)
    if convex not in (True, False):
        raise Misuse(f"`convex` must be True or False, not {reprlib.repr(convex)}")
    arrays = {key: take_vector(given[key], f"`{key}`") for key in VECTORS if key in given}
    for key in NUMBERS:
        if key in given:
            arrays[key] = array("d", [take_number(given[key], f"`{key}`")])
    wire.send("built", {"convex": bool(convex)}, arrays)
    return function


def evaluate(wire: Wire, function: Function, x: array[float]) -> None:
    answer = function(lend(x))
    if not isinstance(answer, Sequence) or len(answer) != 2:
        raise Misuse(f"`function` must return f and a subgradient, not {reprlib.repr(answer)}")
    value = array("d", [take_number(answer[0], "the value of `function`")])
    subgradient = take_vector(answer[1], "the subgradient")
    wire.send("value", None, {"value": value, "subgradient": subgradient})
