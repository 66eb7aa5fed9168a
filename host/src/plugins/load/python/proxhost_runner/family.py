"""What a family returns, checked and put in the host's terms."""

from __future__ import annotations

import reprlib
from array import array
from typing import Any, Callable

from proxhost_runner import constraints, linear, parts
from proxhost_runner.faults import Misuse
from proxhost_runner.manifest import check_keys
from proxhost_runner.vectors import lend, take_number, take_pair, take_vector
from proxhost_runner.wire import Arrays, Wire

# The arrays of the whole answer at a point.
Evaluate = Callable[["array[float]"], Arrays]

REQUIRED = ["function", "center", "prox_parameter"]
OPTIONAL = ["solution", "optimal_value", "optimum_precision", "convex", "lower", "upper"]
OPTIONAL += ["linear", "parts", *constraints.KINDS]
FUNCTIONS = ["function", *constraints.KINDS]
VECTORS = ["center", "lower", "upper", "solution"]
NUMBERS = ["prox_parameter", "optimal_value", "optimum_precision"]


def announce(wire: Wire, problem: Any) -> Evaluate:
    """Sends the host all of the problem but its functions, which stay here."""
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
        arrays.update(linear.declare(given["linear"], len(arrays["center"])))
    if "parts" in given:
        arrays.update(parts.declare(given["parts"]))
    arrays.update(constraints.declare(functions))
    wire.send("built", {"convex": bool(convex)}, arrays)

    def evaluate(x: array[float]) -> Arrays:
        answer = functions["function"](lend(x))
        arrays = parts.take_answer(answer, len(x)) if "parts" in given else take_answer(answer)
        return {**arrays, **constraints.evaluate(functions, x)}

    return evaluate


def take_answer(answer: Any) -> Arrays:
    value, subgradient = take_pair(answer, "`function`", "f and a subgradient")
    value = array("d", [take_number(value, "the value of `function`")])
    return {"value": value, "subgradient": take_vector(subgradient, "the subgradient")}
