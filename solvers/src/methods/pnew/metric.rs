//! The Gill-Murray factorisation, which makes a Hessian positive definite.

use proxhost_vector::{axpy, dot};

use super::hessian::Hessian;

/// `W = C C'`, with C lower triangular. W differs from the Hessian on the diagonal alone.
pub struct Metric {
    /// Row i of C, up to the diagonal.
    rows: Vec<Vec<f64>>,
}

impl Metric {
    /// No pivot is below `min_pivot` times the greater of `curvature` and the Hessian's size.
    pub fn new(hessian: &Hessian, curvature: f64, min_pivot: f64) -> Self {
        let mut rows: Vec<_> =
            hessian.rows().enumerate().map(|(i, row)| row[..=i].to_vec()).collect();
        let dimension = rows.len();
        let mut size = min_pivot * curvature;
        for (i, row) in rows.iter().enumerate() {
            let off_diagonal = row[..i].iter().fold(0.0, |most, entry| entry.abs().max(most));
            size = size.max(row[i].abs()).max(off_diagonal / dimension as f64);
        }
        let floor = min_pivot * size.max(curvature);
        for k in 0..dimension {
            let (above, below) = rows.split_at_mut(k + 1);
            let (known, diagonal) = above[k].split_at_mut(k);
            let mut largest = 0.0;
            for row in below.iter_mut() {
                row[k] -= dot(&row[..k], known);
                largest = row[k].abs().max(largest);
            }
            let pivot = (diagonal[0] - dot(known, known)).abs();
            diagonal[0] = pivot.max(largest * (largest / size)).max(floor).sqrt();
            below.iter_mut().for_each(|row| row[k] /= diagonal[0]);
        }
        Self { rows }
    }

    /// Multiplies by the inverse of C, so that plain lengths of gradients are those in the metric.
    pub fn whiten(&self, vector: &mut [f64]) {
        for (i, row) in self.rows.iter().enumerate() {
            vector[i] = (vector[i] - dot(&row[..i], &vector[..i])) / row[i];
        }
    }

    /// The direction `-W^(-1) p`, given the whitened p.
    pub fn direction(&self, whitened: &[f64]) -> Vec<f64> {
        let mut direction: Vec<f64> = whitened.iter().map(|entry| -entry).collect();
        for (i, row) in self.rows.iter().enumerate().rev() {
            direction[i] /= row[i];
            axpy(-direction[i], &row[..i], &mut direction[..i]);
        }
        direction
    }
}
