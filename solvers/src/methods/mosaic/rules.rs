//! The options, resolved for one run.

use proxhost_bundle::Sample;
use proxhost_plugin_api::Oracle;

use super::Options;
use super::capacity::{Capacity, affordable};

/// What all the descents of a run have in common.
#[derive(Clone, Copy)]
pub struct Rules {
    pub capacity: Capacity,
    pub updates: usize,
    pub tolerance: f64,
    /// F at the start.
    pub first_objective: f64,
}

impl Rules {
    pub fn new(oracle: &Oracle, options: &Options, start: &Sample) -> Self {
        Self {
            capacity: Capacity::new(oracle.dimension(), options.planes),
            updates: options.updates.unwrap_or(affordable(oracle.dimension())),
            tolerance: options.tolerance,
            first_objective: start.objective(),
        }
    }

    /// A bend in F that is too slight to hint at another minimum, and may well be noise.
    pub fn trifle(&self, lowest: f64) -> f64 {
        1e-5 * (self.first_objective - lowest)
    }
}
