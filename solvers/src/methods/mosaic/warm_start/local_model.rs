//! Cuts of f about one proximal point, and the kinks that they outline.

use proxhost_bundle::{Bundle, Sample};
use proxhost_plugin_api::Oracle;
use proxhost_qp::Subproblem;
use proxhost_vector::{axpy, dot_with_difference, minus, norm, scale};

/// A subgradient that changes this many times as fast as f curves has crossed a kink.
pub const KINK: f64 = 4.0;

#[derive(Clone)]
pub struct LocalModel {
    pub bundle: Bundle<Sample>,
}

impl LocalModel {
    pub fn new(oracle: &Oracle) -> Self {
        Self { bundle: Bundle::new(oracle.dimension(), oracle.bounds()) }
    }

    pub fn cuts(&self) -> &[Sample] {
        self.bundle.cuts()
    }

    pub fn push(&mut self, cut: Sample) {
        self.bundle.push(&cut.gradient.clone(), cut);
    }

    /// The proximal point of the cuts' maximum. It is worked out as a step from `x`.
    pub fn minimum(&mut self, oracle: &Oracle, x: &[f64]) -> Option<Vec<f64>> {
        let (r, level) = (oracle.prox_parameter(), self.cuts().first()?.value);
        let height = |it: &Sample| it.value - level + dot_with_difference(&it.gradient, x, &it.x);
        let top = self.cuts().iter().map(height).fold(f64::MIN, f64::max);
        let mut slope = minus(x, oracle.center());
        scale(r, &mut slope);
        let subproblem = Subproblem { x, weight: r, shift: Some(&slope) };
        self.bundle.solve(subproblem, |cut| r * (top - height(cut))).ok()?;
        axpy(1.0, self.bundle.aggregate(), &mut slope);
        let mut x = x.to_vec();
        axpy(-1.0 / r, &slope, &mut x);
        self.bundle.active_bounds().for_each(|(bound, _)| x[bound.coordinate] = bound.level);
        oracle.bounds().iter().for_each(|bounds| bounds.project(&mut x));
        Some(x)
    }

    pub fn mean_subgradient(&self) -> Vec<f64> {
        self.bundle.aggregate_of_columns()
    }

    /// The way from `x` to the mean of the active cuts' points.
    pub fn offset_from(&self, x: &[f64]) -> Vec<f64> {
        let mut offset = vec![0.0; x.len()];
        self.bundle.active().for_each(|(cut, weight)| axpy(weight, &minus(&cut.x, x), &mut offset));
        offset
    }

    /// The part of a vector that runs along all the kinks and bounds that hold the last minimum.
    pub fn along_kinks(&self, mut vector: Vec<f64>) -> Vec<f64> {
        self.bundle.project_out(&mut vector);
        vector
    }

    /// How much of a sample's subgradient those kinks and rounding don't explain.
    pub fn surprise(&self, sample: &Sample) -> f64 {
        self.change_along_kinks(&sample.gradient, &self.mean_subgradient())
    }

    /// The same for the difference of any two subgradients.
    pub fn change_along_kinks(&self, new: &[f64], old: &[f64]) -> f64 {
        (norm(&self.along_kinks(minus(new, old))) - 64.0 * f64::EPSILON * norm(new)).max(0.0)
    }
}
