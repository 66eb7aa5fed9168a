"""What a family returns, checked and put in the host's terms."""

from __future__ import annotations

import reprlib
from array import array
from typing import Any, Callable, Dict

from proxhost_runner import constraints, linear
from proxhost_runner.faults import Misuse
from proxhost_runner.manifest import check_keys
from proxhost_runner.vectors import lend, take_number, take_pair, take_vector
from proxhost_runner.wire import Wire

Functions = Dict[str, Callable[[Any], Any]]

REQUIRED = ["function", "center", "prox_parameter"]
OPTIONAL = ["solution", "optimal_value", "optimum_precision", "convex", "lower", "upper"]
OPTIONAL += ["linear", *constraints.KINDS]
FUNCTIONS = ["function", *constraints.KINDS]
VECTORS = ["center", "lower", "upper", "solution"]
NUMBERS = ["prox_parameter", "optimal_value", "optimum_precision"]


def announce(wire: Wire, problem: Any) -> Functions:
    """Sends the host all of the problem but its functions."""
    check_keys(problem, "what `problem` returns", REQUIRED, OPTIONAL)
    given = {key: value for key, value in problem.items() if value is not None or key in REQUIRED}
    functions = {key: given[key] for key in FUNCTIONS if key in given}
    for key, function in functions.items():
        if not callable(function):
            raise Misuse(f"`{key}` must be callable, not {reprlib.repr(function)}")
    convex = given.get("convex", False)
    if convex not in (True, False):
        raise Misuse(f"`convex` must be True or False, not {reprlib.repr(convex)}")
    arrays = {key: take_vector(given[key], f"`{key}`") for key in VECTORS if key in given}
    for key in NUMBERS:
        if key in given:
            arrays[key] = array("d", [take_number(given[key], f"`{key}`")])
    if "linear" in given:
        arrays.update(linear.take_rows(given["linear"], len(arrays["center"])))
    arrays.update(constraints.declare(functions))
    wire.send("built", {"convex": bool(convex)}, arrays)
    return functions


def evaluate(wire: Wire, functions: Functions, x: array[float]) -> None:
    answer = take_pair(functions["function"](lend(x)), "`function`", "f and a subgradient")
    value = array("d", [take_number(answer[0], "the value of `function`")])
    arrays = {"value": value, "subgradient": take_vector(answer[1], "the subgradient")}
    wire.send("value", None, {**arrays, **constraints.evaluate(functions, x)})
