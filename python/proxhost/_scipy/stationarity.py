"""The first-order conditions under constraints, to the precision of differences.

The solvers claim a minimum only where slopes cancel to their last bits. Along a curved equality,
differences seldom do.
"""

from __future__ import annotations

import math

import numpy as np

from proxhost._arrays import Array
from proxhost._scipy.functions import Functions
from proxhost._scipy.resolution import scales

# The share of fun that may be left to gain. Near a smooth minimum the slope goes as its root.
TOLERANCE = 1e-8
# Each entry must also cancel to this share of its own terms, or a steep one would hide the others.
ENTRY_SHARE = 0.1


def is_stationary(functions: Functions, x: Array, multipliers: Array) -> bool:
    """Whether the Lagrangian's gradient vanishes at a feasible x, with complementary slackness."""
    from scipy.sparse import csr_matrix, vstack

    value, gradient = functions(x)
    normals, slacks = csr_matrix((0, x.size)), np.zeros(0)
    if functions.statement.nonlinear:
        cuts = functions.cuts(x)
        normals, slacks = csr_matrix(cuts.jacobian.reshape(-1, x.size)), -cuts.values
        slacks[cuts.inequalities :] = 0
    if (rows := functions.statement.rows()) is not None:
        starts, columns, entries = rows.matrix
        layout = entries, columns.astype(np.intp), starts.astype(np.intp)
        matrix = csr_matrix(layout, (rows.lower.size, x.size))
        is_upper, product = multipliers[: rows.lower.size] > 0, matrix @ x
        slacks = np.r_[np.where(is_upper, rows.upper - product, product - rows.lower), slacks]
        normals = vstack([matrix, normals])
    is_used = multipliers != 0
    slackness = np.abs(multipliers[is_used]) @ slacks[is_used].clip(min=0)

    residual = gradient + normals.T @ multipliers
    terms = np.abs(gradient) + abs(normals).T @ np.abs(multipliers)
    if functions.box:
        is_held = x == np.where(residual > 0, *functions.box)
        residual[is_held] = terms[is_held] = 0
    sizes = scales(x, None)
    residual, terms = np.abs(residual) * sizes, terms * sizes
    rounding = max(functions.noise, math.ulp(value)) / functions.common_step
    return bool(
        slackness <= TOLERANCE * max(1, abs(value))
        and np.linalg.norm(residual) <= math.sqrt(TOLERANCE) * np.linalg.norm(terms)
        and (residual <= ENTRY_SHARE * terms + rounding).all()
    )
