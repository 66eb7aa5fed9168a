//! Symmetric matrices, and their estimate from differences of gradients.

use proxhost_bundle::Point;
use proxhost_plugin_api::{Oracle, Stop};
use proxhost_vector::{axpy, difference, dot, is_finite, scale};

/// The square root of 1e-15, which balances rounding against truncation.
const RELATIVE_STEP: f64 = 3.162_277_660_168_379e-8;
/// The largest entry, over the typical curvature. A difference across a kink can be far larger.
const MAX_ENTRY: f64 = 1e6;

#[derive(Clone, Debug)]
pub struct Hessian {
    dimension: usize,
    entries: Vec<f64>,
}

impl Hessian {
    pub fn zero(dimension: usize) -> Self {
        Self { dimension, entries: vec![0.0; dimension * dimension] }
    }

    /// Whether a call would be left after the differences, to make use of them.
    pub fn is_affordable(oracle: &Oracle) -> bool {
        oracle.calls_left() > oracle.dimension()
    }

    /// Costs N calls. A difference that is not finite counts as zero.
    pub fn by_differences(oracle: &mut Oracle, at: &Point, curvature: f64) -> Result<Self, Stop> {
        let dimension = at.x.len();
        let mut hessian = Self::zero(dimension);
        let (mut x, mut gradient) = (at.x.clone(), vec![0.0; dimension]);
        for (i, row) in hessian.entries.chunks_exact_mut(dimension).enumerate() {
            x[i] += (RELATIVE_STEP * x[i].abs().max(1.0)).copysign(x[i]);
            if x[i].is_finite() && oracle.objective(&x, &mut gradient)?.is_finite() {
                difference(&gradient, &at.gradient, row);
                scale(1.0 / (x[i] - at.x[i]), row);
                if !is_finite(row) {
                    row.fill(0.0);
                }
            }
            x[i] = at.x[i];
        }
        hessian.symmetrise();
        let largest = hessian.entries.iter().fold(0.0, |most, entry| entry.abs().max(most));
        if largest > MAX_ENTRY * curvature {
            hessian.scale(MAX_ENTRY * curvature / largest);
        }
        Ok(hessian)
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        self.entries.chunks_exact(self.dimension)
    }

    pub fn times(&self, vector: &[f64]) -> Vec<f64> {
        self.rows().map(|row| dot(row, vector)).collect()
    }

    pub fn scale(&mut self, factor: f64) {
        scale(factor, &mut self.entries);
    }

    pub fn add(&mut self, factor: f64, other: &Self) {
        axpy(factor, &other.entries, &mut self.entries);
    }

    fn symmetrise(&mut self) {
        let (n, entries) = (self.dimension, &mut self.entries);
        for i in 0..n {
            for j in 0..i {
                let mean = 0.5 * entries[i * n + j] + 0.5 * entries[j * n + i];
                (entries[i * n + j], entries[j * n + i]) = (mean, mean);
            }
        }
    }
}
