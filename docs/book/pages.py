"""Prepares the manual's pages for mdBook.

In a checkout, the pages link to files all over the repository. In the book, such a link leads to
that module's reference if it has one, and otherwise to a copy of the file.
"""

from __future__ import annotations

import argparse
import re
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from listings import write_listing

REPOSITORY = Path(__file__).resolve().parents[2]
README, DOCS = REPOSITORY / "README.md", REPOSITORY / "docs"
SUMMARY = DOCS / "SUMMARY.md"
PAGES = {README: "index.md"} | {page: page.name for page in sorted(DOCS.glob("*.md"))}
PYTHON_PACKAGE = REPOSITORY / "python/proxhost/__init__.py"

FENCED = r"^ *```.*?^ *```"
# Code is matched too, so that nothing in it is taken for a link.
CODE_OR_LINK = re.compile(
    rf"{FENCED}|`[^`]*`|\]\((?P<path>[^():#\s]+)(?P<anchor>#[^()\s]*)?\)", re.M | re.S
)


def rustdoc_page(file: Path) -> Path | None:
    """Where rustdoc puts the module that this file holds, if it documents that module."""
    crate = next((it for it in file.parents if (it / "Cargo.toml").exists()), REPOSITORY)
    if file.suffix != ".rs" or not file.is_relative_to(crate / "src"):
        return None
    manifest = (crate / "Cargo.toml").read_text(encoding="utf-8")
    name = re.findall(r'(?m)^\[(?:package|lib)\]\nname = "(.*)"', manifest)[-1]
    modules = file.relative_to(crate / "src").with_suffix("").parts
    # The library exports each method from its root.
    path = [module for module in modules if module not in ("lib", "mod", "methods")]
    if not path and modules != ("lib",):
        return None
    return Path(name.replace("-", "_"), *path, "index.html")


def address_in_book(target: Path, rustdoc: Path, book: Path) -> str:
    """Also copies the target into the book, unless it is a page or has a reference."""
    if target in PAGES:
        return PAGES[target]
    if target == PYTHON_PACKAGE:
        return "python/proxhost.html"
    if target.suffix == ".svg":
        shutil.copy(target, book)
        return target.name
    reference = rustdoc_page(target)
    if reference and (rustdoc / reference).exists():
        return f"rust/{reference}"
    return write_listing(target, REPOSITORY, book)


def write_page(page: Path, rustdoc: Path, book: Path) -> list[str]:
    """Writes the page with its links rewritten, and tells of those that lead nowhere."""
    faults = []

    def rewritten(match: re.Match[str]) -> str:
        if not match["path"]:
            return match[0]
        target = (page.parent / match["path"]).resolve()
        if not (target.exists() and target.is_relative_to(REPOSITORY)):
            faults.append(f"links to {match['path']}, which is not in the repository")
            return match[0]
        return f"]({address_in_book(target, rustdoc, book)}{match['anchor'] or ''})"

    text = CODE_OR_LINK.sub(rewritten, page.read_text(encoding="utf-8"))
    (book / PAGES[page]).write_text(text, encoding="utf-8")
    return faults


def faults_in(page: Path) -> Iterator[str]:
    """What mdBook would leave out in silence: the whole page, or the end of a table's row."""
    listed = re.findall(r"\]\((.*)\)", SUMMARY.read_text(encoding="utf-8"))
    if page != SUMMARY and page not in [(DOCS / name).resolve() for name in listed]:
        yield "is missing from docs/SUMMARY.md"
    prose = re.sub(FENCED, "", page.read_text(encoding="utf-8"), flags=re.M | re.S)
    for table in re.findall(r"(?m)(?:^\|.*\n)+", prose):
        rows = table.replace(r"\|", "").splitlines()
        for row in rows:
            if row.count("|") != rows[0].count("|"):
                yield rf"has a row that doesn't fit its table (write a bar as \|): {row}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rustdoc", type=Path, help="the folder that cargo doc wrote")
    parser.add_argument("book", type=Path, help="an empty folder, for mdBook to read")
    folders = parser.parse_args()
    faults = [
        f"{page.relative_to(REPOSITORY)} {fault}"
        for page in PAGES
        for fault in [*faults_in(page), *write_page(page, folders.rustdoc, folders.book)]
    ]
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
