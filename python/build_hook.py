"""Compiles the package's binaries before hatchling packs the wheel.

Under Linux, make builds the module, the host and the stock plugins. Elsewhere cargo builds the
module alone, which holds the solvers.
"""

from __future__ import annotations

import json
import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import Any, NamedTuple

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PACKAGE = "python/proxhost"
# The Makefile's, so that either build reuses the other's work. With no interpreter to ask, PyO3
# builds for the stable ABI. On Windows it links python3.dll as a raw-dylib, with no python3.lib.
MODULE_FLAGS = ("--release", "--locked", "--package=proxhost-python", "--features=module")
MODULE_VARIABLES = {"PYO3_NO_PYTHON": "1", "PYO3_BUILD_EXTENSION_MODULE": "1"}

WINDOWS_ARCHITECTURES = {"win-amd64": "x86_64", "win-arm64": "aarch64", "win32": "i686"}
# Rust's name for each, and the oldest macOS that it supports there.
MACOS_ARCHITECTURES = {"arm64": ("aarch64", (11, 0)), "x86_64": ("x86_64", (10, 12))}


class Target(NamedTuple):
    """What an interpreter needs of the module."""

    platform_tag: str
    module_name: str = "_native.abi3.so"
    # As Rust names it, on systems where Python may be emulated or 32-bit while Rust is not.
    architecture: str | None = None
    rustc_flags: tuple[str, ...] = ()
    variables: tuple[tuple[str, str], ...] = ()

    @classmethod
    def of(cls, python_platform: str, machine: str) -> Target:
        """From ``sysconfig.get_platform()`` and ``platform.machine()``."""
        if python_platform.startswith("macosx"):
            return cls.macos(machine)
        # On Linux this tag promises nothing of other machines. `make wheel` finds one that does.
        tag = re.sub(r"\W", "_", python_platform).lower()
        if python_platform.startswith(("win", "mingw")):
            return cls(tag, "_native.pyd", WINDOWS_ARCHITECTURES.get(python_platform))
        return cls(tag)

    @classmethod
    def macos(cls, machine: str) -> Target:
        """Python's own platform may say universal2, but the module has one architecture."""
        architecture, oldest = MACOS_ARCHITECTURES[machine]
        asked = os.environ.get("MACOSX_DEPLOYMENT_TARGET") or "0"
        if not re.fullmatch(r"\d+(\.\d+)*", asked):
            raise SystemExit(f"MACOSX_DEPLOYMENT_TARGET must be like 12.0, not {asked!r}")
        major, minor, *_ = map(int, f"{asked}.0".split("."))
        major, minor = max((major, minor), oldest)
        return cls(
            # From macOS 11 on, pip knows only tags whose minor version is 0.
            f"macosx_{major}_{minor if major < 11 else 0}_{machine}",
            architecture=architecture,
            # Python's symbols come from the interpreter that loads the module.
            rustc_flags=("-Clink-arg=-undefined", "-Clink-arg=dynamic_lookup"),
            variables=(("MACOSX_DEPLOYMENT_TARGET", f"{major}.{minor}"),),
        )

    def cargo_arguments(self, rust_host: str) -> list[str]:
        own, _, system = rust_host.partition("-")
        cross = (
            [] if self.architecture in (None, own) else [f"--target={self.architecture}-{system}"]
        )
        output = ["--crate-type=cdylib", "--message-format=json-render-diagnostics"]
        return ["rustc", *MODULE_FLAGS, *cross, *output, "--", *self.rustc_flags]


class BuildHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        target = Target.of(sysconfig.get_platform(), platform.machine())
        build_data.update(pure_python=False, tag=f"cp39-abi3-{target.platform_tag}")
        cargo = _tool(os.environ.get("CARGO", "cargo"), "Rust and its linker")
        if not _is_solvers_only():
            make = _tool("make", "make, unless PROXHOST_SOLVERS_ONLY=1 leaves out the host")
            subprocess.run([make, "python"], cwd=self.root, check=True)
            build_data["artifacts"] += [f"{PACKAGE}/{target.module_name}", f"{PACKAGE}/_prefix"]
            return
        module = _compile_module(cargo, target, self.root)
        if version == "editable":
            in_place = Path(self.root, PACKAGE, target.module_name)
            # A new file, since a running Python may have the old one mapped.
            in_place.unlink(missing_ok=True)
            shutil.copy(module, in_place)
        else:
            build_data["force_include"][module] = f"proxhost/{target.module_name}"


def _is_solvers_only() -> bool:
    switch = os.environ.get("PROXHOST_SOLVERS_ONLY") or "0"
    if switch not in ("0", "1"):
        raise SystemExit(f"PROXHOST_SOLVERS_ONLY must be 0 or 1, not {switch!r}")
    return switch == "1" or sys.platform != "linux"


def _tool(name: str, needs: str) -> str:
    if path := shutil.which(name):
        return path
    raise SystemExit(
        f"`{name}` is not on the path. Building proxhost takes {needs}; a wheel installs without it"
    )


def _compile_module(cargo: str, target: Target, root: str) -> str:
    """Returns its path, which depends on the system and on cargo's configuration."""
    variables = {**os.environ, **MODULE_VARIABLES, **dict(target.variables)}

    def lines(*arguments: str) -> list[str]:
        output = subprocess.check_output([cargo, *arguments], cwd=root, env=variables)
        return output.decode().splitlines()

    (host,) = (line.split()[1] for line in lines("-vV") if line.startswith("host: "))
    messages = [json.loads(it) for it in lines(*target.cargo_arguments(host)) if it.startswith("{")]
    *_, built = (message for message in messages if message["reason"] == "compiler-artifact")
    files: list[str] = built["filenames"]
    return next(file for file in files if file.endswith((".so", ".dylib", ".dll")))
