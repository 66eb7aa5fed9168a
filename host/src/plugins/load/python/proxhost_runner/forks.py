"""Copies of this process that work for one of the host's processes, and end with it."""

from __future__ import annotations

import gc
import os
import random
import resource
import signal
from contextlib import suppress
from typing import Callable

from proxhost_runner.wire import Frame, Wire

PR_SET_PDEATHSIG = 1

try:
    from ctypes import CDLL

    prctl: Callable[[int, int], object] | None = CDLL(None).prctl
except ImportError:
    prctl = None


def die_with_parent() -> None:
    """For `replay`, which has no worker to kill the process group."""
    if prctl:
        prctl(PR_SET_PDEATHSIG, signal.SIGKILL)


def heap_size() -> int:
    """What counts against `RLIMIT_DATA`, in bytes."""
    with open("/proc/self/status", "rb") as status:
        return sum(1024 * int(line.split()[1]) for line in status if line.startswith(b"VmData:"))


def fork(request: Frame, parent: Wire, heap_at_start: int, work: Callable[[Wire], None]) -> None:
    """Does `work` in a child, waits for it, and tells the caller how it ended."""
    descriptor, stdout, stderr = request.descriptors
    wire = Wire(descriptor)
    # A collection in the child would otherwise copy every page that holds an object.
    gc.freeze()
    generator = random.getstate()
    child = os.fork()
    if child == 0:
        try:
            parent.socket.close()
            die_with_parent()
            os.setpgid(0, request.body["group"])
            os.dup2(stdout, 1)
            os.dup2(stderr, 2)
            limit_memory(heap_at_start + request.body["memory"])
            # `random` reseeds itself from the system after a fork.
            random.setstate(generator)
            work(wire)
        finally:
            os._exit(1)
    os.close(stdout)
    os.close(stderr)
    _, status = os.waitpid(child, 0)
    with wire.socket, suppress(ConnectionError):
        wire.send("ended", status)


def limit_memory(size: int) -> None:
    _, ceiling = resource.getrlimit(resource.RLIMIT_DATA)
    fits = size < (2**63 if ceiling == resource.RLIM_INFINITY else ceiling)
    resource.setrlimit(resource.RLIMIT_DATA, (size if fits else ceiling, ceiling))
