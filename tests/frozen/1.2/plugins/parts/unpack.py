"""See tests/src/parts.rs."""

from typing import Any

import numpy as np
import scipy.sparse

REQUIRES = {"parts": True}


def solve(oracle: Any, options: dict[str, Any]) -> str:
    told = []
    for x in [oracle.start, [1, 2, -3]]:
        at = oracle.answer(x)
        sparse = scipy.sparse.csr_matrix(at.parts.sparse_subgradients, (oracle.part_count, 3))
        assert (sparse.toarray() == at.parts.subgradients).all() and sparse.data.all()
        told += [at.value, *at.subgradient, *np.c_[at.parts.values, at.parts.subgradients].flat]
    return " ".join(map(str, told))
