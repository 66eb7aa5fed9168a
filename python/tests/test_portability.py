"""What can be told of macOS and Windows from Linux."""

import runpy
import subprocess
import sys
from pathlib import Path

import pytest
from packaging.tags import mac_platforms

from proxhost import benchmark, load
from proxhost._host import BINARY

Target = runpy.run_path(str(Path(__file__).parents[1] / "build_hook.py"))["Target"]

WITHOUT_UNIX = """
import os, signal, sys
import numpy as np, scipy.optimize

for name in "fcntl grp posix pty pwd readline resource syslog termios tty".split():
    sys.modules[name] = None
for name in '''fork register_at_fork getuid geteuid uname sysconf killpg setsid pread pwrite fchmod
        fdatasync lockf mkfifo sched_getaffinity O_CLOEXEC O_DIRECTORY O_NONBLOCK'''.split():
    vars(os).pop(name, None)
for name in "SIGALRM SIGCHLD SIGHUP SIGKILL SIGPIPE SIGUSR1 SIGXFSZ alarm pthread_sigmask".split():
    vars(signal).pop(name, None)

import proxhost

def f(x):
    return np.abs(x).sum(), np.sign(x)

assert np.allclose(proxhost.prox(f, [3.0], 1.0).x, 2)
assert np.allclose(proxhost.Operator(f).prox(np.array([3.0]), 1.0), 2)
assert np.allclose(proxhost.minimize(f, [3.0]).x, 0)
assert np.allclose(proxhost.scipy_method(f, [3.0], jac=True).x, 0)
"""


def test_the_solvers_use_nothing_that_only_unix_has():
    subprocess.run([sys.executable, "-c", WITHOUT_UNIX], check=True)


@pytest.mark.skipif(BINARY.exists(), reason="this build has the host")
def test_what_needs_the_host_says_that_it_needs_linux():
    for function in (benchmark, load):
        with pytest.raises(RuntimeError, match=f"`{function.__name__}` needs Linux"):
            function()
    command = subprocess.run([sys.executable, "-m", "proxhost"], capture_output=True, text=True)
    assert command.returncode == 2
    assert command.stderr.startswith("error: the `proxhost` command needs Linux")
    assert not any(Path().iterdir())


@pytest.mark.parametrize(
    ("machine", "asked", "oldest"),
    [
        ("arm64", "", (11, 0)),
        ("arm64", "10.9", (11, 0)),
        ("arm64", "14.2", (14, 2)),
        ("x86_64", "", (10, 12)),
        ("x86_64", "12", (12, 0)),
    ],
)
def test_a_macos_wheel_has_the_newest_tag_that_its_oldest_system_takes(
    machine, asked, oldest, monkeypatch
):
    monkeypatch.setenv("MACOSX_DEPLOYMENT_TARGET", asked)
    target = Target.of("macosx-10.9-universal2", machine)
    assert target.platform_tag == next(mac_platforms(oldest, machine))
    assert dict(target.variables) == {"MACOSX_DEPLOYMENT_TARGET": "{}.{}".format(*oldest)}
    arguments = target.cargo_arguments("aarch64-apple-darwin")
    assert ("--target=x86_64-apple-darwin" in arguments) == (machine == "x86_64")
    assert arguments[-3:] == ["--", "-Clink-arg=-undefined", "-Clink-arg=dynamic_lookup"]


@pytest.mark.parametrize(
    ("python", "tag", "cross"),
    [
        ("win-amd64", "win_amd64", []),
        ("win-arm64", "win_arm64", ["--target=aarch64-pc-windows-msvc"]),
        ("win32", "win32", ["--target=i686-pc-windows-msvc"]),
    ],
)
def test_a_windows_module_is_built_for_the_interpreter(python, tag, cross):
    target = Target.of(python, "AMD64")
    assert (target.platform_tag, target.module_name) == (tag, "_native.pyd")
    assert [
        it for it in target.cargo_arguments("x86_64-pc-windows-msvc") if "target" in it
    ] == cross
