//! The calls that a warm start may make.

use proxhost_bundle::Sample;
use proxhost_plugin_api::{Oracle, Stop};

use crate::methods::mosaic::capacity::usual_cuts;
use crate::shared::history::History;

/// Why a warm start has not reached the minimum.
pub enum Setback {
    /// The memory is no guide here.
    Lost,
    /// f is not polyhedral.
    Curved,
    Stop(Stop),
}

pub struct Attempt<'a, 'o> {
    pub oracle: &'a mut Oracle<'o>,
    pub history: &'a mut History,
    pub calls_left: usize,
}

impl Attempt<'_, '_> {
    pub fn evaluate(&mut self, x: Vec<f64>) -> Result<Sample, Setback> {
        self.calls_left = self.calls_left.checked_sub(1).ok_or(Setback::Lost)?;
        self.history.evaluate(self.oracle, x).map_err(Setback::Stop)?.ok_or(Setback::Lost)
    }

    /// The nearest point within the bounds.
    pub fn confine(&self, mut x: Vec<f64>) -> Vec<f64> {
        self.oracle.bounds().iter().for_each(|bounds| bounds.project(&mut x));
        x
    }

    /// Whether one more cut than these may be kept.
    pub fn has_room(&self, cuts: usize) -> bool {
        cuts < usual_cuts(self.oracle.dimension())
    }

    /// The test of a minimum that ends any run. The cuts must be this run's own.
    pub fn conclude<'p>(
        &'p self,
        cuts: impl IntoIterator<Item = &'p Sample>,
    ) -> Result<(), Setback> {
        self.history.shows_minimum(self.oracle, cuts).then_some(()).ok_or(Setback::Lost)
    }
}
