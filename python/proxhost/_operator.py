"""The proximal operator of one function, for methods that apply it again and again."""

from __future__ import annotations

import math
from threading import Lock
from typing import TYPE_CHECKING, Any

import numpy as np

from proxhost import _checks, _native
from proxhost._arrays import Array
from proxhost._bounds import box_of
from proxhost._calculus import Proximable
from proxhost._constraints import constraints_in
from proxhost._form import Form
from proxhost._oracle import Function, Oracle, oracle_of
from proxhost._run import Result, run
from proxhost._settings import DEFAULTS, Keywords, checked, takes_settings
from proxhost._steps import one_or_each
from proxhost._trees import finite_flat_point, flat_point

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Operator(Proximable):
    """The proximal operator of f. It keeps what it has learnt of f from one call to the next.

    It stands in for a ``ProxOperator`` in pyproximal's solvers, and has its algebra, such as
    ``2 * operator + v``.

    Parameters
    ----------
    f : callable
        ``f(x)`` returns the value and one subgradient.
    bounds : optional
        As for `prox`.
    **settings : optional
        As for `prox`. The budget is for each call of `Operator.prox`. Each of those starts afresh
        under constraints, with ``primal=True``, and if the solver sees the parts of a sum.

    Attributes
    ----------
    nfev : int
        Every call of f so far.
    result : Result or None
        Of the latest proximal point, with its ``error_bound``.

    Notes
    -----
    Make a new operator whenever f changes. Each `prox` checks just one remembered answer, and if it
    misses a change, the point, its status and its error bound may all be wrong.

    Of several threads, one at a time uses what is remembered. Operators that are derived from this
    one call it, so its `nfev` and `result` cover them.

    Examples
    --------
    >>> import numpy as np
    >>> operator = Operator(lambda x: (np.abs(x).sum(), np.sign(x)), convex=True)
    >>> operator.prox([3.0, -2.0], 0.5).round(6).tolist()
    [2.5, -1.5]
    """

    @takes_settings
    def __init__(
        self,
        f: Function,
        convex: bool = DEFAULTS["convex"],
        bounds: Any = None,
        budget: int = DEFAULTS["budget"],
        solver: str | None = DEFAULTS["solver"],
        **settings: Unpack[Keywords],
    ) -> None:
        _checks.check_callable(f, "f")
        self.nfev = 0
        self.result: Result | None = None
        self._f = f
        self._bounds = bounds
        self._settings = checked(convex=convex, budget=budget, solver=solver, **settings)
        if self._settings["checkpoint"] is not None:
            raise ValueError("an Operator makes many runs, so only `prox` takes `checkpoint`")
        self._start_afresh()

    def _start_afresh(self) -> None:
        self._learnt: tuple[object, _native.Memory] | None = None
        self._counting = Lock()

    def prox(self, x: Any, tau: Any) -> Any:
        """The point u that minimises ``f(u) + |u - x|^2 / (2 tau)``.

        Parameters
        ----------
        x : array_like or tree
            The center.
        tau : float, array_like or tree
            The step, which is 1 / R. With ``separable=True`` each entry may have its own.

        Returns
        -------
        ndarray or tree
            A new point in the form of x.

        Warns
        -----
        RuntimeWarning
            If the run did not succeed. `result` then says more.
        """
        center, form = finite_flat_point(x, "x")
        r = 1 / one_or_each(tau, "tau", _checks.positive, form, self._settings["separable"])
        box = box_of(self._bounds, form)
        oracle, settings = oracle_of(self._f, form, self._settings), self._settings
        constraints, memory = constraints_in(settings, form), self._memory_for(form)
        try:
            result = run(oracle, center, r, box, constraints, settings, memory=memory)
        finally:
            self._count(oracle)
        self.result = result
        if not result.success:
            _checks.warn(f"an inexact prox: {result.message}")
        return form.restore(form.flatten(result.x, "x").copy())

    def _memory_for(self, form: Form) -> _native.Memory:
        """In another form the same flat vector is another point."""
        outline, learnt = form.outline(), self._learnt
        if learnt is None or learnt[0] != outline:
            self._learnt = learnt = outline, _native.Memory()
        return learnt[1]

    def __call__(self, x: Any) -> float:
        """f(x), which is infinite outside the bounds and the constraints."""
        answer = self._evaluate(*flat_point(x, "x"))
        return math.inf if answer is None else answer[0]

    def grad(self, x: Any) -> Any:
        """The subgradient that f gives at x, which must be within the bounds and constraints."""
        point, form = flat_point(x, "x")
        answer = self._evaluate(point, form)
        if answer is None:
            raise ValueError("x is outside the bounds or constraints, where f has no subgradient")
        value, subgradient = answer
        if not math.isfinite(value) and np.isnan(subgradient).all():
            raise ValueError(f"f is {value} at x, and gave no subgradient")
        return form.restore(subgradient.copy())

    def _evaluate(self, x: Array, form: Form) -> tuple[float, Array] | None:
        box = box_of(self._bounds, form)
        if box and np.any((x < box[0]) | (x > box[1])):
            return None
        constraints = constraints_in(self._settings, form)
        if constraints and _native.violation(constraints, x) > self._settings["feasibility"]:
            return None
        oracle = oracle_of(self._f, form, self._settings)
        try:
            return oracle.summed(x.copy())
        finally:
            self._count(oracle)

    def _count(self, oracle: Oracle) -> None:
        with self._counting:
            self.nfev += oracle.calls

    def __getstate__(self) -> dict[str, Any]:
        """A copy, or a pickle, learns f anew."""
        return {**vars(self), "_learnt": None, "_counting": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._start_afresh()
