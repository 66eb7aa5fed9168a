"""One proximal point, or one minimum."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from proxhost import _checks
from proxhost._bounds import box_of
from proxhost._constraints import constraints_in
from proxhost._oracle import Function, oracle_of
from proxhost._run import Result, run, wants_result
from proxhost._settings import DEFAULTS, Keywords, Settings, checked, takes_settings
from proxhost._steps import one_or_each
from proxhost._trees import finite_flat_point

if TYPE_CHECKING:
    from typing_extensions import Unpack


@takes_settings
def prox(
    f: Function,
    center: Any,
    R: Any,
    convex: bool = DEFAULTS["convex"],
    bounds: Any = None,
    budget: int = DEFAULTS["budget"],
    solver: str | None = DEFAULTS["solver"],
    callback: Callable[..., object] | None = None,
    **settings: Unpack[Keywords],
) -> Result:
    """Minimise ``F(x) = f(x) + (R/2) |x - center|^2``, from values and subgradients of f.

    Parameters
    ----------
    f : callable
        ``f(x)`` returns the value and one subgradient, as ``jax.value_and_grad`` does. Each x is
        new, in the center's form, with arrays of float64 or complex128. The subgradient has that
        form too. Outside its domain f should return infinity or NaN, for which it needs no
        subgradient, and the solver backs off. The same goes for a constraint. A subgradient may
        also be flat, and f may keep or change its x.
    center : array_like or tree
        A number, an array, or a dict or a ragged list or tuple of those, nested freely. Where it is
        complex, the subgradient's real and imaginary parts are the slopes along those of x. That
        is the conjugate of jax's gradient.
    R : float, array_like or tree
        The weight of the proximal term. With 0, f itself is minimised, starting from the center.
        With ``separable=True`` each entry may have its own.
    bounds : (lower, upper) or scipy.optimize.Bounds, optional
        A box, outside which f is never called. Each side is a number, an array, a tree or None. A
        real one bounds both parts of a complex entry, and a complex one each part by its own.
        Within a tree, a number or None holds for all that is below it. This is never scipy's list
        of (min, max): two pairs for two entries are read as the two sides, with a warning that
        numpy arrays as sides avoid.
    callback : callable, optional
        Sees the start and each new best point, as ``callback(x)``. If its one parameter is named
        ``intermediate_result`` it gets a `Result` instead, as in scipy. It ends the run by
        returning True or by raising StopIteration.
    {settings}

    Returns
    -------
    Result
        With ``x``, ``fun``, ``success``, ``message``, ``nfev``, ``gap`` and ``error_bound``, and
        for constraints ``maxcv`` and ``multipliers``, and on request ``primal``.

    Raises
    ------
    TypeError, ValueError
        If an argument, or an answer of f, is wrong. The message names it.

    Notes
    -----
    An exception in f, a constraint or the callback, or Ctrl-C, arrives as itself. Its attribute
    ``proxhost_result`` holds the best point so far, or None if the first call failed.
    After Ctrl-C in a notebook, that is ``sys.last_value.proxhost_result``.

    Runs share no state, so f may itself call `prox`, and several threads may call it at once. The
    GIL is released between calls of f.

    A tree may nest dicts, lists, tuples, namedtuples and None. A center that numpy can stack, such
    as a list of arrays of one shape, is one array. Within a tree, only a list of Python's own
    numbers becomes an array.

    For a tree, a Jacobian, the subgradients of `parts` and the A of `linear` are each a list of
    trees, or one tree whose arrays have an extra first axis. For a real tree they may also be flat,
    and a matrix sparse, in the order of jax's ``ravel_pytree``, which sorts a dict's keys. For a
    complex x the rows are complex, and `linear` is refused.

    Examples
    --------
    >>> import numpy as np
    >>> result = prox(lambda x: (np.abs(x).sum(), np.sign(x)), [3.0, -2.0], 2.0, convex=True)
    >>> result.x.round(6).tolist()
    [2.5, -1.5]
    """
    _checks.check_callable(f, "f")
    point, form = finite_flat_point(center, "center")
    chosen = checked(convex=convex, budget=budget, solver=solver, **settings)
    r = one_or_each(R, "R", _checks.nonnegative, form, chosen["separable"])
    box, constraints = box_of(bounds, form), constraints_in(chosen, form)
    listener = None if callback is None else _listener(callback)
    return run(oracle_of(f, form, chosen), point, r, box, constraints, chosen, listener)


@takes_settings
def minimize(
    f: Function,
    x0: Any,
    *,
    bounds: Any = None,
    callback: Callable[..., object] | None = None,
    **settings: Unpack[Settings],
) -> Result:
    """Minimise f from its values and subgradients. This is `prox` with R = 0.

    Parameters
    ----------
    f, bounds, callback
        As for `prox`.
    x0 : array_like or tree
        The start.
    {settings}

    Examples
    --------
    >>> import numpy as np
    >>> f = lambda x: (1 + np.abs(x - 2).sum(), np.sign(x - 2))
    >>> result = minimize(f, [0.0, 5.0], convex=True, gap_rtol=1e-6)
    >>> result.success, result.lower_bound <= 1 <= result.fun <= 1.000001
    (True, True)
    """
    finite_flat_point(x0, "x0")  # for its name in an error
    return prox(f, x0, 0.0, bounds=bounds, callback=callback, **settings)


def _listener(callback: Callable[..., object]) -> Callable[[Result], bool]:
    _checks.check_callable(callback, "callback")
    gets_result = wants_result(callback)

    def stops(best: Result) -> bool:
        try:
            answer = callback(intermediate_result=best) if gets_result else callback(best.x)
        except StopIteration:
            return True
        return answer is True or answer is np.True_

    return stops
