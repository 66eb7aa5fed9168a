"""The yardstick for the maxquad oracle: prints the seconds that numpy takes for a call."""

import timeit

import numpy as np

from families import maxquad

CALLS = 2000

function, center, _ = maxquad(np.random.default_rng(1), n=100, nf=30, nf_act=30)
print(timeit.timeit(lambda: function(center), number=CALLS) / CALLS)
