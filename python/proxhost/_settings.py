"""The settings of a run. Each is declared here, and nowhere else in Python."""

import inspect
import os
import textwrap
import warnings
from collections.abc import Callable, Mapping
from typing import Annotated, Any, NamedTuple, Optional, TypedDict, TypeVar, Union

from proxhost import _checks, _native
from proxhost._arrays import real_number


class Setting(NamedTuple):
    default: Any
    # Takes the value and its name. The default is not checked.
    check: Callable[[Any, str], object]
    meaning: str


def _solver(value: object, what: str) -> str:
    name = _checks.text(value, what)
    _native.options_of(name)  # refuses a name that it doesn't know
    return name


def _options(value: object, what: str) -> list[tuple[str, _checks.Setting]]:
    options = _checks.named(value, what).items()
    return [(name, _checks.setting(it, f"{what}[{name!r}]")) for name, it in options]


def _linear(value: object, what: str) -> tuple[object, ...]:
    if not isinstance(value, (tuple, list)) or len(value) != 3:
        raise _checks.wrong_type(what, "(A, lower, upper)", value)
    return tuple(value)


def _feasibility(value: object, what: str) -> float:
    number = real_number(value, what)
    if not 0 < number < 1:
        raise ValueError(f"{what} must be above 0 and below 1, not {number}")
    return number


def _path(value: object, what: str) -> str:
    if not isinstance(value, (str, os.PathLike)):
        raise _checks.wrong_type(what, "a path", value)
    return os.fsdecode(value)


def _at_least(least: int) -> Callable[[Any, str], int]:
    return lambda value, what: _checks.whole(value, what, least)


class Keywords(TypedDict, total=False):
    """The settings that every function takes by name alone."""

    separable: Annotated[
        bool,
        Setting(
            False,
            _checks.flag,
            "Whether f is a sum of convex functions of one entry each. The calls then don't grow "
            "with the size of x, and R or tau may have a number for each entry. A run whose calls "
            "refute it ends without success.",
        ),
    ]
    parts: Annotated[
        Optional[int],
        Setting(
            None,
            _at_least(1),
            "K, if f is a sum. It then returns K values and a K by N array of subgradients, dense "
            "or sparse.",
        ),
    ]
    primal: Annotated[
        bool,
        Setting(
            False,
            _checks.flag,
            "Whether f returns a third item, the solution of its subproblem. That is an array of a "
            "fixed shape, or for a sum one for each part, stacked or in a list, where their shapes "
            "may differ. The result's ``primal`` is their mean. F must be convex.",
        ),
    ]
    linear: Annotated[
        Optional[tuple[Any, Any, Any]],
        Setting(
            None,
            _linear,
            "``(A, lower, upper)``, for ``lower <= A x <= upper``. A is dense or sparse, and each "
            "side is a number, an array or None. A may be a single row, and each row is flat or "
            "has the shape of x.",
        ),
    ]
    inequalities: Annotated[
        Optional[Callable[[Any], Any]],
        Setting(
            None,
            _checks.check_callable,
            "A function c, for ``c(x) <= 0``. It returns the values and a Jacobian, with a "
            "subgradient of each in a row. For one constraint, a value and a subgradient will do. "
            "The Jacobian may be sparse. c is called just after each call of f, and must always "
            "return the same number of values.",
        ),
    ]
    equalities: Annotated[
        Optional[Callable[[Any], Any]],
        Setting(None, _checks.check_callable, "Likewise a function h, for ``h(x) = 0``."),
    ]
    feasibility: Annotated[
        float, Setting(1e-8, _feasibility, "The ``maxcv`` up to which a point is feasible.")
    ]
    tolerance: Annotated[
        Optional[float],
        Setting(
            None, _checks.positive, "Stop once x is proved to be this near the proximal point."
        ),
    ]
    gap_rtol: Annotated[
        Optional[float],
        Setting(
            None,
            _checks.nonnegative,
            "Stop once ``gap <= gap_atol + gap_rtol * abs(fun)``. With either, ``converged`` means "
            "exactly that. F must be convex.",
        ),
    ]
    gap_atol: Annotated[Optional[float], Setting(None, _checks.nonnegative, "See `gap_rtol`.")]
    cutoff: Annotated[
        Optional[float],
        Setting(None, real_number, "Stop once F is at most this, with status ``target``."),
    ]
    accuracy: Annotated[
        Optional[float],
        Setting(
            None,
            _checks.nonnegative,
            "How far each value and each cut of f may be off. Every bound allows for it, and a run "
            "on a convex F ends once it can resolve no more.",
        ),
    ]
    weak_convexity: Annotated[
        Optional[float],
        Setting(
            None,
            _checks.nonnegative,
            "A rho for which ``f + (rho/2) |x|^2`` is convex. If R is at least rho, it says of the "
            "constraints what `convex` does.",
        ),
    ]
    options: Annotated[
        Optional[Mapping[str, object]],
        Setting(None, _options, "The solver's own options, as ``proxhost list`` shows them."),
    ]
    seed: Annotated[int, Setting(0, _at_least(0), "For the solver's randomness.")]
    checkpoint: Annotated[
        Union[str, "os.PathLike[str]", None],
        Setting(
            None,
            _path,
            "A file to which each call is appended as it returns. A later run checks one recorded "
            "answer against f, within `accuracy`, and takes the others from the file, so it goes "
            "on where the last one died. An `Operator` takes none.",
        ),
    ]
    verbose: Annotated[
        bool,
        Setting(
            False,
            _checks.flag,
            "Whether to print the calls, F, the gap and the time, a few lines a second at most, "
            "and a last line with the status. The lines go to ``sys.stdout``, and change no call. "
            "With `separable`, only the last has a gap.",
        ),
    ]


