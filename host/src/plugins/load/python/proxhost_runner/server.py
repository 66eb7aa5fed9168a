"""Imports the plugin once, and answers each of the host's processes from a fork."""

from __future__ import annotations

import os
import signal
from contextlib import suppress
from types import ModuleType

from proxhost_runner import family, forks, inputs
from proxhost_runner.faults import explain, explain_import
from proxhost_runner.importing import import_plugin, offer_to_children
from proxhost_runner.manifest import describe
from proxhost_runner.oracle import BudgetSpent, Oracle
from proxhost_runner.vectors import seed_generators
from proxhost_runner.wire import Frame, Wire


def main(path: str, imports_now: bool, runner: dict[str, str]) -> None:
    forks.die_with_parent()
    signal.pthread_sigmask(signal.SIG_SETMASK, [])
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # The socket arrives as standard input. It is moved away, since plugins read.
    wire = Wire(os.dup(0))
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    offer_to_children(path, runner)
    forks.spare_resource_tracker()
    server = Server(path)
    if imports_now:
        server.load(wire)
    else:
        wire.send("accepted")
    server.serve(wire)
    os._exit(0)


class Server:
    """Each fork inherits this, so the fork of one that has built an instance has the instance."""

    module: ModuleType
    answer: family.Evaluate

    def __init__(self, path: str) -> None:
        self.path = path

    def serve(self, wire: Wire) -> None:
        with suppress(EOFError, ConnectionError):
            while True:
                request = wire.receive()
                if request.kind == "fork":
                    forks.fork(request, wire, self.serve)
                    continue
                try:
                    getattr(self, request.kind)(wire, request)
                except BaseException as error:
                    wire.send("failed", explain(error))

    def load(self, wire: Wire, request: Frame | None = None) -> None:
        try:
            self.module = import_plugin(self.path)
            wire.send("loaded", describe(self.module))
        except BaseException as error:
            wire.send("failed", explain_import(error))
        # Waiting for a fork needs this, whatever the plugin has set.
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)

    def can_fork(self, wire: Wire, request: Frame) -> None:
        wire.send("can_fork", not forks.has_children() and not forks.loses_threads())

    def check(self, wire: Wire, request: Frame) -> None:
        try:
            if callable(getattr(self.module, "check", None)):
                self.module.check(request.body)
        except ValueError as error:
            wire.send("failed", str(error) or explain(error))
        else:
            wire.send("accepted")

    def solve(self, wire: Wire, request: Frame) -> None:
        oracle = Oracle(wire, request.body, request.arrays)
        seed_generators(oracle.seed)
        inputs.attribute_to(request.body["options"])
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
        inputs.attribute_to(request.body["parameters"])
        problem = self.module.problem(request.body["parameters"], seed)
        self.answer = family.announce(wire, problem)

    def evaluate(self, wire: Wire, request: Frame) -> None:
        wire.send("value", None, self.answer(request.arrays["x"]))
