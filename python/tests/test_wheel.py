"""What was installed, and what the manual says of it."""

import doctest
import json
import os
import re
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import pytest
from elftools.elf.elffile import ELFFile

import proxhost

REPOSITORY = Path(__file__).parents[2]
PAGES = [REPOSITORY / "README.md", *sorted(REPOSITORY.glob("docs/*.md"))]
TUTORIALS = [page for page in PAGES if page.name.startswith("tutorial-")]
COMMAND = Path(sys.executable).with_name("proxhost")


@pytest.mark.needs_host
def test_the_tag_is_true_of_every_binary():
    wheel = metadata.distribution("proxhost")
    tags = re.findall(r"Tag: cp39-abi3-manylinux_(\d+)_(\d+)_", wheel.read_text("WHEEL"))
    promised = min((int(major), int(minor)) for major, minor in tags)
    files = [file.locate() for file in wheel.files if file.hash]
    binaries = [file for file in files if file.read_bytes().startswith(b"\x7fELF")]
    assert len(binaries) > len(proxhost.SOLVERS) + 2
    for binary in binaries:
        with binary.open("rb") as file:
            for library, versions in (
                ELFFile(file).get_section_by_name(".gnu.version_r").iter_versions()
            ):
                assert re.match(r"lib(c|m|dl|rt|pthread|gcc_s)\.so|ld-linux", library.name), binary
                needed = re.findall(r"GLIBC_(\d+)\.(\d+)", " ".join(it.name for it in versions))
                assert all((int(a), int(b)) <= promised for a, b in needed), binary


def test_it_is_typed_and_knows_its_version():
    assert Path(proxhost.__file__).with_name("py.typed").exists()
    assert proxhost.__version__ == metadata.version("proxhost")


@pytest.mark.needs_host
def test_it_has_the_hosts_version():
    version = subprocess.check_output([sys.executable, "-m", "proxhost", "--version"], text=True)
    assert version.split()[1] == proxhost.__version__


@pytest.mark.needs_host
def test_the_command_has_the_stock_plugins_and_this_environments_python():
    Path("mine.py").write_text("import sys\n__doc__ = sys.prefix\ndef problem(params, seed): ...")
    listed = json.loads(subprocess.check_output([COMMAND, "list", "--json", "--plugins=mine.py"]))
    assert {it["name"] for it in listed if it["role"] == "solver"} == set(proxhost.SOLVERS)
    assert [it["description"] for it in listed if it["name"] == "mine"] == [sys.prefix]
    assert subprocess.run([COMMAND, "--budget=0"], capture_output=True).returncode == 2


def blocks_of(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text())


def run_as_a_reader(*command):
    """What it prints, with this environment activated."""
    path = {"PATH": f"{COMMAND.parent}{os.pathsep}{os.environ['PATH']}"}
    return subprocess.check_output(command, env=os.environ | path, text=True)


def follow_the_shell_steps(tutorial):
    """A block of `py` is a file to save, under the name in its first line."""
    for text in blocks_of(tutorial, "py"):
        Path(text.splitlines()[0].removeprefix("# ")).write_text(text)
    run_as_a_reader("/bin/sh", "-ec", "".join(blocks_of(tutorial, "sh")))


@pytest.mark.needs_host
@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if page in TUTORIALS or blocks_of(page, "python")],
    ids=lambda page: page.name,
)
def test_the_manuals_examples_run_and_give_what_they_say(page):
    if page in TUTORIALS:
        follow_the_shell_steps(page)
    code = "\n".join(blocks_of(page, "python"))
    Path("example.py").write_text(code)
    printed = run_as_a_reader(sys.executable, "-W", "error::RuntimeWarning", "example.py")
    for promised in re.findall(r"(?m)^ *print\(.*\)  # (.*)", code):
        assert promised in printed
        printed = printed.partition(promised)[2]
    if page in TUTORIALS:
        (picture,) = re.findall(r"!\[.*\]\((.*)\)", page.read_text())
        (drawn,) = Path().rglob(picture)
        assert "<svg" in drawn.read_text()


@pytest.mark.parametrize("item", [proxhost.prox, proxhost.minimize, proxhost.Operator])
def test_the_docstrings_examples_hold(item):
    (example,) = doctest.DocTestFinder(recurse=False).find(item, globs=vars(proxhost))
    outcome = doctest.DocTestRunner().run(example)
    assert outcome.attempted and not outcome.failed
