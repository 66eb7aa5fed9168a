//! The weight of the proximal term, which follows the curvature of F.

use proxhost_bundle::Point;
use proxhost_line_search::Step;

use crate::Options;

/// The most that one iteration multiplies or divides the weight by.
const MAX_CHANGE: f64 = 10.0;
/// After this many null steps in a row the weight may change, even without a descent.
const STUCK_NULL_STEPS: usize = 6;

pub struct Weight {
    value: f64,
    first: f64,
    least: f64,
    greatest: f64,
}

impl Weight {
    pub fn new(start: &Point, prox_parameter: f64, options: &Options) -> Self {
        let first = options.first_weight * start.typical_curvature(prox_parameter);
        // Without R the first weight is only a guess.
        let range = options.weight_range.unwrap_or(if prox_parameter > 0.0 { 500.0 } else { 1e6 });
        Self { value: first, first, least: first / range, greatest: first * range }
    }

    pub fn value(&self) -> f64 {
        self.value
    }

    /// The weight for a stopping test, which a grown weight would pass too easily.
    pub fn cautious(&self) -> f64 {
        self.value.min(self.first)
    }

    /// Learns from a search along a direction of this `length`.
    pub fn update(&mut self, step: &Step, length: f64) {
        let descended_at_once = step.descended && step.rejected.is_none();
        if (1..STUCK_NULL_STEPS).contains(&step.null_steps_before) && !descended_at_once {
            return;
        }
        let plausible = curvatures(step, length).filter(|&curvature| curvature >= -self.least);
        let window = -0.1 * self.least..=100.0 * self.greatest;
        if let Some(curvature) = plausible.reduce(f64::min).filter(|c| window.contains(c)) {
            let floor = (self.value / MAX_CHANGE).max(self.least);
            self.value = curvature.max(floor).min(self.value * MAX_CHANGE).min(self.greatest);
        }
    }
}

/// The curvatures of parabolas that fit two values and one slope of the search.
fn curvatures(step: &Step, length: f64) -> impl Iterator<Item = f64> {
    let fit = |run: f64, rise: f64, slope: f64| {
        2.0 * (rise - run * slope) / (run * length) / (run * length)
    };
    let backward = fit(-step.tried, -step.rise, step.last_slope);
    let forward = match step.rejected {
        Some((t, rise)) => Some(fit(t - step.tried, rise - step.rise, step.last_slope)),
        None => (step.null_steps_before == 0).then(|| fit(step.tried, step.rise, step.first_slope)),
    };
    std::iter::once(backward).chain(forward)
}
