"""A custom method for `scipy.optimize.minimize`."""

from __future__ import annotations

import math
import reprlib
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from proxhost import _checks, _native
from proxhost._arrays import Box, Shape, finite_point, flat_box, real_number
from proxhost._run import Result, run, wants_result
from proxhost._scipy.constraints import Statement
from proxhost._scipy.differences import DEFAULT_STEP
from proxhost._scipy.functions import Functions, Objective
from proxhost._settings import DEFAULTS, SETTINGS, checked

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

# 0, 1 and 99 mean what they do in scipy's own methods.
STATUS_CODES = {
    "converged": 0,
    "target": 0,
    "budget": 1,
    "stopped": 2,
    "failed": 3,
    "cancelled": 99,
}
# Differences are too rough to prove a gap much below their step.
TOL_OF_DIFFERENCES = 1e-9
# A distance needs a proximal term, constraints have an argument of their own, and `fun` gives a
# value alone.
NO_OPTIONS = ("tolerance", "options", "linear", "inequalities", "equalities", "parts", "primal")


def scipy_method(
    fun: Callable[..., Any],
    x0: ArrayLike,
    args: tuple[Any, ...] = (),
    jac: Callable[..., ArrayLike] | bool | None = None,
    bounds: Any = None,
    constraints: Any = (),
    callback: Callable[..., object] | None = None,
    *,
    tol: float | None = None,
    solver: str = "mosaic",
    budget: int | None = None,
    maxfev: int | None = None,
    maxiter: int | None = None,
    eps: float = DEFAULT_STEP,
    disp: bool = False,
    **options: Any,
) -> OptimizeResult:
    """Minimise a nonsmooth function, as ``minimize(fun, x0, method=proxhost.scipy_method)``.

    The parameters from `solver` on are the keys of ``minimize``'s ``options``.

    Parameters
    ----------
    fun, x0, args
        As for ``scipy.optimize.minimize``.
    jac : callable, True or None
        Gives one subgradient; with True, `fun` returns it after the value. With None, central
        differences take 2N more calls at each point. They are wrong within `eps` of a kink, which
        leaves x about four to seven digits.
    bounds : scipy.optimize.Bounds or sequence of (min, max), optional
        `fun` is never called outside them. None stands for no bound.
    constraints : LinearConstraint, NonlinearConstraint, dict, or a sequence of them, optional
        As in scipy, so a dict of type ``ineq`` means ``fun(x) >= 0``. One without a callable
        ``jac`` gets central differences, at the same points as `fun`. ``keep_feasible`` is
        ignored, with a warning.
    callback : callable, optional
        ``callback(xk)`` or ``callback(intermediate_result)``, after each iteration: that is, at
        each new best point. It ends the run by raising StopIteration.
    tol : float, optional
        Asks for ``fun - min fun <= tol * max(1, abs(fun))``. It sets the solver's options whose
        names start with ``tol``, unless they are given.
    solver : str, optional
        One of `SOLVERS`.
    budget : int, optional
        The most points beyond `x0`. It is 1000 unless `maxfev` is given.
    maxfev : int, optional
        The most calls of `fun`, those for differences included. ``maxfun`` means the same.
    maxiter : int, optional
        The most iterations.
    eps : float, optional
        The step of the differences, relative to ``max(1, |x_i|)``.
    disp : bool, optional
        Print how the run ended.
    **options
        The solver's own, and then the settings of `minimize`, such as ``convex`` and ``gap_rtol``.
        Any other that is not None, such as ``hess``, is ignored with a warning.

    Returns
    -------
    scipy.optimize.OptimizeResult
        With ``x``, ``fun``, ``success``, ``status``, ``message``, ``nit``, ``nfev``, ``njev``,
        ``maxcv``, ``multipliers``, ``lower_bound``, ``gap``, and an ``error_bound`` that is None,
        since that takes a proximal term. The status is 0 if it converged or reached the cutoff, 1
        at a limit, 2 if the solver gave up, 3 if it failed and 99 if the callback stopped it.

        There is a multiplier for each row of the constraints, in their order. That of a dict has
        the sign that SLSQP gives it, and any other that of trust-constr's ``v``.

    Raises
    ------
    TypeError, ValueError
        If an argument is wrong.
    """
    from scipy.optimize import OptimizeResult

    start = finite_point(x0, "x0")
    box = _box(bounds, start.shape)
    objective = Objective(fun, args, jac, start.shape)
    statement = Statement(constraints, start.shape)
    functions = Functions(objective, statement, box, _checks.positive(eps, "eps"))
    maxfun = options.pop("maxfun", None)
    points = _points(budget, maxfun if maxfev is None else maxfev, 1 if jac else 1 + 2 * start.size)
    if tol is None and functions.differenced and solver == "mosaic":
        tol = TOL_OF_DIFFERENCES
    settings = _settings(_checks.text(solver, "solver"), options, tol)
    settings = checked(solver=solver, budget=points, **settings)
    iterations = _Iterations(callback, maxiter)

    result = run(functions, start, 0.0, box, functions.constraints(), settings, iterations.stops_at)

    is_at_limit = result.status == "cancelled" and not iterations.was_stopped
    message = "the iterations reached `maxiter`" if is_at_limit else result.message
    if disp:
        print(f"{solver}: {message}. fun is {result.fun:.10g} after {result.nfev} calls")
    multipliers = None if result.multipliers is None else statement.multipliers(result.multipliers)
    return OptimizeResult(
        x=result.x,
        fun=result.fun,
        success=result.success,
        status=STATUS_CODES["budget" if is_at_limit else result.status],
        message=message,
        nit=iterations.count,
        nfev=result.nfev,
        njev=functions.gradients,
        maxcv=result.maxcv,
        multipliers=multipliers,
        error_bound=result.error_bound,
        lower_bound=result.lower_bound,
        gap=result.gap,
    )


