"""See tests/src/constraints.rs."""

from __future__ import annotations

from typing import Any

TAKES_BOUNDS = TAKES_LINEAR = TAKES_CONSTRAINTS = True


def solve(oracle: Any, options: dict[str, Any]) -> str:
    answer = oracle.answer([1, 2, -3], objective=True)
    numbers = [answer.value, oracle.calls_left, oracle.feasibility, oracle.inequality_count]
    (entries, columns, starts), _, _ = oracle.sparse_linear
    for i, (row, lower, upper) in enumerate(zip(*oracle.linear)):
        assert all(row[columns[k]] == entries[k] for k in range(starts[i], starts[i + 1]))
        numbers += [*row, lower, upper]
    assert len(answer.equalities) == oracle.equality_count
    values = [*answer.inequalities, *answer.equalities]
    for value, row in zip(values, [*answer.inequality_jacobian, *answer.equality_jacobian]):
        numbers += [value, *row]
    return " ".join(map(str, numbers))
