"""The runs behind one call. There is more than one only if the differences prove too fine."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import numpy as np

from proxhost._arrays import Array
from proxhost._run import Result, _carrying, run
from proxhost._scipy.functions import Functions, OutOfCalls
from proxhost._scipy.limits import Limits
from proxhost._scipy.resolution import WIDEST_STEP, LowerPoint, lower_point
from proxhost._scipy.stationarity import TOLERANCE, is_stationary

# Differences are too rough to prove a gap much below their step.
TOL_OF_DIFFERENCES = 1e-9
# A gain of a few times the noise may be luck in rounding.
NOISE_MULTIPLE = 4
MOST_RUNS = 5
# Beyond this step, or this noise as a share of max(1, |fun|), a curved valley passes for a minimum.
COARSEST_STEP = 0.02
COARSEST_NOISE = 5e-3
UNRESOLVED = "finite differences are too rough to tell a minimum"


class Runs:
    """The `settings` are checked, and hold the caller's `tol`."""

    def __init__(
        self,
        functions: Functions,
        limits: Limits,
        tol: float | None,
        settings: dict[str, Any],
        on_best: Callable[[Result], bool],
    ) -> None:
        self.functions, self.limits, self.tol = functions, limits, tol
        self.given, self.on_best = settings, on_best
        self.last_end = b""

    def solve(self, start: Array) -> Result:
        functions = self.functions
        try:
            if functions.differenced:
                return self.by_differences(start)
            return self.named(self.run(start, self.given, self.on_best))
        except ValueError:
            # A search that hops outside the domain goes on, as it does with scipy's own methods.
            if functions.bad_start is None or not functions.is_outside:
                raise
            x, value, cause = functions.bad_start
        x, maxcv = functions.form.restore(x), math.nan if functions.statement.items else 0.0
        return Result(x, value, value, False, "failed", cause, functions.calls, maxcv=maxcv)

    def run(
        self, start: Array, settings: dict[str, Any], on_best: Callable[[Result], bool]
    ) -> Result:
        functions = self.functions
        settings = {**settings, "budget": self.points_left(start)}
        constraints = functions.constraints()
        functions.defer_count_of(start.ravel())
        result = run(functions, start, 0.0, functions.box, constraints, settings, on_best)
        # What a checkpoint has answered counts too, so that limits end a resumed run alike.
        recorded = result.nfev - functions.calls
        functions.count(recorded // self.limits.calls_per_point, recorded)
        return result

    def announce(self, best: Result) -> bool:
        """A later run starts at the best point of the one before, which is no new iteration."""
        return np.ravel(best.x).tobytes() != self.last_end and self.on_best(best)

    def points_left(self, start: Array) -> int:
        """A start that is in hand is paid for."""
        paid = int(self.functions.is_at(start.ravel()))
        calls = self.functions.calls - paid * self.limits.calls_per_point
        return self.limits.points_left(self.functions.points - paid, calls)

    def named(self, result: Result) -> Result:
        return self.at_limit(result) if result.status == "budget" else result

    def at_limit(self, result: Result) -> Result:
        message = self.limits.reached(self.functions.points - 1, self.functions.calls)
        return replace(result, success=False, status="budget", message=message)

    def by_differences(self, start: Array) -> Result:
        functions = self.functions
        # This checks the arguments and finds the first point, before any call is spent on the step.
        best = self.run(start, {**self.given, "checkpoint": None, "verbose": False}, lambda _: True)
        with self.probing(best, spared_points=2), suppress(OutOfCalls):
            functions.fit_steps(np.ravel(best.x))
        for number in range(1, MOST_RUNS + 1):
            start, settings = np.ravel(best.x), self.settings(number)
            if self.points_left(start) < 1:
                return self.at_limit(best)
            best = self.run(start, settings, self.announce)
            self.last_end = np.ravel(best.x).tobytes()
            if best.status not in ("converged", "stopped") or "unbounded" in best.message:
                return self.named(best)
            try:
                with self.probing(best, spared_points=0):
                    doubted = self.doubted(best)
            except OutOfCalls:
                return self.at_limit(best)
            if doubted is None:
                return self.within_resolution(self.settled(best))
            best = doubted
        return best

    @contextmanager
    def probing(self, best: Result, spared_points: int) -> Iterator[None]:
        """Calls between runs obey `maxfev`, and an exception from one carries the best point."""
        self.functions.most_calls = self.limits.calls - spared_points * self.limits.calls_per_point
        try:
            yield
        except BaseException as error:
            cause = f"{type(error).__name__} ended the run"
            _carrying(error, replace(best, success=False, status="cancelled", message=cause))
            raise

    def settings(self, number: int) -> dict[str, Any]:
        """Those of the first run, the second and so on."""
        settings, step, noise = self.given.copy(), self.functions.common_step, self.functions.noise
        if settings["solver"] == "mosaic":
            tol = max(TOL_OF_DIFFERENCES, step**2 if noise else 0)
            settings["options"] = list({"tolerance": tol, **dict(settings["options"])}.items())
        if noise and settings["accuracy"] is None and settings["convex"]:
            settings["accuracy"] = noise / step
        if number > 1 and settings["checkpoint"]:
            settings["checkpoint"] += f".{number}"
        return settings

    def doubted(self, result: Result) -> Result | None:
        """If the steps were too short at its end, widens them and gives the point to go on from."""
        functions, x = self.functions, np.ravel(result.x)
        unproved = _unresolved(result, UNRESOLVED if result.success else result.message)
        if functions.fit_steps(x):
            return unproved
        lower = self.lower_point(result)
        if lower is None:
            return None
        functions.widen(lower.steps.clip(max=WIDEST_STEP))
        return replace(unproved, x=functions.form.restore(lower.x), fun=lower.value, f=lower.value)

    def lower_point(self, result: Result) -> LowerPoint | None:
        functions = self.functions
        # Under constraints a lower value refutes nothing.
        if functions.statement.items:
            return None
        allowed = max(1, abs(result.fun)) * self.tol if self.tol else TOL_OF_DIFFERENCES
        noise = max(functions.noise, math.ulp(result.fun))
        margin = max(allowed, NOISE_MULTIPLE * noise, result.gap or 0)
        at = np.ravel(result.x), result.fun, functions.box, functions.steps
        return lower_point(functions.probe, *at, margin)

    def settled(self, result: Result) -> Result:
        """A feasible point that the solver can't improve is a success if it is stationary."""
        x = np.ravel(result.x)
        asks_for_proof = any(self.given[name] is not None for name in ("gap_rtol", "gap_atol"))
        if (
            result.success
            or result.multipliers is None
            or result.maxcv > self.given["feasibility"]
            or asks_for_proof
            or (self.tol is not None and self.tol < TOLERANCE)
            or self.points_left(x) < 0
            or not is_stationary(self.functions, x, result.multipliers)
        ):
            return result
        message = "no step lowers fun, and by an estimate from differences the point is stationary"
        return replace(result, success=True, status="converged", message=message)

    def within_resolution(self, result: Result) -> Result:
        step, noise = self.functions.common_step, self.functions.noise
        if not result.success or step == self.functions.eps:
            return result
        cause = f"rounding took a step of {step:.0e}"
        if step > COARSEST_STEP or noise > (self.tol or COARSEST_NOISE) * max(1, abs(result.fun)):
            return _unresolved(result, f"{UNRESOLVED}: {cause}")
        return replace(result, message=f"{result.message}, as far as differences tell: {cause}")


def _unresolved(result: Result, message: str) -> Result:
    """Without the bounds, which rest on the differences."""
    found = result.x, result.fun, result.f, False, "stopped", message, result.nfev
    return Result(*found, maxcv=result.maxcv, multipliers=result.multipliers)
