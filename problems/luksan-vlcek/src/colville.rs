//! Colville's first problem and its dual, the Shell dual, as exact penalty functions.
//!
//! The primal minimises `e'x + x'Cx + sum d_j x_j^3` subject to `Ax >= b`.

use std::array::from_fn;

use proxhost_scalable::largest;
use proxhost_vector::dot;

use crate::penalties::penalise;

const A: [[f64; 5]; 10] = [
    [-16.0, 2.0, 0.0, 1.0, 0.0],
    [0.0, -2.0, 0.0, 4.0, 2.0],
    [-3.5, 0.0, 2.0, 0.0, 0.0],
    [0.0, -2.0, 0.0, -4.0, -1.0],
    [0.0, -9.0, -2.0, 1.0, -2.8],
    [2.0, 0.0, -4.0, 0.0, 0.0],
    [-1.0, -1.0, -1.0, -1.0, -1.0],
    [-1.0, -2.0, -3.0, -2.0, -1.0],
    [1.0, 2.0, 3.0, 4.0, 5.0],
    [1.0, 1.0, 1.0, 1.0, 1.0],
];
const B: [f64; 10] = [-40.0, -2.0, -0.25, -4.0, -4.0, -1.0, -40.0, -60.0, 5.0, 1.0];
const C: [[f64; 5]; 5] = [
    [30.0, -20.0, -10.0, 32.0, -10.0],
    [-20.0, 39.0, -6.0, -31.0, 32.0],
    [-10.0, -6.0, 10.0, -6.0, -10.0],
    [32.0, -31.0, -6.0, 39.0, -20.0],
    [-10.0, 32.0, -10.0, -20.0, 30.0],
];
const D: [f64; 5] = [4.0, 8.0, 10.0, 6.0, 2.0];
const E: [f64; 5] = [-15.0, -27.0, -36.0, -18.0, -12.0];

/// The cubic terms outgrow the penalty, so it is unbounded.
pub fn primal(x: &[f64], g: &mut [f64]) -> f64 {
    const PENALTY: f64 = 50.0;
    let mut cost = 0.0;
    for j in 0..5 {
        let (coupling, square) = (dot(&C[j], x), D[j] * x[j] * x[j]);
        cost += (E[j] + coupling + square) * x[j];
        g[j] = E[j] + 2.0 * coupling + 3.0 * square;
    }
    let (violation, row) = largest(A.iter().zip(B).map(|(row, b)| (b - dot(row, x), row)));
    cost + penalise(PENALTY, violation, &row.map(|a| -a), g)
}

/// The variables are the primal's five, then a multiplier for each row of A.
pub fn dual(variables: &[f64], g: &mut [f64]) -> f64 {
    const PENALTY: f64 = 100.0;
    let (x, multipliers) = variables.split_at(5);
    let cubic: f64 = (0..5).map(|j| 2.0 * D[j] * x[j].powi(3)).sum();
    let mut value = cubic.abs() - dot(&B, multipliers);
    g[5..].copy_from_slice(&B.map(|b| -b));
    for j in 0..5 {
        let (coupling, square) = (dot(&C[j], x), D[j] * x[j] * x[j]);
        value += coupling * x[j];
        g[j] += 2.0 * coupling + 6.0 * cubic.signum() * square;

        let mut gradient: [f64; 15] = from_fn(|i| if i < 5 { -2.0 * C[j][i] } else { A[i - 5][j] });
        let violation = dot(&gradient, variables) - 3.0 * square - E[j];
        gradient[j] -= 6.0 * D[j] * x[j];
        value += penalise(PENALTY, violation, &gradient, g);
    }
    for (variable, g) in variables.iter().zip(g.chunks_mut(1)) {
        value += penalise(PENALTY, -variable, &[-1.0], g);
    }
    value
}

pub fn dual_start() -> [f64; 15] {
    from_fn(|i| if i == 11 { 60.0 } else { 1e-4 })
}