class Settings(Keywords, total=False):
    """With those that `prox` and `Operator` also take by position."""

    convex: Annotated[
        bool,
        Setting(
            False,
            _checks.flag,
            "Whether f is known to be convex. That saves calls, and gives a ``lower_bound`` and an "
            "``error_bound``. It also says that each inequality is convex, each equality affine, "
            "and each part of a sum convex.",
        ),
    ]
    budget: Annotated[
        int, Setting(1000, _at_least(1), "The most calls of f, beyond the one at the start.")
    ]
    solver: Annotated[
        Optional[str],
        Setting(
            None,
            _solver,
            "One of `SOLVERS`. The default is ``dbun`` for a convex sum with at most bounds and "
            "linear rows. Otherwise it is ``mosaic``, as it is if there are `options`.",
        ),
    ]


SETTINGS: dict[str, Setting] = {
    name: hint.__metadata__[0] for name, hint in Settings.__annotations__.items()
}
DEFAULTS = {name: setting.default for name, setting in SETTINGS.items()}


def checked(**given: object) -> dict[str, Any]:
    """Every setting, as `_native.solve` reads it."""
    settings = DEFAULTS.copy()
    for name, value in given.items():
        if name not in SETTINGS:
            raise TypeError(f"unexpected keyword argument {name!r} (known: {', '.join(SETTINGS)})")
        if value is not DEFAULTS[name]:
            settings[name] = SETTINGS[name].check(value, name)
    if settings["primal"] and settings["separable"]:
        raise ValueError("`separable` keeps no cuts, so it takes no `primal`")
    if settings["primal"] and not settings["convex"] and settings["weak_convexity"] is None:
        message = "the result will have no `primal`, since that takes `convex` or `weak_convexity`"
        warnings.warn(message, RuntimeWarning, stacklevel=3)
    return settings


Documented = TypeVar("Documented", bound=Callable[..., object])


def takes_settings(function: Documented) -> Documented:
    """Spells out ``**settings`` in the signature, and ``{settings}`` in the docstring."""
    signature = inspect.signature(function)
    *parameters, rest = signature.parameters.values()
    parameters += [
        inspect.Parameter(name, rest.KEYWORD_ONLY, default=default)
        for name, default in DEFAULTS.items()
        if name not in signature.parameters
    ]
    vars(function)["__signature__"] = signature.replace(parameters=parameters)
    entries = [
        f"{name} : optional\n" + textwrap.indent(textwrap.fill(setting.meaning, 90), "    ")
        for name, setting in SETTINGS.items()
    ]
    function.__doc__ = inspect.cleandoc(function.__doc__ or "").replace(
        "{settings}", "\n".join(entries)
    )
    return function
