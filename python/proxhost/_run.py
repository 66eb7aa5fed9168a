"""One run of a solver in this process, which `prox`, `Operator` and `scipy_method` all make."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from proxhost import _native
from proxhost._arrays import Array, Box
from proxhost._constraints import Constraints
from proxhost._form import Form
from proxhost._monitor import Monitor
from proxhost._primal import PrimalForm

# x, f, F and the violation.
Point = tuple[Array, float, float, float]


@dataclass(frozen=True, eq=False)
class Result:
    """The best point of a run, and how the run ended.

    Attributes
    ----------
    x : ndarray
        The evaluated point with the lowest F, in the center's form. With constraints it is the
        best feasible one, or else the one of least violation.
    fun : float
        F there: f plus the proximal term.
    f : float
        f there.
    success : bool
        Whether the status is ``converged`` or ``target``. Unless F is convex, the minimum may be
        local.
    status : str
        ``converged``, ``target`` at the cutoff, ``budget``, ``stopped``, ``failed``, or
        ``cancelled`` by the callback or an exception. A callback sees ``running``.
    message : str
        The reason, in words.
    nfev : int
        Every call of f, the one at the start included. Answers from a `checkpoint` count, and
        the call that checks it doesn't.
    error_bound : float or None
        A proven bound on the distance from `x` to the proximal point. There is one only if f was
        said to be convex, or weakly so, and R is large enough to make F strongly convex.
    lower_bound, gap : float or None
        A proven bound on min F, and `fun` minus it. There is one only if F is known to be convex,
        and some convex combination of the cuts is bounded below.
    weights : ndarray or None
        For each of the `nfev` calls, its weight in the mean of cuts behind the lower bound, or else
        behind a last step. They are nonnegative and sum to 1. There are none unless F is known to
        be convex, or if that mean has cuts from an `Operator`'s earlier runs.
    multipliers : ndarray or None
        One for each linear row, inequality and equality, in that order. At a minimum, a subgradient
        of F plus these times the constraints' subgradients vanishes in each coordinate that is not
        at a bound. So an inequality's is at least 0, and a row's is positive at its upper side and
        negative at its lower one. There are none without constraints, or if no feasible point was
        found.
    maxcv : float
        The largest violation of a constraint at `x`, with a linear row's divided by
        ``max(1, abs(its bound))``. A run succeeds only if it is at most `feasibility`.
    primal : ndarray, list of ndarray, or None
        With ``primal=True``, the mean of the subproblems' solutions under the weights behind the
        lower bound, part by part, in the form that f gave them. F must be known to be convex.
    """

    x: Any
    fun: float
    f: float
    success: bool
    status: str
    message: str
    nfev: int
    error_bound: float | None = None
    lower_bound: float | None = None
    gap: float | None = None
    weights: Array | None = field(default=None, repr=False)
    multipliers: Array | None = field(default=None, repr=False)
    maxcv: float = 0.0
    primal: Any = field(default=None, repr=False)


class Request(NamedTuple):
    """What `_native.solve` reads. Its arrays are flat."""

    function: Callable[[Array], tuple[Any, ...]]
    center: Array
    prox_parameter: float | Array
    bounds: Box | None
    constraints: Constraints | None
    settings: dict[str, Any]
    on_best: Callable[[Point, int], bool] | None
    memory: _native.Memory | None
    monitor: Monitor | None


class Counted(Protocol):
    """f, as a run needs it."""

    primal: PrimalForm | None

    @property
    def form(self) -> Form: ...

    @property
    def calls(self) -> int: ...

    def __call__(self, x: Array) -> tuple[Any, ...]: ...


def run(
    oracle: Counted,
    center: Array,
    prox_parameter: float | Array,
    bounds: Box | None,
    constraints: Constraints | None,
    settings: dict[str, Any],
    on_best: Callable[[Result], bool] | None = None,
    memory: _native.Memory | None = None,
) -> Result:
    """`settings` are checked. `on_best` sees each best point, and returns whether to stop."""
    is_monitored = settings["verbose"] or settings["checkpoint"] is not None
    monitor = Monitor(oracle, settings) if is_monitored else None
    function = monitor or oracle

    def result(best: Point, status: str, message: str, **proved: Any) -> Result:
        x, f, objective, maxcv = best
        x = oracle.form.restore(x)
        success = status in ("converged", "target")
        found = x, objective, f, success, status, message, function.calls
        return Result(*found, maxcv=maxcv, **proved)

    def announce(best: Point, call: int) -> bool:
        if monitor:
            monitor.count(call)
        return on_best is not None and on_best(result(best, "running", ""))

    listener = announce if on_best else None
    problem = function, center.ravel(), prox_parameter, bounds, constraints, settings
    outcome = _native.solve(Request(*problem, listener, memory, monitor))
    best, exception = outcome.best, outcome.exception
    if exception is not None:
        cause = f"{type(exception).__name__} ended the run"
        try:
            if monitor and best:
                monitor.close(*best[2:], None, f"cancelled: {cause}")
            raise _carrying(exception, result(best, "cancelled", cause) if best else None)
        finally:
            # This frame is in the traceback, so they would make a cycle.
            del exception, outcome
    assert best is not None
    if monitor:
        monitor.close(*best[2:], outcome.gap, f"{outcome.status}: {outcome.reason}")
    form = oracle.primal
    return result(
        best,
        outcome.status,
        outcome.reason,
        error_bound=outcome.error_bound,
        lower_bound=outcome.lower_bound,
        gap=outcome.gap,
        weights=outcome.weights,
        multipliers=outcome.multipliers,
        primal=None if form is None else form.restore(outcome.primal),
    )


def _carrying(exception: BaseException, best: Result | None) -> BaseException:
    """An outer run replaces the point of an inner one, so that a caller gets its own."""
    # An exception's class may forbid new attributes.
    with suppress(AttributeError, TypeError):
        is_noted = getattr(exception, "proxhost_result", None) is not None
        vars(exception)["proxhost_result"] = best
        if best and not is_noted and hasattr(exception, "add_note"):
            exception.add_note("The best point so far is in this exception's `proxhost_result`.")
    return exception


def wants_result(callback: Callable[..., object]) -> bool:
    """scipy's rule: a callback gets x, unless its one parameter is `intermediate_result`."""
    try:
        return set(inspect.signature(callback).parameters) == {"intermediate_result"}
    except ValueError:  # some built-in functions have no signature
        return False
