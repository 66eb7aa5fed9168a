//! A cut of f or of a constraint, and how far it is trusted.

use proxhost_bundle::{HUGE, Sample};
use proxhost_vector::squared_distance;

/// The least share of the downshift that a cut gets, however light it is.
const LEAST_DOWNSHIFT: f64 = 0.2;

pub struct Cut {
    pub point: Sample,
    /// Its linearisation error at the stability center. It is negative where f is not convex.
    pub error: f64,
    /// Its own least downshift, once it has been caught above f.
    downshift: f64,
    /// How far below f at the stability center the last subproblem put it.
    pub depth: f64,
}

impl Cut {
    pub fn new(point: Sample, center: &Sample) -> Self {
        Self { error: point.error_at(center), point, downshift: 0.0, depth: 0.0 }
    }

    /// If it passes above f at `point`, it is downshifted from now on. Returns the negative curvature
    /// that this reveals.
    pub fn confront(&mut self, point: &Sample, least_downshift: f64) -> f64 {
        let excess = -self.point.error_at(point) - 2.0 * point.rounding();
        if excess > 0.0 {
            let hidden = (2.0 * excess / squared_distance(&self.point.x, &point.x)).min(1e290);
            self.downshift = self.downshift.max(2.0 * hidden).max(least_downshift);
            return hidden;
        }
        0.0
    }

    /// Lowers it by as much as a curvature of `-downshift`, or at least `-least`, would on the way to
    /// `anchor`, so that the oracle gets to correct the stalest. `load` is its multiplier over the mean
    /// one: heavy cuts do most harm when stale, and go first. It is not tilted, which would bias the step.
    pub fn lower(&mut self, downshift: f64, load: f64, least: f64, anchor: &[f64]) {
        let downshift = downshift * load.powi(2).max(LEAST_DOWNSHIFT);
        let downshift = downshift.max(self.downshift).max(least);
        let lowering = if downshift > 0.0 {
            0.5 * downshift * squared_distance(anchor, &self.point.x)
        } else {
            0.0
        };
        self.depth = (self.error + lowering.min(HUGE)).max(-self.error);
    }
}
