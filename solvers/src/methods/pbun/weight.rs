//! The weight of the proximal term, and the two rules that change it.

use proxhost_bundle::Point;
use proxhost_line_search::Step;
use proxhost_plugin_api::Oracle;
use proxhost_vector::norm;

use super::Options;

/// The most that one iteration multiplies or divides the weight by.
const MAX_CHANGE: f64 = 10.0;
/// After this many null steps in a row the weight may change, even without a descent.
const STUCK_NULL_STEPS: usize = 6;
/// A curvature beyond this multiple of the greatest weight is put down to a kink.
const MAX_CREDIBLE: f64 = 100.0;
/// A step that achieves this share of the predicted decrease could have been longer.
const GOOD_AGREEMENT: f64 = 0.5;
/// With a proximal part below this share of the prediction, a lower weight would not lengthen a step.
const HELD_BY_CUTS: f64 = 0.1;
/// A cut that is off at the center by this many predicted decreases came from too far away.
const REMOTE: f64 = 10.0;
/// More steps of one kind in a row than this, at one weight, call it into question.
const LONG_STREAK: i32 = 3;

pub struct Weight {
    value: f64,
    first: f64,
    least: f64,
    greatest: f64,
    /// Descents in a row at this weight, or minus the failures.
    streak: i32,
}

impl Weight {
    pub fn new(start: &Point, oracle: &Oracle, options: &Options) -> Self {
        let first = options.first_weight * start.typical_curvature(oracle.prox_parameter());
        let (down, up) = default_range(oracle);
        let steepness = norm(&start.gradient) / norm(&start.x).max(1.0);
        let least = options.min_weight.unwrap_or(down) * first;
        let greatest = options.max_weight.unwrap_or(up) * first.max(steepness);
        Self { value: first, first, least, greatest, streak: 0 }
    }

    pub fn value(&self) -> f64 {
        self.value
    }

    /// The weight for a stopping test, which a grown weight would pass too easily.
    pub fn cautious(&self) -> f64 {
        self.value.min(self.first)
    }

    /// Learns from a search along a direction of this `length`.
    pub fn follow_curvature(&mut self, step: &Step, length: f64) {
        if (1..STUCK_NULL_STEPS).contains(&step.null_steps_before) && !descended_at_once(step) {
            return;
        }
        let plausible = curvatures(step, length).filter(|&curvature| curvature >= -self.least);
        let window = -0.1 * self.least..=MAX_CREDIBLE * self.greatest;
        if let Some(curvature) = plausible.reduce(f64::min).filter(|c| window.contains(c)) {
            self.approach(curvature);
        }
    }

    /// Kiwiel's proximity control. The model predicted a decrease of `proximal_part + error` for a
    /// full step, and the new cut has the `new_error` at the old center. A kink alone does not
    /// raise the weight, so where kinks are many the steps stay long enough to find them.
    pub fn follow_agreement(
        &mut self,
        step: &Step,
        proximal_part: f64,
        error: f64,
        new_error: f64,
    ) {
        let predicted = proximal_part + error;
        if step.descended && proximal_part < HELD_BY_CUTS * predicted {
            return;
        }
        let (old, sign) = (self.value, if descended_at_once(step) { 1 } else { -1 });
        let agreement = -step.rise / (step.tried * predicted);
        // The weight that would have stepped to the bottom of the parabola through the trial.
        let fitted = 2.0 * old * (1.0 - agreement) / step.tried;
        if sign > 0 && self.streak > 0 && agreement >= GOOD_AGREEMENT {
            self.approach(fitted.min(old));
        } else if sign > 0 && self.streak > LONG_STREAK {
            self.approach(0.5 * old);
        } else if sign < 0 && self.streak < -LONG_STREAK && new_error > REMOTE * predicted {
            self.approach(fitted.max(old));
        }
        let goes_on = self.value == old && self.streak.signum() == sign;
        self.streak = if goes_on { self.streak.saturating_add(sign) } else { sign };
    }

    fn approach(&mut self, wanted: f64) {
        let floor = (self.value / MAX_CHANGE).max(self.least);
        self.value = wanted.max(floor).min(self.value * MAX_CHANGE).min(self.greatest);
    }
}

fn descended_at_once(step: &Step) -> bool {
    step.descended && step.rejected.is_none()
}

fn default_range(oracle: &Oracle) -> (f64, f64) {
    if oracle.prox_parameter() == 0.0 {
        // The first weight is only a guess.
        return (1e-14, 1e6);
    }
    // A kink reads as a curvature that grows as steps shrink. The short steps that follow repay
    // only a budget that can model the kinks, which takes about N cuts at a time.
    let rounds = oracle.budget() as f64 / oracle.dimension() as f64;
    (0.002, (rounds * rounds).clamp(1.0, 500.0))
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
