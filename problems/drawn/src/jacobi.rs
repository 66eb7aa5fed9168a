//! The singular value decomposition, by one-sided Jacobi rotations.

use std::mem::swap;

use proxhost_vector::{dot, norm, scale, squared_norm};

/// Convergence is quadratic, and takes about ten.
const MAX_SWEEPS: usize = 60;

/// A row this short, in a matrix whose largest entry is 1, is rounding error.
const NEGLIGIBLE: f64 = f64::EPSILON;

/// A singular value and its unit vectors.
pub struct Triplet {
    pub value: f64,
    pub left: Vec<f64>,
    pub right: Vec<f64>,
}

/// The triplets, but for those of value zero, of a matrix that is stored row by row.
pub fn decompose(matrix: &[f64], columns: usize) -> Vec<Triplet> {
    if matrix.len() / columns <= columns {
        return of_wide(matrix, columns);
    }
    let column = |j| matrix.iter().skip(j).step_by(columns).copied();
    let transpose: Vec<f64> = (0..columns).flat_map(column).collect();
    let mut triplets = of_wide(&transpose, matrix.len() / columns);
    for triplet in &mut triplets {
        swap(&mut triplet.left, &mut triplet.right);
    }
    triplets
}

/// Rotates the rows until they are orthogonal. The sum of `left * right'` stays the matrix.
fn of_wide(matrix: &[f64], columns: usize) -> Vec<Triplet> {
    // Dividing by the largest entry keeps the squares from overflowing or vanishing.
    let largest = matrix.iter().fold(f64::MIN_POSITIVE, |largest, x| x.abs().max(largest));
    let rows = matrix.len() / columns;
    let start = |(i, row): (usize, &[f64])| Triplet {
        value: 0.0,
        left: (0..rows).map(|k| f64::from(k == i)).collect(),
        right: row.iter().map(|x| x / largest).collect(),
    };
    let mut triplets: Vec<Triplet> = matrix.chunks(columns).enumerate().map(start).collect();
    for _ in 0..MAX_SWEEPS {
        if !sweep(&mut triplets) {
            break;
        }
    }
    triplets.retain(|triplet| squared_norm(&triplet.right) > NEGLIGIBLE * NEGLIGIBLE);
    for Triplet { value, right, .. } in &mut triplets {
        let length = norm(right);
        scale(1.0 / length, right);
        *value = length * largest;
    }
    triplets
}

/// Makes each pair of rows orthogonal in turn. Returns whether any was not.
fn sweep(mut triplets: &mut [Triplet]) -> bool {
    let mut has_rotated = false;
    while let [p, others @ ..] = triplets {
        let tolerance = f64::EPSILON * (p.right.len() as f64).sqrt();
        for q in &mut *others {
            let (pp, qq) = (squared_norm(&p.right), squared_norm(&q.right));
            let pq = dot(&p.right, &q.right);
            if pp.min(qq) <= NEGLIGIBLE * NEGLIGIBLE || pq.abs() <= tolerance * (pp * qq).sqrt() {
                continue;
            }
            let zeta = (qq - pp) / (2.0 * pq);
            let tangent = zeta.signum() / (zeta.abs() + (1.0 + zeta * zeta).sqrt());
            rotate(tangent, &mut p.left, &mut q.left);
            rotate(tangent, &mut p.right, &mut q.right);
            has_rotated = true;
        }
        triplets = others;
    }
    has_rotated
}

fn rotate(tangent: f64, p: &mut [f64], q: &mut [f64]) {
    let cosine = 1.0 / (1.0 + tangent * tangent).sqrt();
    let sine = cosine * tangent;
    for (p, q) in p.iter_mut().zip(q) {
        (*p, *q) = (cosine * *p - sine * *q, sine * *p + cosine * *q);
    }
}
