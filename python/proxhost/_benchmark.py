"""Races solvers under the host."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, Union

from proxhost import _checks, _host, _native, _suite
from proxhost._entries import FAMILY, SOLVER, Entry, Registrar, is_single
from proxhost._progress import Bar
from proxhost._results import Results, load

Source = Union[str, os.PathLike[str], Callable[..., object]]
Item = Union[Source, tuple[Source, Mapping[str, Any]]]
Items = Union[Item, Sequence[Item], Mapping[str, Item]]


def benchmark(
    solvers: Items | None = None,
    families: Items | None = None,
    *,
    suite: str | os.PathLike[str] | None = None,
    instances: int | None = None,
    budget: int | None = None,
    seed: int | None = None,
    score: str | None = None,
    disguise: bool = False,
    noise: float | None = None,
    target: float | None = None,
    penalty: float | None = None,
    feasibility: float | None = None,
    jobs: int | None = None,
    timeout: float | None = None,
    memory_limit: int | str | None = None,
    fresh: bool = False,
    out: str | os.PathLike[str] = "results",
    progress: bool = True,
) -> Results:
    """Race solvers on families of problems. The host holds the budget and computes every score.

    A solver or a family is a stock name, the path of a plugin or of a folder of them, or a
    function: ``solve(oracle, options)`` or ``problem(params, seed)``, as in a Python plugin. A pair
    ``(solver, options)`` or ``(family, parameters)`` adds a dict of settings, in which a list means
    every combination. A function's attributes stand for a plugin's declarations, as in
    ``solve.REQUIRES = {"convex": True}``.

    Parameters
    ----------
    solvers : optional
        A list of those to race, or a dict from labels to them. One solver of your own, given by
        itself, races all the stock ones. By default the suite's take part.
    families : optional
        One, a list or a dict. Each has its cases in the suite, or else one with its defaults. If
        any has parameters or a new name, no suite is used and each is a case by itself, with a
        budget of 100 and 20 instances.
    suite : str or path, optional
        A built-in suite or a TOML file. The default is ``paper``.
    instances, budget, seed : int, optional
        In place of the suite's.
    score : {"accuracy", "decrease", "gap", "solved", "anytime"}, optional
        What to rank the `families` by. Each is then a case by itself.
    disguise, noise, target, penalty, feasibility, jobs, timeout, memory_limit, fresh : optional
        As the flags of the ``proxhost`` command.
    out : path, optional
        The folder for the store and the reports. Only the runs that it lacks are made.
    progress : bool, optional
        Whether to show a progress bar.

    Returns
    -------
    Results
        It shows its rankings, and ``runs`` has a row for each run.

    Raises
    ------
    TypeError, ValueError
        If an argument is wrong, or a function uses a value that can't be pickled.
    RuntimeError
        If the package has the solvers alone, as it does on any system but Linux.

    Warns
    -----
    RuntimeWarning
        If runs failed, crashed or timed out, with the first message of each kind.

    Notes
    -----
    Functions run in other processes, on copies of the variables that they capture and the globals
    that they name. Their runs are made again when their code or one of those values changes.
    Each is pickled into a plugin in ``out/entries/``, so running a cell again or restarting the
    kernel changes nothing. Ctrl-C keeps the runs that are made.

    - Modules other than the function's own are imported afresh, and tracked by their files. What
      you have set in them is not carried over, except ``jax_enable_x64``.
    - A global that is reached through ``eval`` or ``globals()`` is not found.
    - If a value can't be pickled and the function comes from a module of yours, the function is
      imported from there instead.
    - A traceback counts lines from the start of the function.
    """
    _host.require("`benchmark`")
    flags = [
        *_valued(_whole, instances=instances, budget=budget, seed=seed, jobs=jobs),
        *_valued(_checks.nonnegative, noise=noise, target=target, timeout=timeout),
        *_valued(_checks.positive, penalty=penalty, feasibility=feasibility),
        *_valued(_size, memory_limit=memory_limit),
        *(["--disguise"] if _checks.flag(disguise, "disguise") else []),
        *(["--fresh"] if _checks.flag(fresh, "fresh") else []),
    ]
    bar = Bar(_checks.flag(progress, "progress"))
    folder = _checks.path(out, "out")
    # A function's code is for this interpreter alone, and imports what this process would.
    search_path = os.pathsep.join(os.path.abspath(entry) for entry in sys.path)
    environment = {"PROXHOST_PYTHON": sys.executable, "PYTHONPATH": search_path}

    with _workshop(folder) as workshop, closing(bar):
        entrants = Registrar(SOLVER, workshop, environment).enter(solvers)
        if is_single(solvers) and entrants[0].file:
            entrants += _stock_rivals(entrants)
        cases = Registrar(FAMILY, workshop, environment).enter(families)
        flags += [f"--plugins={entry.file}" for entry in entrants + cases if entry.file]
        flags += _suite.select(suite, entrants, cases, score, workshop / "suite.toml")
        arguments = ["run", *flags, f"--out={folder}", "--log-progress"]
        notes = _host.call(arguments, environment, bar.take_note).notes
        results = load(folder)
    if notes:
        warnings.warn("\n".join(notes), RuntimeWarning, stacklevel=2)
    return results


def _valued(check: Callable[[Any, str], object], **values: object) -> list[str]:
    given = {name: check(value, name) for name, value in values.items() if value is not None}
    return [f"--{name.replace('_', '-')}={value}" for name, value in given.items()]


def _whole(value: object, what: str) -> int:
    return _checks.whole(value, what, least=0 if what == "seed" else 1)


def _size(value: object, what: str) -> object:
    return value if isinstance(value, str) else _whole(value, what)


def _stock_rivals(entrants: list[Entry]) -> list[Entry]:
    taken = {entry.plugin.lower() for entry in entrants}
    return [Entry(name, name, {}) for name in sorted(_native.solvers()) if name not in taken]


@contextmanager
def _workshop(out: Path) -> Iterator[Path]:
    """The folder for the plugins and the suite that this writes, held against other writers."""
    import fcntl  # which Windows lacks

    folder = out / "entries"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock = (folder / ".lock").open("w")
    except OSError as error:
        raise ValueError(f"out: can't write to {out}: {error.strerror}") from error
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise ValueError(f"out: another benchmark is writing to {out}") from None
        yield folder
