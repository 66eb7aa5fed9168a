"""A thread that runs `prox`, and leaves each call of the user's functions to the user's thread.

It holds neither the `Run` nor those functions, which may refer to it. So it never keeps one alive.

Ctrl-C may come between any two steps of the user's thread. So that thread changes the state by
single assignments, and the queues carry nothing but a prompt to look at it again.
"""

from __future__ import annotations

import atexit
import contextvars
import math
import os
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from queue import SimpleQueue
from typing import Any

from proxhost._run import Result

# In seconds, since the collector may have interrupted the holder of a lock that the thread needs.
COLLECTOR_WAIT = 10.0

_live: set[Worker] = set()


class Closing(BaseException):
    """Ends the `prox` of a run that was closed."""


class Call:
    """A call of f, a constraint or the callback, which the solver waits for."""

    def __init__(self, name: str, argument: Any) -> None:
        self.name, self.argument = name, argument
        self.is_asked = False
        # What was returned or raised. The worker takes it out, since a traceback may lead here.
        self.reply: list[Any] | None = None
        self.has_raised = False


class Worker:
    def __init__(self) -> None:
        self.process = os.getpid()
        self.call: Call | None = None
        self.is_closed = False
        self.has_ended = False
        self.result: Result | None = None
        # Why `prox` did not return.
        self.cause = ""
        # An exception that has ended the run, until the user's thread takes it.
        self.failure: list[BaseException] = []
        self._thread: threading.Thread | None = None
        self._to_worker: SimpleQueue[None] = SimpleQueue()
        self._to_user: SimpleQueue[None] = SimpleQueue()

    def start(self, solve: Callable[[], Result]) -> None:
        context = contextvars.copy_context()
        # Python waits for any other kind of thread before it runs the exit handler that ends this.
        self._thread = threading.Thread(
            target=context.run, args=(self._work, solve), name="proxhost.Run", daemon=True
        )
        self._thread.start()

    def _work(self, solve: Callable[[], Result]) -> None:
        _live.add(self)
        try:
            self.result = solve()
        except Closing as closed:
            self.cause = "the run was closed"
            if (best := getattr(closed, "proxhost_result", None)) is not None:
                is_unanswered = self.call is not None and self.call.name == "f"
                self.result = replace(best, message=self.cause, nfev=best.nfev - is_unanswered)
        except BaseException as exception:
            self.cause = f"{type(exception).__name__} ended the run"
            self.result = getattr(exception, "proxhost_result", None)
            self.failure.append(exception)
        finally:
            self.call, self.has_ended = None, True
            self._to_user.put(None)
            _live.discard(self)

    def relay(self, name: str, argument: Any) -> Any:
        """On the worker's thread, has the user's thread make a call."""
        call = self.call = Call(name, argument)
        self._to_user.put(None)
        while call.reply is None:
            if self.is_closed:
                raise Closing
            self._to_worker.get()
        if call.has_raised:
            raise call.reply.pop()
        return call.reply.pop()

    def next_call(self) -> Call | None:
        """Waits for a call that has no reply yet, or gives None once the thread has ended."""
        while not self.has_ended:
            call = self.call
            if call is not None and call.reply is None and not self.is_closed:
                return call
            self._to_worker.put(None)
            self._to_user.get()
        self._join(math.inf)
        return None

    def close(self, timeout: float = math.inf) -> None:
        """Ends the run, after any step that the solver is in."""
        # After a fork there is no thread, and one that wakes during finalization is killed.
        if self.process == os.getpid() and not sys.is_finalizing():
            self.is_closed = True
            self._to_worker.put(None)
            self._join(timeout)

    def _join(self, timeout: float) -> None:
        thread = self._thread
        if thread is None or thread.ident in (None, threading.get_ident()):
            return
        # Ctrl-C can break an `Event`, and make `join` take a running thread for ended.
        deadline = time.monotonic() + timeout
        while not self.has_ended and time.monotonic() < deadline:
            time.sleep(0.0005)
        if self.has_ended:
            thread.join(COLLECTOR_WAIT)


@atexit.register
def _close_all() -> None:
    for worker in _live.copy():
        worker.close()
