"""Runs the real `proxhost` and other commands, and measures them."""

from __future__ import annotations

import csv
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parent.parent
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1"}
# As in `make test`, whose build then serves.
WORKSPACE = "--workspace", "--no-default-features"
# Digits must not depend on the machine's speed.
PATIENT = "--timeout=3600"
# What `--details` prints of a case, and of each solver that ran it: its worst, mean and best.
CASE = re.compile(r"(?m)^(\S+): anytime digits.*\n((?:.+\n)+)")
SCORES = re.compile(r"(?m)^ (\S+).*? +\d[\d.e-]* +(\d[\d.e-]*) +\d[\d.e-]* ")

Variables = dict[str, str] | None
CaseMeans = dict[str, dict[str, float]]


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_seconds: float
    megabytes: float
    """The peak memory of the largest process, or of this one if that is more."""
    stdout: bytes


def cost_of(
    command: Sequence[str | Path], environment: Variables = None, may_fail: bool = False
) -> Cost:
    """A command that may fail must still print a result, as proxhost does after a timeout."""
    with tempfile.TemporaryFile() as output:
        started = time.perf_counter()
        process = subprocess.Popen(
            command, env=os.environ | (environment or {}), stdout=output, stderr=subprocess.PIPE
        )
        assert process.stderr is not None
        messages = process.stderr.read().decode()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        output.seek(0)
        stdout = output.read()
    if status != 0 and not (may_fail and stdout):
        raise SystemExit(f"{' '.join(map(str, command))} failed:\n{messages}")
    return Cost(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, stdout)


def cargo(command: str, *arguments: str) -> str:
    program = os.environ.get("CARGO", "cargo")
    return cost_of([program, command, "--quiet", "--locked", *arguments]).stdout.decode()


def script(name: str, *arguments: object) -> bytes:
    """What a script of this folder prints, with one thread for BLAS."""
    command = sys.executable, str(REPOSITORY / "bench" / name), *map(str, arguments)
    return cost_of(command, ONE_THREAD).stdout


@dataclass(frozen=True)
class Host:
    binary: Path
    scratch: Path
    baseline: Path | None = None

    @property
    def out(self) -> Path:
        return self.scratch / "results"

    @property
    def kept(self) -> Path:
        return self.scratch / "kept"

    def run(
        self, *arguments: str | Path, environment: Variables = None, may_fail: bool = False
    ) -> Cost:
        """Always into an empty folder, so nothing is reused."""
        shutil.rmtree(self.out, ignore_errors=True)
        return cost_of([self.binary, "--out", self.out, *arguments], environment, may_fail)

    def run_suite(self, suite: str, *arguments: str | Path) -> Cost:
        """With one job, and with the benchmark's own plugins."""
        file = self.scratch / "suite.toml"
        file.write_text(suite)
        plugins = self.scratch / "plugins"
        return self.run("--suite", file, "--plugins", plugins, "--jobs", "1", *arguments)

    def case_means(self, *arguments: str, environment: Variables = None) -> CaseMeans:
        """The anytime digits by case and solver. runs.csv has none where min F is unknown."""
        details = self.run(
            "--details", PATIENT, *arguments, environment=environment
        ).stdout.decode()
        means = {
            case: {solver: float(mean) for solver, mean in SCORES.findall(table)}
            for case, table in CASE.findall(details)
        }
        ran = {(run["case"], run["solver"]) for run in self.runs() if run["status"] != "skipped"}
        if ran != {(case, solver) for case in means for solver in means[case]}:
            raise SystemExit(
                f"these tables don't have one mean for each case and solver:\n{details}"
            )
        return means

    def runs(self) -> list[dict[str, str]]:
        with (self.out / "runs.csv").open(newline="") as file:
            return list(csv.DictReader(file))

    def seconds_per_call(self, *columns: str) -> float:
        runs = [run for run in self.runs() if run["status"] != "skipped"]
        seconds = sum(float(run[column]) for run in runs for column in columns)
        return seconds / sum(int(run["calls"]) for run in runs)
