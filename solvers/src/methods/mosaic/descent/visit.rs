//! A call at the model's minimiser, and all that follows from it.

use proxhost_bundle::Sample;
use proxhost_plugin_api::{Oracle, Stop};
use proxhost_vector::{distance, dot_with_difference, norm};

use super::Descent;
use super::merit::Surcharge;
use crate::methods::mosaic::rules::Part;
use crate::methods::mosaic::weight::{self, Lesson, Outcome};
use crate::shared::history::History;

/// A rise in F of this many times the predicted decrease is an overshoot.
const OVERSHOOT: f64 = 30.0;

impl Descent {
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

        let matches = self.match_constraints(oracle, &trial);
        let surcharge = self.surcharge(&trial, &matches, length);
        let is_serious =
            trial.objective() + surcharge.total <= self.lowest + self.endgame.tolerance(&trial);
        let slope = self.slope_of_lagrangian(oracle, &trial);
        let ends_downhill = dot_with_difference(&slope, &trial.x, &self.center.x) < 0.0;
        let (active, old_weight) = (self.pieces(), self.weight);
        let lesson = self.learn(oracle, &trial, &matches, is_serious);
        self.reweigh(oracle, &trial, surcharge, lesson, ends_downhill);
        if !is_serious && oracle.constraints().is_some() {
            self.temper_weight(oracle, old_weight, surcharge);
        }
        self.concavity = self.concavity.max(trial.concavity(&self.center, oracle));
        self.null_steps += 1;
        if is_serious {
            self.move_to(&trial, surcharge.total);
            self.reach = self.reach.max(2.0 * length);
        } else if !oracle.is_convex() {
            self.reach = 0.5 * length;
        }

        let slope = norm(&trial.gradient);
        let concavity = self.lay(trial, &matches) - oracle.prox_parameter();
        let least = weight::least(concavity, length, slope, is_serious && ends_downhill);
        // Among many kinks and with no R, only the metric keeps the steps in shape.
        let may_forget =
            (active <= 2 || oracle.prox_parameter() > 0.0) && !self.has_curved_constraints();
        if least > self.weight && may_forget && self.rules.uses(Part::CuspRule) {
            // No shape learnt further from the cusp holds here.
            self.weight = least;
            self.model.forget_shape();
        }
        Ok(())
    }

    /// A step is an aggregate over the weight, so it is no finer than the aggregate's rounding. A
    /// frame has no one scale for that.
    fn is_lost_in_rounding(&self, length: f64) -> bool {
        let grain = f64::EPSILON * norm(&self.center.gradient) / self.weight;
        self.model.metric().frame().is_none() && !self.is_blind() && length < 100.0 * grain
    }

    /// Takes over a point that was found by other means, if it is lower.
    pub fn adopt(&mut self, point: &Sample) {
        if point.is_clearly_below(&self.center) {
            self.move_to(point, 0.0);
            self.lay(point.clone(), &[]);
        }
    }

    fn move_to(&mut self, point: &Sample, surcharge: f64) {
        // Earlier values of F are kept net of the change in the penalty, so that they still compare.
        (self.lowest, self.null_steps) = ((self.lowest - surcharge).min(point.objective()), 0);
        self.rules.first_objective -= surcharge;
        self.surcharges += surcharge;
        self.model.relax_weights();
        self.center.clone_from(point);
        self.model.follow(point);
    }

    /// Adds the trial's cut, and returns the worst negative curvature that it reveals.
    pub(super) fn lay(&mut self, trial: Sample, matches: &[Option<usize>]) -> f64 {
        if self.model.halfspaces().next().is_some() {
            self.model.lay_constraints(&trial, matches, &self.center);
            let spare = self.rules.capacity.cuts(self.model.active_halfspaces().count());
            self.model.thin_halfspaces(spare, [&self.center, &trial]);
        }
        while self.model.len() >= self.rules.capacity.cuts(self.model.active()) {
            self.model.make_room(&self.center);
        }
        let violation = self.model.lay(trial, &self.center, self.downshift.curvature());
        self.downshift.note_violation(violation, self.weight);
        violation
    }

    fn reweigh(
        &mut self,
        oracle: &Oracle,
        trial: &Sample,
        surcharge: Surcharge,
        lesson: Lesson,
        ends_downhill: bool,
    ) {
        let gain = self.center.objective() - trial.objective() - surcharge.total;
        if self.is_blind() && gain >= -8.0 * self.endgame.tolerance(&self.center) {
            return;
        }
        // A step far too long for the cuts that shaped it is the fault of the latest updates.
        let is_at_kink = self.pieces() > 1 || lesson != Lesson::Piece;
        if !self.is_blind() && is_at_kink && -gain > OVERSHOOT * self.predicted {
            self.model.forget_shape();
        }
        let factor = weight::factor(&Outcome {
            gain,
            predicted: self.predicted,
            error: trial.error_at(&self.center).min(0.0) - 0.5 * surcharge.unlearnt,
            // Unless F is convex, a null step may have just shown how far the model holds.
            invites_more: ends_downhill && (self.null_steps == 0 || oracle.is_convex()),
            lesson,
            null_steps: self.null_steps,
            active: self.pieces(),
        });
        let can_fall = self.weight > oracle.prox_parameter();
        self.streak.count(gain > 0.0 && factor == 1.0 && lesson == Lesson::None && can_fall);
        self.weight = (factor * self.weight).max(oracle.prox_parameter());
    }
}
