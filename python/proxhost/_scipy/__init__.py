"""A custom method for `scipy.optimize.minimize`."""

from __future__ import annotations

import reprlib
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from proxhost import _checks, _native
from proxhost._arrays import Box, finite_point, real_number
from proxhost._form import ArrayForm
from proxhost._run import Result, wants_result
from proxhost._scipy.constraints import Statement
from proxhost._scipy.differences import DEFAULT_STEP
from proxhost._scipy.functions import Functions, Objective
from proxhost._scipy.limits import Limits
from proxhost._scipy.runs import Runs
from proxhost._settings import SETTINGS, checked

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
    budget: float | None = None,
    maxfev: float | None = None,
    maxiter: float | None = None,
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
        leaves x far fewer digits. They count in ``nfev``.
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
        names start with ``tol``, unless they are given. With differences, ``mosaic``'s default is
        1e-9, since they are often too rough to prove less.
    solver : str, optional
        One of `SOLVERS`.
    budget : int, optional
        The most points beyond `x0`. Unless `maxfev` is given it is 1000, or 20 for each of
        `maxiter` if that is more. Each of the three limits may be infinite.
    maxfev : int, optional
        The most calls of `fun`, those for differences included. ``maxfun`` means the same.
    maxiter : int, optional
        The most iterations.
    eps : float, optional
        The step of the differences, relative to ``max(1, |x_i|)``. It is widened where rounding
        hides the slope of a function, as under float32 or a large offset.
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
        It fails, and raises nothing, if a function or its Jacobian is not finite at `x0`.

        There is a multiplier for each row of the constraints, in their order. That of a dict has
        the sign that SLSQP gives it, and any other that of trust-constr's ``v``.

    Raises
    ------
    TypeError, ValueError
        If an argument is wrong.

    Notes
    -----
    The step of the differences is tested at the start and at the end, in 6 to 24 calls each.
    Without constraints, a minimum is also probed along each coordinate, in about 6N calls. If
    either test fails at the end, the run goes on with a wider step. A function that needs a step
    above 0.02, as one in float16 often does, ends without success.

    With differences, a record of a ``checkpoint`` is a point with its differences. A resumed run
    repeats the start and the calls that test the step. A run that goes on with a wider step has a
    file of its own, from ``PATH.2`` up to ``PATH.5``.
    """
    from scipy.optimize import OptimizeResult

    start = finite_point(x0, "x0")
    form = ArrayForm(start.shape)
    box = _box(bounds, form.size)
    objective = Objective(fun, args, jac, form)
    statement = Statement(constraints, form)
    functions = Functions(objective, statement, box, _checks.positive(eps, "eps"))
    calls_per_point = 1 if jac else 1 + 2 * start.size
    limits = Limits(budget, maxfev, options.pop("maxfun", None), maxiter, calls_per_point)
    tol = None if tol is None else _checks.nonnegative(tol, "tol")
    settings = _settings(_checks.text(solver, "solver"), options, tol)
    iterations = _Iterations(callback, limits.iterations)

    result = Runs(functions, limits, tol, settings, iterations.stops_at).solve(start)

    is_at_limit = result.status == "cancelled" and not iterations.was_stopped
    message = "the iterations reached `maxiter`" if is_at_limit else result.message
    if disp:
        print(f"{solver}: {message}. fun is {result.fun:.10g} after {functions.calls} calls")
    multipliers = None if result.multipliers is None else statement.multipliers(result.multipliers)
    return OptimizeResult(
        x=result.x,
        fun=result.fun,
        success=result.success,
        status=STATUS_CODES["budget" if is_at_limit else result.status],
        message=message,
        nit=max(iterations.count, 0),
        nfev=functions.calls,
        njev=functions.gradients,
        maxcv=result.maxcv,
        multipliers=multipliers,
        error_bound=result.error_bound,
        lower_bound=result.lower_bound,
        gap=result.gap,
    )


# shgo looks a method up by its name in lower case, and this is scipy's name for any callable.
vars(scipy_method)["lower"] = lambda: "_custom"


class _Iterations:
    """Counts the new best points, and shows them to the callback."""

    def __init__(self, callback: Callable[..., object] | None, limit: float) -> None:
        if callback is not None:
            _checks.check_callable(callback, "callback")
        self.callback = callback
        self.gets_result = callback is not None and wants_result(callback)
        self.limit = limit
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


def _box(bounds: Any, size: int) -> Box | None:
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
    flat = ArrayForm((size,))
    return flat.broadcast(lower, "bounds"), flat.broadcast(upper, "bounds")


def _settings(solver: str, given: dict[str, Any], tol: float | None) -> dict[str, Any]:
    """scipy may pass a method anything, so what the solver doesn't know is no error."""
    from scipy.optimize import OptimizeWarning

    # That is a method of its own, in place of the default one.
    is_separable = solver == "mosaic" and _checks.flag(given.get("separable", False), "separable")
    known = [] if is_separable else _native.options_of(solver)
    options = {name: value for name, value in given.items() if name in known}
    shared = SETTINGS.keys() - {*known, *NO_OPTIONS}
    settings = {name: value for name, value in given.items() if name in shared}
    taken = {**options, **settings}
    ignored = [name for name, value in given.items() if name not in taken and value is not None]
    if tol is not None:
        tolerances = [name for name in known if name.startswith("tol")]
        options = {**dict.fromkeys(tolerances, tol), **options}
        ignored += [] if tolerances else ["tol"]
    if ignored:
        name, own = "separable" if is_separable else solver, ", ".join(known) or "none"
        message = f"{name} ignores {', '.join(ignored)}. Its own options are {own}"
        warnings.warn(message, OptimizeWarning, stacklevel=4)
    if is_separable:
        return checked(**settings)
    return checked(solver=solver, options=options, **settings)
