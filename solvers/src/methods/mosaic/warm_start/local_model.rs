//! Cuts of f about one proximal point, and the kinks that they outline.

use proxhost_bundle::programme_within;
use proxhost_plugin_api::Oracle;
use proxhost_qp::{BoxQp, Subproblem};
use proxhost_vector::{axpy, dot_with_difference, norm, scale};

use crate::shared::sample::{Sample, minus};

/// A subgradient that changes this many times as fast as f curves has crossed a kink.
pub const KINK: f64 = 4.0;

#[derive(Clone)]
pub struct LocalModel {
    cuts: Vec<Sample>,
    qp: BoxQp,
}

impl LocalModel {
    pub fn new(oracle: &Oracle) -> Self {
        Self { cuts: Vec::new(), qp: programme_within(oracle.dimension(), oracle.bounds()) }
    }

    pub fn cuts(&self) -> &[Sample] {
        &self.cuts
    }

    pub fn push(&mut self, cut: Sample) {
        self.qp.push(cut.g());
        self.cuts.push(cut);
    }

    pub fn remove(&mut self, j: usize) {
        self.qp.remove(j);
        self.cuts.remove(j);
    }

    /// The proximal point of the cuts' maximum. It is worked out as a step from `x`.
    pub fn minimum(&mut self, oracle: &Oracle, x: &[f64]) -> Option<Vec<f64>> {
        let (r, level) = (oracle.prox_parameter(), self.cuts.first()?.f());
        let height = |it: &Sample| it.f() - level + dot_with_difference(it.g(), x, it.x());
        let heights: Vec<f64> = self.cuts.iter().map(height).collect();
        let top = heights.iter().copied().fold(f64::MIN, f64::max);
        let mut slope = minus(x, oracle.center());
        scale(r, &mut slope);
        let subproblem = Subproblem { x, weight: r, shift: Some(&slope) };
        self.qp.solve(|j| r * (top - heights[j]), subproblem).ok()?;
        axpy(1.0, self.qp.aggregate(), &mut slope);
        let mut x = x.to_vec();
        axpy(-1.0 / r, &slope, &mut x);
        self.qp.active_bounds().for_each(|(bound, _)| x[bound.coordinate] = bound.level);
        oracle.bounds().iter().for_each(|bounds| bounds.project(&mut x));
        Some(x)
    }

    /// Each cut's share in the last minimum.
    pub fn multipliers(&self) -> &[f64] {
        self.qp.weights()
    }

    pub fn active(&self) -> impl Iterator<Item = usize> {
        (0..self.cuts.len()).filter(|&j| self.multipliers()[j] > 0.0)
    }

    pub fn mean_subgradient(&self) -> Vec<f64> {
        self.qp.aggregate_of_columns()
    }

    /// The way from `x` to the mean of the active cuts' points.
    pub fn offset_from(&self, x: &[f64]) -> Vec<f64> {
        let mut offset = vec![0.0; x.len()];
        self.active().for_each(|j| {
            axpy(self.multipliers()[j], &minus(self.cuts[j].x(), x), &mut offset);
        });
        offset
    }

    /// The part of a vector that runs along all the kinks and bounds that hold the last minimum.
    pub fn along_kinks(&self, mut vector: Vec<f64>) -> Vec<f64> {
        self.qp.project_out(&mut vector);
        vector
    }

    /// How much of a sample's subgradient those kinks and rounding don't explain.
    pub fn surprise(&self, sample: &Sample) -> f64 {
        self.change_along_kinks(sample.g(), &self.mean_subgradient())
    }

    /// The same for the difference of any two subgradients.
    pub fn change_along_kinks(&self, new: &[f64], old: &[f64]) -> f64 {
        (norm(&self.along_kinks(minus(new, old))) - 64.0 * f64::EPSILON * norm(new)).max(0.0)
    }
}
