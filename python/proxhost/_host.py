"""The ``proxhost`` binary that the package carries, with the stock plugins beside it."""

from __future__ import annotations

import os
import re
import signal
import subprocess
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryFile
from typing import NamedTuple, NoReturn

PREFIX = Path(__file__).absolute().with_name("_prefix")
BINARY = PREFIX / "bin/proxhost"
SUITES = PREFIX / "share/suites"

BAD_USAGE = 2


def require(what: str) -> None:
    """A build of the solvers alone has no host."""
    if BINARY.exists():
        return
    if sys.platform == "linux":
        cause = "This build has the solvers alone: install it again without PROXHOST_SOLVERS_ONLY"
    else:
        cause = "On this system the package has the solvers alone"
    raise RuntimeError(f"{what} needs Linux, and the host that is built there. {cause}")


def main() -> NoReturn:
    """The command. Python plugins get this interpreter, unless the user names another."""
    try:
        require("the `proxhost` command")
    except RuntimeError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(BAD_USAGE)
    python = os.environ.get("PROXHOST_PYTHON") or sys.executable
    # Python ignores these, and the host would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    os.execve(BINARY, ["proxhost", *sys.argv[1:]], {**os.environ, "PROXHOST_PYTHON": python})


class Reply(NamedTuple):
    output: str
    notes: list[str]
    """The lines of its standard error."""
    is_clean: bool


def call(
    arguments: Sequence[str],
    environment: Mapping[str, str] | None = None,
    take_note: Callable[[str], bool] = lambda line: False,
) -> Reply:
    """Runs the host to its end. `take_note` sees each note at once, and says if it has used it.

    Wrong input raises ValueError, and an error after the work has begun RuntimeError.
    """
    with TemporaryFile("w+", encoding="utf-8") as output:
        with subprocess.Popen(
            [BINARY, *arguments],
            env={**os.environ, **(environment or {})},
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        ) as host:
            try:
                lines = (line.rstrip() for line in host.stderr or ())
                notes = [line for line in lines if not take_note(line)]
            except BaseException:
                # Its workers end with it, and the store keeps the runs that are made.
                host.kill()
                host.wait()
                raise
        if host.returncode == BAD_USAGE:
            raise ValueError(_cause(notes))
        if host.returncode not in (0, 1) or any(line.startswith("error: ") for line in notes):
            raise RuntimeError(f"proxhost ended with status {host.returncode}: {_cause(notes)}")
        output.seek(0)
        return Reply(output.read(), notes, host.returncode == 0)


def _cause(notes: list[str]) -> str:
    """Without the advice on usage, which is for a shell."""
    text = "\n".join(notes).partition("\n\nUsage:")[0].partition("\n\nFor more information")[0]
    return re.sub(r"(?m)^error: ", "", text)
