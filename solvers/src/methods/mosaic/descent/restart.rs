//! The ways in which a descent starts afresh.

use proxhost_bundle::Sample;
use proxhost_plugin_api::Oracle;
use proxhost_vector::norm;

use super::Descent;
use crate::methods::mosaic::stall::StallDetector;
use crate::shared::r_algorithm::Walk;

/// An F below this share of the decrease is of the size of the first steps' rounding.
const OUTRUN: f64 = 1e-12;

impl Descent {
    /// Starts afresh from the stability center, with a first step `shrink` times the last start's.
    pub fn restart(&mut self, oracle: &Oracle, shrink: f64) {
        *self = Self::new(oracle, self.rules, self.center.clone(), shrink * self.first_length);
    }

    /// Judges its pace over windows of this many steps for each dimension.
    pub fn set_window(&mut self, steps: usize) {
        self.stall_detector = StallDetector::with_steps(steps, self.center.x.len(), self.lowest);
    }

    /// Whether it has taken F so near to zero that its first cuts are too coarse for the rest.
    pub fn has_outrun_its_scale(&self) -> bool {
        self.lowest != 0.0 && self.lowest.abs() < OUTRUN * (self.start.objective() - self.lowest)
    }

    /// Starts afresh from the stability center, at the scale of what is left of F.
    pub fn zoom_in(&mut self, oracle: &Oracle) {
        let (frame, slope) = (self.model.metric().frame(), self.center.slope(oracle));
        let slope = frame.map(|frame| frame.gradient_in(&slope)).unwrap_or(slope);
        let length = self.lowest.abs() / norm(&slope);
        *self = Self::within(frame.cloned(), oracle, self.rules, self.center.clone(), length);
    }

    /// Starts afresh, in the frame and at the stride that a walk has found.
    pub fn resume(&mut self, oracle: &Oracle, from: Sample, walk: &Walk) {
        *self = Self::within(Some(walk.frame().clone()), oracle, self.rules, from, walk.length());
    }
}
