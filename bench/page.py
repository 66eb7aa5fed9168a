"""Keeps what each part has measured, and writes the manual's figures from what is kept."""

from __future__ import annotations

import json
import re
import shutil
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import TypedDict

import machine
from tables import FIGURE_HEADER, Paragraph, Row, Table

from host import REPOSITORY, Host

TEMPLATE = REPOSITORY / "bench/performance.template"
SLOT = re.compile(r"\{\{(\w+)\.(\w+)\}\}")
HEADLINE = re.compile(r"(?s)(<!-- make results: begin -->\n).*?(<!-- make results: end -->)")


class Kept(TypedDict):
    machine: str
    markdown: dict[str, str]
    brief: list[Row]


def file_of(host: Host, part: str) -> Path:
    return host.kept / f"{part}.json"


def keep(host: Host, part: str, blocks: Sequence[Table | Paragraph]) -> None:
    markdown = {it.name: it.markdown() for it in blocks}
    brief = [row for it in blocks if isinstance(it, Table) for row in it.brief]
    kept = Kept(machine=machine.describe(host), markdown=markdown, brief=brief)
    file_of(host, part).write_text(json.dumps(kept, indent=1))


def provenance(kept: dict[str, Kept], missing: Sequence[str]) -> str:
    parts = defaultdict(list)
    for part, it in kept.items():
        parts[it["machine"]].append(f"`{part}`")
    sentences = [
        f"The figures{f' of {listed}' * (len(parts) > 1)} were measured on {setting}."
        for setting, listed in ((setting, ", ".join(names)) for setting, names in parts.items())
    ]
    if missing:
        sentences.append(f"These parts were not run: {', '.join(f'`{it}`' for it in missing)}.")
    return Paragraph("machine", " ".join(sentences)).markdown()


def write(host: Host, parts: Sequence[str]) -> None:
    missing = [part for part in parts if not file_of(host, part).exists()]
    kept: dict[str, Kept] = {
        part: json.loads(file_of(host, part).read_text()) for part in parts if part not in missing
    }
    rows = [(f"`{part}`", *row) for part, it in kept.items() for row in it["brief"]]
    speed = Table("speed", "", ("part", *FIGURE_HEADER), rows)
    slots = {part: it["markdown"] for part, it in kept.items()}
    slots["all"] = {"machine": provenance(kept, missing), "speed": speed.markdown()}

    def fill(slot: re.Match[str]) -> str:
        part, name = slot.groups()
        return f"*The part `{part}` was not run.*" if part in missing else slots[part][name]

    (REPOSITORY / "docs/performance.md").write_text(SLOT.sub(fill, TEMPLATE.read_text()))
    if "paper" in kept:
        shutil.copyfile(host.kept / "profile.svg", REPOSITORY / "docs/profile.svg")
    if "suites" in kept:
        write_headline(slots["suites"]["headline"])
    if missing:
        print(f"The page lacks these parts, which were never run here: {' '.join(missing)}")


def write_headline(headline: str) -> None:
    readme = REPOSITORY / "README.md"
    text, count = HEADLINE.subn(lambda it: f"{it[1]}{headline}\n{it[2]}", readme.read_text())
    if count != 1:
        raise SystemExit("README.md must have one pair of `make results` markers")
    readme.write_text(text)
