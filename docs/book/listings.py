"""Source files and folders as pages of HTML, so that the book needs no repository behind it."""

from __future__ import annotations

from html import escape
from pathlib import Path
from urllib.parse import quote

from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import TextLexer, get_lexer_for_filename
from pygments.util import ClassNotFound

FORMATTER = HtmlFormatter(nobackground=True)
PAGE = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>body {{ margin: 2em; font-family: sans-serif }} {style}</style>
<p><a href="{root}index.html">The manual</a></p>
<h1>{title}</h1>
{body}
"""


def write_listing(path: Path, repository: Path, book: Path) -> str:
    """Writes the page of a file, or those of a folder and all in it, and returns its address."""
    name = path.relative_to(repository)
    root = "../" * len(name.parts)
    if path.is_dir():
        entries = [it for it in sorted(path.iterdir()) if it.is_dir() or _is_text(it)]
        links = [(root + write_listing(it, repository, book), escape(it.name)) for it in entries]
        items = "".join(f'<li><a href="{address}">{text}</a></li>' for address, text in links)
        body = f"<ul>{items}</ul>"
    else:
        body = _highlighted(path)
    style = FORMATTER.get_style_defs(".highlight")
    # mdBook takes any link with ".md" in it for one to a chapter, and drops that suffix.
    address = f"source/{name}.html".replace(".md", "_md")
    page = book / address
    page.parent.mkdir(parents=True, exist_ok=True)
    html = PAGE.format(title=escape(str(name)), style=style, root=root, body=body)
    page.write_text(html, encoding="utf-8")
    return quote(address)


def _is_text(file: Path) -> bool:
    return b"\0" not in file.read_bytes()


def _highlighted(file: Path) -> str:
    text = file.read_text(encoding="utf-8", errors="replace")
    try:
        lexer = get_lexer_for_filename(file.name, text)
    except ClassNotFound:
        lexer = TextLexer()
    return str(highlight(text, lexer, FORMATTER))
