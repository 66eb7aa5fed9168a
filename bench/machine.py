"""The hardware and the versions that a measurement is made with."""

from __future__ import annotations

import os
import platform
import re
import subprocess
import tomllib
from importlib.metadata import version
from pathlib import Path

from host import REPOSITORY, Host


def describe(host: Host) -> str:
    model = re.search(r"(?m)^model name\s*: (.+)", Path("/proc/cpuinfo").read_text())
    processor = model[1] if model else platform.machine()
    cores = len(os.sched_getaffinity(0))
    gigabytes = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 1e9
    crates = tomllib.loads((REPOSITORY / "Cargo.lock").read_text())["package"]
    versions = {
        "proxhost": version_of(host.binary),
        "Linux": platform.release().partition("-")[0],
        "Rust": version_of("rustc"),
        "Python": platform.python_version(),
        "numpy": version("numpy"),
        "scipy": version("scipy"),
        "Clarabel": next(it["version"] for it in crates if it["name"] == "clarabel"),
    }
    software = ", ".join(f"{name} {number}" for name, number in versions.items())
    return f"{cores} cores ({processor}) and {gigabytes:.0f} GB, with {software}"


def version_of(program: str | Path) -> str:
    return subprocess.check_output([program, "--version"], text=True).split()[1]
