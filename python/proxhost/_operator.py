"""The proximal operator of one function, for methods that apply it again and again."""

from __future__ import annotations

import math
import warnings
from threading import Lock
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from proxhost import _checks, _native
from proxhost._arrays import Array, finite_point, flat_box, real_array, shaped
from proxhost._constraints import constraints_in
from proxhost._oracle import Function, Oracle, oracle_of
from proxhost._run import Result, run
from proxhost._settings import DEFAULTS, Keywords, checked, takes_settings

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Operator:
    """The proximal operator of f. It keeps what it has learnt of f from one call to the next.

    It stands in for a ``ProxOperator`` in pyproximal's solvers.

    Parameters
    ----------
    f : callable
        ``f(x)`` returns the value and one subgradient.
    bounds, **settings : optional
        As for `prox`. The budget is for each call of `Operator.prox`. Each of those starts afresh
        under constraints, with ``primal=True``, and if the solver sees the parts of a sum.

    Attributes
    ----------
    nfev : int
        Every call of f so far.
    result : Result or None
        Of the latest proximal point, with its ``error_bound``.

    Examples
    --------
    >>> import numpy as np
    >>> operator = Operator(lambda x: (np.abs(x).sum(), np.sign(x)), convex=True)
    >>> operator.prox([3.0, -2.0], 0.5).round(6).tolist()
    [2.5, -1.5]
    """

    # pyproximal's wrappers read these.
    Op = None
    hasgrad = True

    @takes_settings
    def __init__(
        self,
        f: Function,
        convex: bool = DEFAULTS["convex"],
        bounds: tuple[ArrayLike | None, ArrayLike | None] | None = None,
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
        self._start_afresh()

    def _start_afresh(self) -> None:
        self._memory = _native.Memory()
        self._counting = Lock()

    def prox(self, x: ArrayLike, tau: float) -> Array:
        """The point u that minimises ``f(u) + |u - x|^2 / (2 tau)``.

        Parameters
        ----------
        x : array_like
            The center.
        tau : float
            The step, which is 1 / R.

        Returns
        -------
        ndarray
            A new array of float64, in the shape of x.

        Warns
        -----
        RuntimeWarning
            If the solver failed, found no feasible point, or did not reach the `tolerance` or the
            gap that was asked for.
        """
        center = finite_point(x, "x")
        r = 1 / _checks.positive(tau, "tau")
        box = flat_box(self._bounds, center.shape)
        oracle, settings = oracle_of(self._f, center.shape, self._settings), self._settings
        constraints = constraints_in(settings, center.shape)
        try:
            result = run(oracle, center, r, box, constraints, settings, memory=self._memory)
        finally:
            self._count(oracle)
        self.result = result
        if not result.success and self._falls_short(result):
            warnings.warn(f"an inexact prox: {result.message}", RuntimeWarning, stacklevel=2)
        return result.x.copy()

    def _falls_short(self, result: Result) -> bool:
        tolerances = [self._settings[name] for name in ("tolerance", "gap_rtol", "gap_atol")]
        has_tolerance = any(tolerance is not None for tolerance in tolerances)
        is_infeasible = result.maxcv > self._settings["feasibility"]
        return has_tolerance or is_infeasible or result.status == "failed"

    def proxdual(self, x: ArrayLike, tau: float) -> Array:
        """The same for the convex conjugate of f, by Moreau's identity. f must be convex."""
        center, step = finite_point(x, "x"), _checks.positive(tau, "tau")
        return center - step * self.prox(center / step, 1 / step)

    def __call__(self, x: ArrayLike) -> float:
        """f(x), which is infinite outside the bounds and the constraints."""
        answer = self._evaluate(real_array(x, "x"))
        return math.inf if answer is None else answer[0]

    def grad(self, x: ArrayLike) -> Array:
        """The subgradient that f gives at x, which must be within the bounds and constraints."""
        point = real_array(x, "x")
        answer = self._evaluate(point)
        if answer is None:
            raise ValueError("x is outside the bounds or constraints, where f has no subgradient")
        subgradient: Array = shaped(answer[1].copy(), point.shape)
        return subgradient

    def _evaluate(self, x: Array) -> tuple[float, Array] | None:
        flat, box = x.flatten(), flat_box(self._bounds, x.shape)
        if box and np.any((flat < box[0]) | (flat > box[1])):
            return None
        constraints = constraints_in(self._settings, x.shape)
        if constraints and _native.violation(constraints, flat) > self._settings["feasibility"]:
            return None
        oracle = oracle_of(self._f, x.shape, self._settings)
        try:
            return oracle.summed(flat)
        finally:
            self._count(oracle)

    def _count(self, oracle: Oracle) -> None:
        with self._counting:
            self.nfev += oracle.calls

    def __getstate__(self) -> dict[str, Any]:
        """A copy, or a pickle, learns f anew."""
        return {**vars(self), "_memory": None, "_counting": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._start_afresh()
