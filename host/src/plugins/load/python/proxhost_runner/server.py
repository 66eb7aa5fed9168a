"""Imports the plugin once, and answers each of the host's processes from a fork."""

from __future__ import annotations

import os
import signal
import sys
from contextlib import suppress
from types import ModuleType

from proxhost_runner import family, forks
from proxhost_runner.faults import explain, explain_import
from proxhost_runner.manifest import describe
from proxhost_runner.oracle import BudgetSpent, Oracle
from proxhost_runner.vectors import seed_generators
from proxhost_runner.wire import Frame, Wire


def main(path: str) -> None:
    forks.die_with_parent()
    signal.pthread_sigmask(signal.SIG_SETMASK, [])
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # The socket arrives as standard input. It is moved away, since plugins read.
    wire = Wire(os.dup(0))
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    try:
        module = import_plugin(path)
        wire.send("loaded", describe(module))
    except BaseException as error:
        wire.send("failed", explain_import(error))
    else:
        # Waiting for a fork needs this, whatever the plugin has set.
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        Server(module).serve(wire)
    os._exit(0)


def import_plugin(path: str) -> ModuleType:
    # Last on the path and under a name of ours, a plugin called `random.py` shadows nothing.
    sys.path.append(os.path.dirname(path))
    module = sys.modules["proxhost_plugin"] = ModuleType("proxhost_plugin")
    module.__file__ = sys.argv[0] = path
    # What the plugin draws on import must be the same in every worker.
    seed_generators(0)
    with open(path, "rb") as source:
        code = compile(source.read(), path, "exec", dont_inherit=True)
    exec(code, vars(module))
    return module


class Server:
    """Each fork inherits this, so the fork of one that has built an instance has the instance."""

    function: family.Function

    def __init__(self, module: ModuleType) -> None:
        self.module = module
        self.heap_at_start = forks.heap_size()

    def serve(self, wire: Wire) -> None:
        with suppress(EOFError, ConnectionError):
            while True:
                request = wire.receive()
                if request.kind == "fork":
                    forks.fork(request, wire, self.heap_at_start, self.serve)
                    continue
                try:
                    getattr(self, request.kind)(wire, request)
                except BaseException as error:
                    wire.send("failed", explain(error))

    def check(self, wire: Wire, request: Frame) -> None:
        try:
            if callable(getattr(self.module, "check", None)):
                self.module.check(request.body)
        except ValueError as error:
            wire.send("failed", str(error) or explain(error))
        else:
            wire.send("accepted")

    def solve(self, wire: Wire, request: Frame) -> None:
        oracle = Oracle(wire, request.body, request.numbers)
        seed_generators(oracle.seed)
        try:
            result = self.module.solve(oracle, request.body["options"])
        except BudgetSpent:
            wire.send("spent")
            return
        if isinstance(result, str):
            wire.send("gave_up", result)
        else:
            # A loop over the budget that comes to its end has made no claim.
            wire.send("converged" if oracle.calls_left > 0 else "spent")

    def build(self, wire: Wire, request: Frame) -> None:
        seed = request.body["seed"]
        seed_generators(seed)
        self.function = family.announce(wire, self.module.problem(request.body["parameters"], seed))

    def evaluate(self, wire: Wire, request: Frame) -> None:
        family.evaluate(wire, self.function, request.numbers)
