"""A solver's only view of the problem."""

from __future__ import annotations

import os
from array import array
from math import inf
from multiprocessing.reduction import ForkingPickler
from threading import Lock
from types import SimpleNamespace
from typing import Any, NoReturn

from proxhost_runner import constraints, linear, parts
from proxhost_runner.faults import Misuse
from proxhost_runner.vectors import lend, take_vector
from proxhost_runner.wire import Arrays, Wire


class BudgetSpent(BaseException):
    """A call was refused. Not an `Exception`, so that `except Exception` lets it through."""


class Oracle(linear.Rows, constraints.Counts):
    BudgetSpent = BudgetSpent

    def __init__(self, wire: Wire, task: dict[str, Any], arrays: Arrays) -> None:
        self._arrays = arrays
        self._center, self._start = arrays["center"], arrays["start"]
        self.dimension = len(self._center)
        self.bounded = "lower" in arrays
        self._lower = arrays.get("lower", array("d", [-inf]) * self.dimension)
        self._upper = arrays.get("upper", array("d", [inf]) * self.dimension)
        self.prox_parameter: float = task["prox_parameter"]
        self.budget: int = task["budget"]
        self.seed: int = task["seed"]
        self.convex: bool = task["convex"]
        self.part_count = int(arrays.get("part_count", [0])[0])
        self.calls_left = self.budget
        self._start_is_free = True
        self._wire = wire
        self._turn = Lock()
        self._process = os.getpid()

    @property
    def center(self) -> Any:
        return lend(self._center)

    @property
    def start(self) -> Any:
        """The center's projection on the box. The first call there is free."""
        return lend(self._start)

    @property
    def lower(self) -> Any:
        return lend(self._lower)

    @property
    def upper(self) -> Any:
        return lend(self._upper)

    def __call__(self, x: Any) -> tuple[float, Any]:
        """f(x) and a subgradient of f."""
        return lend_pair(self._ask(x, with_proximal_term=False))

    def objective(self, x: Any) -> tuple[float, Any]:
        """F(x) and a subgradient of F."""
        return lend_pair(self._ask(x, with_proximal_term=True))

    def answer(self, x: Any, objective: bool = False) -> SimpleNamespace:
        """The same call, with all that it tells. The value is f, or with `objective` F."""
        arrays = self._ask(x, with_proximal_term=bool(objective))
        value, subgradient = lend_pair(arrays)
        members = constraints.lend_answer(arrays, self.dimension)
        members["parts"] = parts.Members(arrays)
        return SimpleNamespace(value=value, subgradient=subgradient, **members)

    def _fail_run(self, deed: str) -> NoReturn:
        """Tells the host directly, since a solver may never look at the errors of its children."""
        cause = f"it {deed}, where calls can't be counted. Use threads, or call from `solve` itself"
        self._wire.send("failed", cause)
        raise Misuse(cause)

    def _ask(self, x: Any, with_proximal_term: bool) -> Arrays:
        if os.getpid() != self._process:
            self._fail_run("called the oracle from a child process")
        point = take_vector(x, "the point")
        with self._turn:
            self._wire.send("call", {"with_proximal_term": with_proximal_term}, {"x": point})
            answer = self._wire.receive()
            if answer.kind == "refused":
                raise BudgetSpent
            if self._start_is_free and point == self._start:
                self._start_is_free = False
            else:
                self.calls_left -= 1
        return answer.arrays


def lend_pair(answer: Arrays) -> tuple[float, Any]:
    return answer["value"][0], lend(answer["subgradient"])


ForkingPickler.register(Oracle, lambda sent: sent._fail_run("sent the oracle to a child process"))
