from proxhost._arrays import Array
from proxhost._run import Request

VERSION: str

class Memory: ...

class Outcome:
    best: tuple[Array, float, float] | None
    status: str
    reason: str
    error_bound: float | None
    lower_bound: float | None
    gap: float | None
    weights: Array | None
    exception: BaseException | None

def solve(request: Request) -> Outcome: ...
def solvers() -> list[str]: ...
def options_of(solver: str) -> list[str]: ...
