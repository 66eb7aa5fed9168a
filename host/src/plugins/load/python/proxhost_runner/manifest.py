"""What a plugin's module declares."""

from __future__ import annotations

import reprlib
import sys
from collections.abc import Mapping, Sequence
from numbers import Integral, Real
from pathlib import PurePath
from types import ModuleType
from typing import Any

from proxhost_runner.faults import Misuse

KINDS = {"flag": bool, "integer": Integral, "real": Real, "text": str, "file": PurePath}
SETTING_KEYS = {"kind": str, "allowed": str, "description": str, "in_case_name": bool}
REQUIREMENT_KEYS = {
    "convex": bool,
    "positive_prox_parameter": bool,
    "max_dimension": int,
    "constrained": bool,
    "parts": bool,
}
TAKEN = ["TAKES_BOUNDS", "TAKES_LINEAR", "TAKES_CONSTRAINTS", "TAKES_PARTS"]


def describe(module: ModuleType) -> dict[str, object]:
    is_solver = find_entry(module) == "solve"
    table, other = ("OPTIONS", "PARAMETERS") if is_solver else ("PARAMETERS", "OPTIONS")
    if hasattr(module, other) and not hasattr(module, table):
        raise Misuse(f"it declares {other}. Call them {table} in this kind of plugin")
    requires = getattr(module, "REQUIRES", {})
    check_keys(requires, "REQUIRES", [], list(REQUIREMENT_KEYS))
    check_types(requires, "REQUIRES", REQUIREMENT_KEYS)
    if not 1 <= requires.get("max_dimension", 1) < 2**63:
        raise Misuse("`max_dimension` in REQUIRES must be at least 1, and below 2**63")
    takes = {name: getattr(module, name, False) for name in TAKEN}
    for name, is_taken in takes.items():
        if not isinstance(is_taken, bool):
            raise Misuse(f"{name} must be True or False, not {reprlib.repr(is_taken)}")
    needs_parts = requires.get("parts", False)
    takes["TAKES_PARTS"] |= needs_parts
    declared = getattr(module, table, None)
    return {
        "interpreter": f"Python {sys.version.split()[0]}",
        "role": "Solver" if is_solver else "Family",
        "version": str(getattr(module, "VERSION", "0.0.0")),
        "description": str(module.__doc__ or "").strip().partition("\n")[0],
        "requirements": {
            "convex": False,
            "positive_prox_parameter": False,
            "max_dimension": None,
            **{name.lower(): is_taken for name, is_taken in takes.items()},
            **requires,
            "needs_parts": needs_parts,
        },
        "settings": None if declared is None else read_settings(declared, table),
    }


def find_entry(module: ModuleType) -> str:
    entries = [name for name in ("solve", "problem") if callable(getattr(module, name, None))]
    if not entries:
        raise Misuse(
            "it defines neither `solve(oracle, options)` nor `problem(params, seed)`. Define one, "
            "or start the file's name with `_` if it is a helper"
        )
    if len(entries) > 1:
        # A family may well import `solve` from numpy.linalg.
        homes = {name: getattr(getattr(module, name), "__module__", None) for name in entries}
        entries = [name for name, home in homes.items() if home == module.__name__]
    if len(entries) != 1:
        raise Misuse("it defines both `solve` and `problem`. Give each a file of its own")
    return entries[0]


def read_settings(declared: object, table: str) -> list[dict[str, object]]:
    if not isinstance(declared, Mapping) or not all(isinstance(name, str) for name in declared):
        raise Misuse(f"{table} must be a dict from names to defaults")
    return [read_setting(name, entry, f'{table}["{name}"]') for name, entry in declared.items()]


def read_setting(name: str, entry: Any, what: str) -> dict[str, object]:
    fields = entry if isinstance(entry, Mapping) else {"default": entry}
    check_keys(fields, what, ["default"], list(SETTING_KEYS))
    check_types(fields, what, SETTING_KEYS)
    default = fields["default"]
    natural = next((kind for kind, cls in KINDS.items() if isinstance(default, cls)), None)
    if natural is None and default is not None:
        raise Misuse(f"the default of {what} must be a number, a bool, a str, a Path or None")
    has_choices = "|" in fields.get("allowed", "")
    kind = fields.get("kind", natural or ("text" if has_choices else "real"))
    if kind not in KINDS:
        raise Misuse(f"`kind` in {what} must be one of {', '.join(KINDS)}")
    return {
        "name": name,
        "kind": "Text" if kind == "file" else kind.title(),
        "is_file": kind == "file",
        "default": "auto" if default is None else str(default),
        "allowed": fields.get("allowed", ""),
        "description": fields.get("description", ""),
        "in_case_name": fields.get("in_case_name", False),
    }


def check_keys(found: object, what: str, required: Sequence[str], optional: Sequence[str]) -> None:
    if not isinstance(found, Mapping):
        raise Misuse(f"{what} must be a dict, not {reprlib.repr(found)}")
    known = [*required, *optional]
    for key in found:
        if key not in known:
            raise Misuse(f"{what} has the unknown key `{key}` (known: {', '.join(known)})")
    for key in required:
        if key not in found:
            raise Misuse(f"{what} lacks the key `{key}`")


def check_types(found: Mapping[str, object], what: str, types: Mapping[str, type]) -> None:
    for key, value in found.items():
        if key in types and type(value) is not types[key]:
            expected = types[key].__name__
            raise Misuse(f"`{key}` in {what} must be of type {expected}, not {reprlib.repr(value)}")
