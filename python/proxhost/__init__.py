"""Proximal points of any function with a subgradient, and a fair benchmark for nonsmooth solvers.

`prox`, `minimize`, `Run`, `Operator` and `scipy_method` solve in this process. `benchmark` races
solvers under the ``proxhost`` command, and `load` reads what that has stored.
"""

from proxhost import _native
from proxhost._ask_tell import Run
from proxhost._benchmark import benchmark
from proxhost._operator import Operator
from proxhost._prox import minimize, prox
from proxhost._results import Results, load
from proxhost._run import Result
from proxhost._scipy import scipy_method

__all__ = [
    "SOLVERS",
    "Operator",
    "Result",
    "Results",
    "Run",
    "benchmark",
    "load",
    "minimize",
    "prox",
    "scipy_method",
]
__version__: str = _native.VERSION

SOLVERS: tuple[str, ...] = tuple(_native.solvers())
"""The names of the stock solvers."""
