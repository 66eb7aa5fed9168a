import signal

import pytest

import proxhost
from proxhost._host import BINARY


@pytest.fixture(autouse=True, scope="session")
def interruptible():
    """A job in a shell's background starts with the signal ignored."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def skipped_where_it_needs_a_missing_host(request, monkeypatch):
    def skip(*args, **kwargs):
        pytest.skip("this build has the solvers alone")

    if not BINARY.exists():
        if request.node.get_closest_marker("needs_host"):
            skip()
        monkeypatch.setattr(proxhost, "benchmark", skip)
        monkeypatch.setattr(proxhost, "load", skip)
