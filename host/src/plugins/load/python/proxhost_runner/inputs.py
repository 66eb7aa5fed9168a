"""Tells the host what the plugin draws on besides its own file, and whether that has changed.

Both go through a journal, which `plugins/file/journal.rs` describes.
"""

from __future__ import annotations

import json
import os
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from importlib.machinery import ModuleSpec
from importlib.util import source_from_cache
from typing import Any, Callable, NamedTuple

from proxhost_runner import fingerprints
from proxhost_runner.fingerprints import ABSENT

# These list folders to find code or to clear them away, and not to find data.
NO_LISTERS = ("importlib", "pkgutil", "pkg_resources", "shutil")


class Input(NamedTuple):
    kind: str
    name: str
    fingerprint: str
    path: str = ""


class Watcher:
    """Hears of files through an audit hook, and of modules as the first finder that is asked."""

    def __init__(self, plugin: str, journal: str) -> None:
        self.journal = journal
        self.home = os.path.dirname(plugin)
        self.working_folder = os.getcwd()
        # Interpreters that the plugin starts keep its time, and so pass over what it made for them.
        self.started = float(os.environ.setdefault("PROXHOST_WATCHED_SINCE", str(time.time())))
        self.settings: object = None
        self.noted: set[Input] = set()
        self.paths: dict[str, Input | None] = {plugin: None}
        # An installed package's version stands for its submodules, and for all in its folder.
        self.covered_names: tuple[str, ...] = ()
        self.covered_paths: tuple[str, ...] = ()
        # As the import of the plugin left it, which is how a later check will find it.
        self.search_path: list[str] | None = None
        self.thread = threading.local()

    def quietly(self, work: Callable[..., object], *arguments: object) -> None:
        """What `work` reads is no input, and its errors are not the plugin's."""
        if not getattr(self.thread, "is_busy", False):
            self.thread.is_busy = True
            try:
                with suppress(OSError, ValueError, TypeError):
                    work(*arguments)
            finally:
                self.thread.is_busy = False

    def tell(self, entry: Input, is_withdrawn: bool = False, source: str | None = None) -> None:
        line = {"input": entry._asdict(), "settings": self.settings, "is_withdrawn": is_withdrawn}
        with open(self.journal, "ab", buffering=0) as journal:
            journal.write(json.dumps({**line, "source": source}).encode() + b"\n")

    def note(self, entry: Input, source: str | None = None) -> None:
        """The host watches `source`, a module's file, for as long as the benchmark lasts."""
        if entry not in self.noted:
            self.noted.add(entry)
            is_watched = source and escaped(source) == source and not self.is_product(source)
            self.tell(entry, source=source if is_watched else None)

    def is_product(self, path: str) -> bool:
        """Such as the output of a program that the function has called."""
        return self.started <= os.stat(path).st_ctime <= time.time() + 1

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: Any = None
    ) -> ModuleSpec | None:
        if name.startswith(self.covered_names):
            return None
        spec = self.ask_finders(name, path, target)
        self.quietly(self.note_module, name, spec)
        return spec

    def ask_finders(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        later = sys.meta_path[sys.meta_path.index(self) + 1 :]
        specs = (it.find_spec(name, path, target) for it in later if hasattr(it, "find_spec"))
        return next(filter(None, specs), None)

    def note_module(self, name: str, spec: ModuleSpec | None) -> None:
        if spec is None:
            return self.note(Input("package", name, ABSENT))
        if not spec.has_location or not spec.origin or fingerprints.is_standard(spec.origin):
            return None
        origin = os.path.abspath(spec.origin)
        # A module in an archive has no file of its own.
        source = origin if os.path.isfile(origin) else None
        root = fingerprints.import_root(name, origin)
        if self.search_path is not None and root not in self.search_path:
            return self.note_path("file", origin, source)
        self.paths.setdefault(origin, None)
        version = fingerprints.of_package(name, root, origin)
        if version is None:
            return self.note(Input("module", name, fingerprints.of_file(origin)), source)
        self.covered_names += (f"{name}.",)
        self.covered_paths += (os.path.join(root, *name.split("."), ""),)
        return self.note(Input("package", name, version))

    def hear(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open":
            self.quietly(self.note_opening, *arguments)
        elif event == "os.rename":
            self.quietly(self.withdraw, arguments[1])
        elif event in ("sqlite3.connect", "ctypes.dlopen"):
            self.quietly(self.note_if_present, arguments[0])
        elif event in ("os.listdir", "os.scandir"):
            caller = sys._getframe().f_back
            if caller and not caller.f_globals.get("__name__", "").startswith(NO_LISTERS):
                self.quietly(self.note_path, "folder", arguments[0] or ".")

    def note_opening(self, path: Any, mode: str | None, flags: int) -> None:
        if flags & (os.O_WRONLY | os.O_CREAT | os.O_TRUNC):
            self.withdraw(path)
        elif mode is None:
            # From `os.open`, whose path may be relative to any folder.
            self.note_if_present(path)
        else:
            is_bytecode = "__pycache__" in os.fsdecode(path)
            self.note_path("file", source_from_cache(path) if is_bytecode else path)

    def note_if_present(self, path: Any) -> None:
        if os.path.isfile(os.fsdecode(path)):
            self.note_path("file", path)

    def note_path(self, kind: str, given: Any, source: str | None = None) -> None:
        given = os.fsdecode(given)
        path = os.path.join(os.getcwd(), given)
        key = os.path.normpath(path)
        if key in self.paths or key.startswith(self.covered_paths) or fingerprints.is_system(key):
            return
        if os.path.exists(path):
            is_of_kind = os.path.isfile(path) if kind == "file" else os.path.isdir(path)
            if self.is_product(path) or not is_of_kind:
                return
        fingerprint = fingerprints.OF_KIND[kind](path)
        if not os.path.isabs(given) and os.getcwd() == self.working_folder:
            entry = Input(kind, escaped(given), fingerprint)
        else:
            name = os.path.relpath(path, self.home)
            entry = Input(kind, escaped(name), fingerprint, escaped(path))
        self.paths[key] = entry
        self.note(entry, source)

    def withdraw(self, path: Any) -> None:
        """What the plugin writes, such as a cache or a log, is no input."""
        key = os.path.abspath(os.fsdecode(path))
        entry, self.paths[key] = self.paths.get(key), None
        if entry:
            self.tell(entry, is_withdrawn=True)

    def answer(self) -> None:
        """Repeats each input that the host asks about, if it is still as it was."""
        with open(self.journal, "rb") as journal:
            asked = [Input(**entry) for entry in json.loads(journal.readline())]
        imported = {entry.name for entry in self.noted if entry.kind in ("module", "package")}
        for entry in asked:
            if entry.kind in fingerprints.OF_KIND:
                if self.is_unchanged(entry):
                    self.note(entry)
            elif entry.name not in imported:
                # A finder may raise anything, and the input then counts as changed.
                with suppress(Exception):
                    self.note_module(entry.name, self.locate(entry.name))

    def is_unchanged(self, entry: Input) -> bool:
        """A file may have moved along with the plugin, or stayed. Each that exists must match."""
        name, path = unescaped(entry.name), unescaped(entry.path)
        moved = os.path.normpath(os.path.join(self.home, name))
        places = {moved, path} if path else {os.path.join(self.working_folder, name)}
        found = set(map(fingerprints.OF_KIND[entry.kind], places)) - {ABSENT}
        return (found or {ABSENT}) == {entry.fingerprint}

    def locate(self, name: str) -> ModuleSpec | None:
        """Finds a module without running it, or its parents."""
        parent = name.rpartition(".")[0]
        if not parent:
            return self.ask_finders(name, None)
        path = getattr(sys.modules.get(parent), "__path__", None)
        path = path or getattr(self.locate(parent), "submodule_search_locations", None)
        return self.ask_finders(name, list(path)) if path else None


def escaped(path: str) -> str:
    """A file's name need not be UTF-8, and the host's text must."""
    return os.fsencode(path).replace(b"\\", b"\\x5c").decode(errors="backslashreplace")


def unescaped(text: str) -> str:
    return os.fsdecode(text.encode().decode("unicode_escape").encode("latin-1"))


watcher: Watcher | None = None


def watch(plugin: str) -> None:
    """Call this just before the plugin is imported."""
    global watcher
    journal = os.environ.get("PROXHOST_JOURNAL")
    if not journal or not os.access(journal, os.W_OK):
        return
    watcher = Watcher(os.path.normpath(plugin), journal)
    watcher.note(Input("package", "Python", "{}.{}".format(*sys.version_info)))
    if "numpy" in sys.modules:
        watcher.quietly(watcher.note_module, "numpy", sys.modules["numpy"].__spec__)
    sys.meta_path.insert(0, watcher)
    sys.addaudithook(watcher.hear)


def finish_import() -> None:
    if watcher:
        watcher.search_path = [os.path.abspath(folder) for folder in sys.path]
        watcher.quietly(watcher.answer)


def attribute_to(settings: dict[str, object]) -> None:
    """What this process reads from here on matters only under these parameters or options."""
    if watcher:
        watcher.settings = dict(settings)
        # Compiled code may open a file that a setting names, and no audit hook hears of that.
        for value in settings.values():
            if isinstance(value, str):
                watcher.quietly(watcher.note_if_present, value)
