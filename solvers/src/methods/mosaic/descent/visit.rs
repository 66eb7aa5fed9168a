//! A call at the model's minimiser, and all that the model learns from it.

use proxhost_bundle::Sample;
use proxhost_plugin_api::{Oracle, Stop};
use proxhost_vector::{distance, dot_with_difference, norm};

use super::Descent;
use crate::methods::mosaic::pair::{Pair, Yardstick, is_sharp};
use crate::methods::mosaic::weight::{self, Outcome};
use crate::shared::history::History;

/// A piece with less than this share of the last step says nothing of the model's curvature.
const LEAST_SHARE: f64 = 0.03;
/// A rise in F of this many times the predicted decrease is an overshoot.
const OVERSHOOT: f64 = 10.0;

impl Descent {
    /// A step is an aggregate over the weight, so it is no finer than the aggregate's rounding. A
    /// frame has no one scale for that.
    fn is_lost_in_rounding(&self, length: f64) -> bool {
        let grain = f64::EPSILON * norm(&self.center.gradient) / self.weight;
        self.model.metric().frame().is_none() && !self.is_blind() && length < 100.0 * grain
    }

    pub(super) fn visit(
        &mut self,
        oracle: &mut Oracle,
        history: &mut History,
        x: Vec<f64>,
    ) -> Result<(), Stop> {
        let length = distance(&x, &self.center.x);
        let trial = history.evaluate(oracle, x)?;
        if trial.is_none() || self.is_lost_in_rounding(length) {
            self.weight *= 10.0;
        }
        let Some(trial) = trial else { return Ok(()) };

        let is_serious = trial.objective() <= self.lowest + self.endgame.tolerance(&trial);
        let ends_downhill =
            dot_with_difference(&trial.slope(oracle), &trial.x, &self.center.x) < 0.0;
        let is_explained = self.learn(oracle, &trial, is_serious);
        self.reweigh(oracle, &trial, is_explained, ends_downhill);
        self.concavity = self.concavity.max(trial.concavity(&self.center, oracle));
        self.advance(oracle, &trial, is_serious);

        let slope = norm(&trial.gradient);
        let violation = self.lay(trial);
        let concavity = violation - oracle.prox_parameter();
        let least = weight::least(concavity, length, slope, is_serious && ends_downhill);
        if least > self.weight {
            // No shape learnt further from the cusp holds here.
            self.weight = least;
            self.model.forget_shape();
        }
        Ok(())
    }

    /// Moves the stability center and the anchor.
    fn advance(&mut self, oracle: &Oracle, trial: &Sample, is_serious: bool) {
        let hump = -trial.objective_error_at(&self.center, oracle);
        let is_beyond_hump = hump > trial.noise() + 0.1 * self.predicted;
        let is_stray =
            is_beyond_hump || is_sharp(self.downshift.curvature(), oracle.prox_parameter());
        if is_serious {
            self.lowest = self.lowest.min(trial.objective());
            self.center.clone_from(trial);
            self.model.follow(&self.center);
        }
        self.anchor.copy_from_slice(if is_stray { &self.center.x } else { &trial.x });
        self.null_steps = if is_serious { 0 } else { self.null_steps + 1 };
    }

    /// Adds the trial's cut, and returns the worst negative curvature that it reveals.
    pub(super) fn lay(&mut self, trial: Sample) -> f64 {
        while self.model.len() >= self.rules.capacity.cuts(self.model.active()) {
            self.model.make_room(&self.center);
        }
        let violation = self.model.lay(trial, &self.center, self.downshift.curvature());
        self.downshift.note_violation(violation, self.weight);
        violation
    }

    /// Retires the cut on the trial's piece, if there is one, and learns from the pair. Returns
    /// whether that has settled the curvature along the step.
    fn learn(&mut self, oracle: &Oracle, trial: &Sample, is_serious: bool) -> bool {
        let r = oracle.prox_parameter();
        let yardstick = Yardstick {
            prox_parameter: r,
            curvature: self.downshift.curvature(),
            center: &self.center,
        };
        let Some(j) = yardstick.find_match(trial, self.model.points()) else { return false };
        let (pair, share) = (Pair::new(self.model.point(j), trial), self.model.multipliers()[j]);
        let active = self.model.active();
        // Where cuts age fast, one nearer the stability center is worth more than the trial's.
        let away = distance(&self.model.point(j).x, &self.center.x);
        let is_nearer = is_sharp(pair.rate, r) && away < distance(&trial.x, &self.center.x);
        if is_serious || !(is_nearer || away == 0.0) {
            self.model.remove(j);
        }
        let size = norm(&trial.x).max(norm(&trial.gradient) / self.weight);
        if pair.length <= 1e3 * f64::EPSILON * size {
            // The model has led to a point that it knew, and would do so again.
            if self.is_blind() {
                self.endgame.note_return(is_serious);
            } else if !is_serious {
                self.weight *= 4.0;
            }
            return true;
        }
        self.downshift.note_pair(&pair);
        if share < LEAST_SHARE {
            return false;
        }
        if self.model.metric().len() >= self.rules.updates {
            self.model.forget_shape();
        }
        // A new factor costs a factorisation of the active cuts, so with many it has to matter.
        let least_change = 1e-9 + 1e-3 * active.saturating_sub(1) as f64;
        let update = self.model.metric().update(pair, share, self.weight, r, least_change);
        self.weight = update.weight;
        if let Some(factor) = update.factor {
            self.model.reshape(factor);
        }
        share > 0.5
    }

    fn reweigh(
        &mut self,
        oracle: &Oracle,
        trial: &Sample,
        is_explained: bool,
        ends_downhill: bool,
    ) {
        let gain = self.center.objective() - trial.objective();
        if self.is_blind() && gain >= -8.0 * self.endgame.tolerance(&self.center) {
            return;
        }
        // A step far too long for the cuts that shaped it is the metric's fault.
        let is_at_kink = self.model.active() > 1 || !is_explained;
        if !self.is_blind() && is_at_kink && -gain > OVERSHOOT * self.predicted {
            self.model.forget_shape();
        }
        let factor = weight::factor(&Outcome {
            gain,
            predicted: self.predicted,
            gap: trial.error_at(&self.center),
            ends_downhill,
            is_explained,
            null_steps: self.null_steps,
            active: self.model.active(),
        });
        let can_fall = self.weight > oracle.prox_parameter();
        self.streak.count(gain > 0.0 && factor == 1.0 && !is_explained && can_fall);
        self.weight = (factor * self.weight).max(oracle.prox_parameter());
    }
}
