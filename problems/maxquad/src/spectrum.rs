//! The two extreme eigenvalues of a symmetric matrix, at a fraction of the cost of them all.

use crate::lanes::{Lanes, WIDTH, add, dot, scale};
use crate::symmetric::Symmetric;

/// The ends of a spectrum, accurate to a small multiple of `epsilon * norm`.
#[derive(Clone, Copy, Debug)]
pub struct Spectrum {
    pub least: f64,
    pub greatest: f64,
}

impl Spectrum {
    pub fn of(matrix: &Symmetric) -> Self {
        let rows = tridiagonalise(matrix.clone());
        let largest_diagonal = rows.iter().map(|row| row.diagonal.abs()).fold(0.0, f64::max);
        let largest_coupling = rows.iter().map(|row| row.coupling).fold(0.0, f64::max);
        let gershgorin_radius = largest_diagonal + 2.0 * largest_coupling.sqrt();

        // Bisect for the least eigenvalues of T and -T together, so that their divisions overlap.
        let mut shifts = [0.0; 2];
        let mut step = gershgorin_radius;
        for _ in 0..f64::MANTISSA_DIGITS {
            step *= 0.5;
            let definite = is_definite(&rows, shifts);
            shifts = [0, 1].map(|end| shifts[end] + if definite[end] { step } else { -step });
        }
        Self { least: shifts[0], greatest: -shifts[1] }
    }

    /// The spectral norm.
    pub fn norm(self) -> f64 {
        self.greatest.max(-self.least)
    }
}

/// One row of a symmetric tridiagonal matrix T.
struct Row {
    diagonal: f64,
    /// The square of the entry that joins it to the next row.
    coupling: f64,
}

/// Whether `T - shifts[0] I` and `-T - shifts[1] I` are positive definite, by their pivots.
fn is_definite(rows: &[Row], shifts: [f64; 2]) -> [bool; 2] {
    let mut definite = [true; 2];
    let mut eliminated = [0.0; 2];
    for row in rows {
        for (end, diagonal) in [row.diagonal, -row.diagonal].into_iter().enumerate() {
            let pivot = diagonal - shifts[end] - eliminated[end];
            definite[end] &= pivot > 0.0;
            eliminated[end] = row.coupling / pivot;
        }
    }
    definite
}

/// Householder's reduction, from the last row up.
fn tridiagonalise(mut matrix: Symmetric) -> Vec<Row> {
    let mut rows = Vec::with_capacity(matrix.order());
    let (mut v, mut w) = (Vec::new(), Vec::new());
    for i in (0..matrix.order()).rev() {
        v.clear();
        v.extend(matrix.row(i));
        let diagonal = v.as_flattened()[i];
        v.as_flattened_mut()[i..].fill(0.0);
        v.truncate(i.div_ceil(WIDTH));
        let coupling = dot(&v, &v);
        rows.push(Row { diagonal, coupling });

        if i > 1 && coupling.is_normal() {
            // The reflection I - vv' folds the row onto its entry next to the diagonal.
            let length = coupling.sqrt();
            let neighbour = &mut v.as_flattened_mut()[i - 1];
            *neighbour += length.copysign(*neighbour);
            let normaliser = 1.0 / (length * neighbour.abs()).sqrt();
            v.iter_mut().for_each(|v| *v = scale(normaliser, *v));
            w.resize(v.len(), Lanes::default());
            reflect(&mut matrix, &v, &mut w);
        }
    }
    rows
}

/// Replaces A by `(I - vv') A (I - vv')`. `w` is scratch space.
fn reflect(matrix: &mut Symmetric, v: &[Lanes], w: &mut [Lanes]) {
    matrix.apply(v, w);
    let half_form = 0.5 * dot(v, w);
    for (w, &v) in w.iter_mut().zip(v) {
        *w = add(scale(half_form, v), scale(-1.0, *w));
    }
    matrix.add_rank_two(v, w);
}
