"""A run that the caller's own loop drives."""

from __future__ import annotations

import math
import os
import sys
import weakref
from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from functools import partial
from threading import RLock
from types import FrameType, FunctionType
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from proxhost._ask_tell.worker import COLLECTOR_WAIT, Call, Worker
from proxhost._form import Form
from proxhost._oracle import oracle_of
from proxhost._prox import _listener, prox
from proxhost._run import Result
from proxhost._settings import DEFAULTS, Settings, takes_settings
from proxhost._trees import finite_flat_point

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

_NOT_GIVEN: Any = object()


class Run:
    """A run of `prox` that gives out points and is told their answers, in place of calling f.

    It makes the same calls as `prox`, and ends with the same bits.

    Parameters
    ----------
    center, R, bounds, callback
        As for `prox`. With R = 0 it minimises f. Any constraints and callback are called in the
        caller's thread, during `tell`.
    **settings : optional
        As for `prox`.

    Notes
    -----
    The solver has a thread of its own. That ends with the run, on `close`, at the end of a ``with``
    block, or when the run is dropped. A run can't be copied, pickled or used after a fork.
    The thread first finishes any step that it is in.

    After Ctrl-C, `ask` gives the same point if its answer was not taken, and otherwise the next.
    Ctrl-C or any other exception within a constraint or the callback ends the run, as in `prox`.

    Examples
    --------
    >>> import numpy as np
    >>> run = Run([3.0, -2.0], 2.0, convex=True)
    >>> while not run.done:
    ...     x = run.ask()
    ...     run.tell(np.abs(x).sum(), np.sign(x))
    >>> run.result.x.round(6).tolist()
    [2.5, -1.5]
    """

    @takes_settings
    def __init__(
        self,
        center: Any,
        R: Any,
        *,
        bounds: Any = None,
        callback: Callable[..., object] | None = None,
        **settings: Unpack[Settings],
    ) -> None:
        worker = self._worker = Worker()
        self._form = finite_flat_point(center, "center")[1]
        self._turn = RLock()
        self._is_in_function = False
        self._best: Result | None = None
        self._calls = 0
        self._functions: dict[str, Any] = {
            "callback": None if callback is None else _listener(callback)
        }
        relayed: dict[str, Any] = {**settings, "bounds": bounds}
        for name in "inequalities", "equalities":
            if callable(relayed.get(name)):
                self._functions[name], relayed[name] = relayed[name], partial(worker.relay, name)
        relayed["callback"] = lambda intermediate_result: worker.relay(
            "callback", intermediate_result
        )
        solve = partial(prox, partial(worker.relay, "f"), center, R, **relayed)
        weakref.finalize(self, worker.close, COLLECTOR_WAIT).atexit = False
        try:
            worker.start(_called_from(sys._getframe(1), solve))
            first = self._advance()
        except BaseException:
            worker.close()
            raise
        if first is not None and self._best is None:
            self._best = Result(first.argument, math.inf, math.inf, False, "running", "", 0)
            if any(settings.get(name) for name in ("linear", "inequalities", "equalities")):
                self._best = replace(self._best, maxcv=math.inf)
        self._check = _check_of_answers(self._form, {**DEFAULTS, **settings})

    def ask(self) -> Any:
        """The point at which f is wanted, in new arrays. It stays the same until it is answered.

        Raises
        ------
        RuntimeError
            If the run is done.
        """
        self._check_process("ask")
        with self._turn:
            call = self._awaited("ask")
            call.is_asked = True
            return self._copy(call.argument)

    def tell(self, value: Any, subgradient: Any = None, primal: Any = _NOT_GIVEN) -> None:
        """Answer the point that was asked for, and wait until the solver has its next or is done.

        Parameters
        ----------
        value, subgradient, primal
            What f would return to `prox`, and so `primal` only with ``primal=True``. Outside f's
            domain an infinite value alone will do. The caller may change the arrays afterwards.

        Raises
        ------
        TypeError, ValueError
            If the answer has a wrong type or shape. The run then waits for another. An error that
            `prox` raises for any other reason, such as an infinite start, ends the run.
        RuntimeError
            If no point was asked for, or the run is done.
        """
        self._check_process("tell")
        with self._turn:
            call = self._awaited("tell")
            if not call.is_asked:
                raise RuntimeError("no point awaits an answer, so `ask` before each `tell`")
            answer = (value, subgradient) if primal is _NOT_GIVEN else (value, subgradient, primal)
            self._check(answer)
            # After Ctrl-C the solver may read it late. torch can't copy a tensor in a graph.
            with suppress(RuntimeError, TypeError):
                answer = deepcopy(answer)
            call.reply = [answer]
            self._calls += 1
            self._advance()

    @property
    def done(self) -> bool:
        """Whether the run has ended, or was closed."""
        self._check_process("done")
        with self._turn:
            return self._worker.has_ended if self._is_in_function else self._advance() is None

    @property
    def result(self) -> Result:
        """The best point so far, with status ``running``, and once `done` what `prox` returns.

        Before the first `tell` it holds the first point of `ask`, with an infinite ``fun`` and an
        ``nfev`` of 0. After `close` or an exception its status is ``cancelled``. Just after a
        checkpoint is resumed, ``nfev`` leaves out the recorded calls that followed the best point.
        """
        has_ended, final = self._worker.has_ended, self._worker.result
        if final is not None:
            return final
        assert self._best is not None
        best = replace(self._best, x=self._copy(self._best.x), nfev=self._calls)
        if has_ended:
            return replace(best, status="cancelled", message=self._worker.cause)
        return best

    def close(self) -> None:
        """End the run and its thread, and release any checkpoint. The `result` stays."""
        self._worker.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __reduce__(self) -> NoReturn:
        raise TypeError(
            "a Run can't be pickled or copied, since it holds a thread. With `checkpoint`, a new "
            "one goes on where it stopped"
        )

    def _copy(self, x: Any) -> Any:
        return self._form.restore(self._form.flatten(x, "x").copy())

    def _check_process(self, what: str) -> None:
        if self._worker.process != os.getpid():
            raise RuntimeError(f"`{what}` works only in the process that made the Run, not a fork")

    def _awaited(self, what: str) -> Call:
        if self._is_in_function:
            raise RuntimeError(f"`{what}` can't be called from the run's callback or constraints")
        call = self._advance()
        if call is None:
            raise RuntimeError(f"`{what}` came after the run was done: {self.result.message}")
        return call

    def _advance(self) -> Call | None:
        """Serves the solver until it wants f, or has ended."""
        while (call := self._worker.next_call()) is not None:
            if call.name == "f":
                return call
            self._serve(call)
        if self._worker.failure:
            raise self._worker.failure.pop()
        return None

    def _serve(self, call: Call) -> None:
        if call.name == "callback":
            self._best = replace(call.argument, x=self._copy(call.argument.x))
            self._calls = call.argument.nfev
        function = self._functions[call.name]
        if function is None:
            call.reply = [False]
            return
        try:
            self._is_in_function = True
            call.has_raised, call.reply = False, [function(call.argument)]
        except BaseException as exception:
            call.has_raised, call.reply = True, [exception]
        finally:
            self._is_in_function = False


def _check_of_answers(form: Form, settings: dict[str, Any]) -> Callable[[Any], object]:
    """The oracle of `prox` would end the run on a bad answer, so another sees each first."""
    point = np.zeros(form.size)
    answers: list[Any] = []
    oracle = oracle_of(lambda _: answers.pop(), form, settings)

    def check(answer: Any) -> None:
        answers.append(answer)
        oracle(point)

    return check


def _called_from(frame: FrameType, solve: Callable[[], Result]) -> Callable[[], Result]:
    """Calls `solve` as if from the frame's line, so that its warnings name that line and module."""
    code = (lambda call: call()).__code__.replace(
        co_filename=frame.f_code.co_filename,
        co_firstlineno=frame.f_lineno,
        co_name=frame.f_code.co_name,
    )
    # The module's other globals may hold the run.
    names = {
        "__name__": frame.f_globals.get("__name__", "<string>"),
        "__warningregistry__": frame.f_globals.setdefault("__warningregistry__", {}),
    }
    return partial(FunctionType(code, names), solve)
