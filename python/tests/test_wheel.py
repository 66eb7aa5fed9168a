"""What was installed, and what the manual says of it."""

import doctest
import json
import re
import runpy
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import pytest
from elftools.elf.elffile import ELFFile

import proxhost

REPOSITORY = Path(__file__).parents[2]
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


@pytest.mark.parametrize("page", ["README.md", "docs/package.md"])
def test_the_manuals_examples_run_and_print_what_they_say(page, capsys):
    code = "\n".join(re.findall(r"(?s)```python\n(.*?)```", (REPOSITORY / page).read_text()))
    exec(code, {"__name__": "__main__"})
    printed = capsys.readouterr().out
    promised = re.findall(r"(?m)^print\(.*\)  # (.*)", code)
    assert promised and all(line in printed for line in promised), printed


@pytest.mark.parametrize("item", [proxhost.prox, proxhost.Operator])
def test_the_docstrings_examples_hold(item):
    (example,) = doctest.DocTestFinder(recurse=False).find(item, globs=vars(proxhost))
    outcome = doctest.DocTestRunner().run(example)
    assert outcome.attempted and not outcome.failed


def test_the_example_recovers_its_signal_and_plots_it(capsys):
    runpy.run_path(str(REPOSITORY / "examples/proximal_gradient.py"), run_name="__main__")
    ours, plain = map(float, re.findall(r"error (\d\.\d+)", capsys.readouterr().out))
    assert ours < plain / 3
    assert "<svg" in Path("proximal_gradient.svg").read_text()
