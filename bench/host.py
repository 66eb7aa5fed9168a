"""Runs the real `proxhost` and other commands, and measures them."""

from __future__ import annotations

import csv
import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_seconds: float
    megabytes: float
    """The peak memory of the largest process."""
    stdout: bytes


def cost_of(command: Sequence[str | Path], **environment: str) -> Cost:
    with tempfile.TemporaryFile() as output:
        started = time.perf_counter()
        process = subprocess.Popen(
            command, env=os.environ | environment, stdout=output, stderr=subprocess.PIPE
        )
        assert process.stderr is not None
        messages = process.stderr.read().decode()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        output.seek(0)
        stdout = output.read()
    if status != 0:
        raise SystemExit(f"{' '.join(map(str, command))} failed:\n{messages}")
    return Cost(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, stdout)


@dataclass(frozen=True)
class Host:
    binary: Path
    scratch: Path
    baseline: Path | None = None

    @property
    def out(self) -> Path:
        return self.scratch / "results"

    def run(self, *arguments: str | Path, **environment: str) -> Cost:
        """Always into an empty folder, so nothing is reused."""
        shutil.rmtree(self.out, ignore_errors=True)
        return cost_of([self.binary, "--out", self.out, *arguments], **environment)

    def run_suite(self, suite: str, *arguments: str | Path) -> Cost:
        """With one job, and with the benchmark's own plugins."""
        file = self.scratch / "suite.toml"
        file.write_text(suite)
        plugins = self.scratch / "plugins"
        return self.run("--suite", file, "--plugins", plugins, "--jobs", "1", *arguments)

    def runs(self) -> list[dict[str, str]]:
        with (self.out / "runs.csv").open(newline="") as file:
            return list(csv.DictReader(file))

    def seconds_per_call(self, *columns: str) -> float:
        runs = [run for run in self.runs() if run["status"] != "skipped"]
        seconds = sum(float(run[column]) for run in runs for column in columns)
        return seconds / sum(int(run["calls"]) for run in runs)
