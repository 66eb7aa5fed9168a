"""What reaches the host's workers from a notebook, and when its runs are made again."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from IPython.core.interactiveshell import InteractiveShell

pytestmark = pytest.mark.needs_host

RACE = """
import proxhost
run, = proxhost.benchmark({"mine": solve}, ("spike", {"n": 2}), instances=1, jobs=1).runs
"""


@pytest.fixture
def cell(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
    shell = InteractiveShell()

    def run(code):
        shell.run_cell(code, store_history=True).raise_error()
        return shell.user_ns.get("run")

    return run


def test_runs_are_made_again_exactly_when_code_or_values_change(cell, capsys):
    def race(code):
        message = cell(code + RACE)["message"]
        return message, "1 run to make" in capsys.readouterr().err

    definition = """
def make(captured):
    def solve(oracle, options, default=4):
        return f"{captured} {helper()} {default}"
    return solve
"""
    cell("import numpy as np\ndata = np.ones(5000, int)\ndef helper(): return data.sum()")
    assert race(definition + "solve = make(1)") == ("1 5000 4", True)
    assert race("\n\nunrelated = 1" + definition + "solve = make(1)") == ("1 5000 4", False)
    assert race("solve = make(2)") == ("2 5000 4", True)
    assert race("data[2500] = 2") == ("2 5001 4", True)
    assert race("def helper(): return data.max()") == ("2 2 4", True)
    assert race(definition.replace("=4", "=5") + "solve = make(2)") == ("2 2 5", True)


EVERYTHING = """
import abc, collections, dataclasses, enum, functools, typing
import xml.dom.minidom
import numpy as np
import beside
from random import gauss
from numpy.random import normal

T = typing.TypeVar("T")
WORDS = {"alpha", "beta", "gamma", "delta"}
Pair = collections.namedtuple("Pair", "a b")
count = 0

class Rule(enum.Enum):
    SLOW = 1
    FAST = 2
    def doubled(self): return 2 * self.value

class Base(abc.ABC, typing.Generic[T]):
    __slots__ = ("kept",)
    @abc.abstractmethod
    def size(self): return 1

@dataclasses.dataclass(frozen=True)
class Method(Base[int]):
    rule: Rule
    steps: list = dataclasses.field(default_factory=list)
    def size(self): return super().size() + self.half
    @property
    def half(self): return self.cached // 2
    @functools.cached_property
    def cached(self): return 8
    @classmethod
    def usual(cls): return cls(Rule.FAST)
    def __call__(self, extra, oracle, options): return describe(self, extra)

@functools.lru_cache(maxsize=None)
def fibonacci(n): return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)

def bump():
    global count
    count += 1

def describe(method, extra):
    bump(), gauss(0, 1), normal()
    return " ".join(map(str, [
        extra, count, method.size(), method.rule.doubled(), method == Method.usual(),
        list(dataclasses.asdict(method)), Pair(1, 2), fibonacci(30), min(WORDS), beside.VALUE,
        xml.dom.minidom.parseString("<a/>").firstChild.tagName, [np.sign(-i) for i in [1]][0],
    ]))

solve = functools.partial(Method.usual(), "extra")
"""


def test_classes_and_modules_arrive_and_a_new_interpreter_reuses_the_runs():
    def race(hash_seed):
        script = EVERYTHING + RACE + "print(run['message'])"
        environment = {**os.environ, "PYTHONHASHSEED": hash_seed, "PYTHONDONTWRITEBYTECODE": "1"}
        done = subprocess.run(
            [sys.executable, "-c", script], env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout.strip(), "1 run to make" in done.stderr

    expected = "extra 1 5 4 True ['rule', 'steps'] Pair(a=1, b=2) 832040 alpha {} a -1"
    Path("beside.py").write_text("VALUE = 1")
    assert race("1") == (expected.format(1), True)
    assert race("2") == (expected.format(1), False)
    Path("beside.py").write_text("VALUE = 22")
    assert race("3") == (expected.format(22), True)


def test_a_modules_function_goes_as_it_is_in_memory_or_else_by_name(cell, monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(tmp_path)
    Path("edited.py").write_text("WORD = 'disk'\ndef solve(oracle, options): return str(WORD)")
    cell("import edited, threading\nsolve = edited.solve")
    assert cell("edited.WORD = 'memory'" + RACE)["message"] == "memory"
    assert cell("edited.WORD = threading.Lock()" + RACE)["message"] == "disk"


def test_a_jax_function_arrives_in_the_notebooks_precision():
    script = """
import jax
jax.config.update("jax_enable_x64", True)
f = jax.jit(jax.value_and_grad(lambda x: jax.numpy.abs(x).sum()))
def solve(oracle, options): return str(f(oracle.center)[1].dtype)
"""
    script += RACE + "print(run['message'])"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "float64\n"
