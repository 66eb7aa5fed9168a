"""The extension `constraints/1`, from a family and to a solver."""

from __future__ import annotations

from array import array
from collections.abc import Mapping
from typing import Any

from proxhost_runner.faults import Misuse
from proxhost_runner.matrices import lend_matrix, take_matrix
from proxhost_runner.vectors import lend, take_pair, take_vector
from proxhost_runner.wire import Arrays

# The name of each kind's values, which is also a family's key, and that of their Jacobian.
KINDS = {"inequalities": "inequality_jacobian", "equalities": "equality_jacobian"}


def declare(functions: Mapping[str, Any]) -> Arrays:
    return {"constrained": array("d")} if KINDS.keys() & functions.keys() else {}


def evaluate(functions: Mapping[str, Any], x: array[float]) -> Arrays:
    arrays = {}
    for kind, jacobian in KINDS.items():
        if kind in functions:
            pair = take_pair(functions[kind](lend(x)), f"`{kind}`", "values and their Jacobian")
            arrays[kind] = take_vector(pair[0], f"the values of `{kind}`")
            arrays[jacobian] = take_matrix(pair[1], len(x), f"the Jacobian of `{kind}`")
            count, rows = len(arrays[kind]), len(arrays[jacobian]) // len(x)
            if rows != count:
                raise Misuse(f"the Jacobian of `{kind}` has {rows} rows for {count} values")
    return arrays


def lend_answer(arrays: Arrays, dimension: int) -> dict[str, Any]:
    members = {}
    for kind, jacobian in KINDS.items():
        members[kind] = lend(arrays.get(kind, array("d")))
        members[jacobian] = lend_matrix(arrays.get(jacobian, array("d")), dimension)
    return members


class Counts:
    """The oracle's members for what is known of the constraints before any call."""

    _arrays: Arrays

    @property
    def inequality_count(self) -> int:
        return int(self._arrays["constraint_counts"][0])

    @property
    def equality_count(self) -> int:
        return int(self._arrays["constraint_counts"][1])

    @property
    def feasibility(self) -> float:
        return self._arrays["feasibility"][0]