class _Iterations:
    """Counts the new best points, and shows them to the callback."""

    def __init__(self, callback: Callable[..., object] | None, maxiter: int | None) -> None:
        if callback is not None:
            _checks.check_callable(callback, "callback")
        self.callback = callback
        self.gets_result = callback is not None and wants_result(callback)
        self.limit = math.inf if maxiter is None else _checks.whole(maxiter, "maxiter", least=0)
        self.count = -1  # the start is no iteration
        self.was_stopped = False

    def stops_at(self, best: Result) -> bool:
        self.count += 1
        if self.callback is not None and self.count > 0:
            try:
                self.show(self.callback, best)
            except StopIteration:
                self.was_stopped = True
        return self.was_stopped or self.count >= self.limit

    def show(self, callback: Callable[..., object], best: Result) -> None:
        from scipy.optimize import OptimizeResult

        if self.gets_result:
            state = OptimizeResult(
                x=best.x, fun=best.fun, maxcv=best.maxcv, nit=self.count, nfev=best.nfev
            )
            callback(intermediate_result=state)
        else:
            callback(best.x)


def _box(bounds: Any, shape: Shape) -> Box | None:
    if bounds is None:
        return None
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        pairs: Any = zip(*np.broadcast_arrays(np.ravel(bounds.lb), np.ravel(bounds.ub)))
    else:
        pairs = bounds
    try:
        sides = [(-np.inf if a is None else a, np.inf if b is None else b) for a, b in pairs]
    except (TypeError, ValueError):
        expected = "a scipy.optimize.Bounds or a sequence of (min, max)"
        raise ValueError(f"bounds must be {expected}, not {reprlib.repr(bounds)}") from None
    lower, upper = ([real_number(pair[side], "bounds") for pair in sides] for side in (0, 1))
    return flat_box((lower, upper), (math.prod(shape),))


def _points(budget: int | None, maxfev: int | None, calls_per_point: int) -> int:
    """How many points beyond the start the limits allow."""
    if maxfev is None:
        return int(DEFAULTS["budget"]) if budget is None else budget
    points = _checks.whole(maxfev, "maxfev", least=2 * calls_per_point) // calls_per_point - 1
    return points if budget is None else min(points, _checks.whole(budget, "budget", least=1))


def _settings(solver: str, given: dict[str, Any], tol: float | None) -> dict[str, Any]:
    """scipy may pass a method anything, so what the solver doesn't know is no error."""
    from scipy.optimize import OptimizeWarning

    known = _native.options_of(solver)
    options = {name: value for name, value in given.items() if name in known}
    shared = SETTINGS.keys() - {*known, *NO_OPTIONS}
    settings = {name: value for name, value in given.items() if name in shared}
    taken = {**options, **settings}
    ignored = [name for name, value in given.items() if name not in taken and value is not None]
    if tol is not None:
        tolerances = [name for name in known if name.startswith("tol")]
        options = {**dict.fromkeys(tolerances, _checks.nonnegative(tol, "tol")), **options}
        ignored += [] if tolerances else ["tol"]
    if ignored:
        message = f"{solver} ignores {', '.join(ignored)}. Its own options are {', '.join(known)}"
        warnings.warn(message, OptimizeWarning, stacklevel=4)
    return {**settings, "options": options}
