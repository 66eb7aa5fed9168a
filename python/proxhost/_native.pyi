from proxhost._arrays import Array
from proxhost._constraints import Constraints
from proxhost._run import Point, Request

VERSION: str

class Memory: ...

class Outcome:
    best: Point | None
    status: str
    reason: str
    error_bound: float | None
    lower_bound: float | None
    gap: float | None
    weights: Array | None
    multipliers: Array | None
    primal: Array | None
    exception: BaseException | None

def solve(request: Request) -> Outcome: ...
def violation(constraints: Constraints, x: Array) -> float: ...
def solvers() -> list[str]: ...
def options_of(solver: str) -> list[str]: ...
