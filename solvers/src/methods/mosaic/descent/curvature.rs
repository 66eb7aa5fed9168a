//! What the metric learns from a trial.
//!
//! Two points on one piece give a self-scaling BFGS update. A trial that matches no cut gives a
//! damped update across the kink, except above N = 200, while the weight is below 100 R, or once a
//! probe has found f flat. A step that overshoots badly drops the latest updates of both kinds.

use proxhost_bundle::Sample;
use proxhost_plugin_api::Oracle;
use proxhost_vector::{axpy, minus, norm};

use super::Descent;
use crate::methods::mosaic::metric::Secant;
use crate::methods::mosaic::pair::Pair;
use crate::methods::mosaic::rules::Part;
use crate::methods::mosaic::weight::{Lesson, RELAXATION};

/// R sets the model's curvature until the weight is this many times as large.
const OUTWEIGHING: f64 = 100.0;
/// After this many updates a probe asks whether f is curved at all.
const ON_TRUST: usize = 10;

impl Descent {
    pub(super) fn learn(
        &mut self,
        oracle: &Oracle,
        trial: &Sample,
        matches: &[Option<usize>],
        is_serious: bool,
    ) -> Lesson {
        let candidates = self.model.points().filter(|_| self.rules.uses(Part::Matching));
        let found = self.yardstick(oracle, None).find_match(trial, candidates);
        let size = norm(&trial.x).max(norm(&trial.gradient) / self.weight);
        let pair = found.map(|j| Pair::new(self.model.point(j), trial));
        let pair = pair.filter(|pair| pair.length > 1e3 * f64::EPSILON * size);
        pair.iter().for_each(|pair| self.downshift.note_pair(pair));
        let share = found.map_or(0.0, |j| self.model.multipliers()[j]);
        let is_return = found.is_some() && pair.is_none();
        let of_lagrangian = (self.has_curved_constraints() && !is_return)
            .then(|| self.learn_of_lagrangian(oracle, trial, found, matches));
        if let Some(j) = found.filter(|&j| is_serious || self.model.point(j).x != self.center.x) {
            self.model.remove(j);
        }
        if let Some(lesson) = of_lagrangian {
            return lesson;
        }
        // Between two pieces that do match, one miss is no sign of a continuum.
        let is_lone_miss = self.has_matched && self.model.active() <= 2;
        self.has_matched = found.is_some();
        if found.is_none() {
            return if is_lone_miss { Lesson::None } else { self.learn_across_kink(oracle, trial) };
        }
        if let Some(Pair { step, change, .. }) = pair {
            return self.learn_of_piece([step, change], share, oracle.prox_parameter());
        }
        // The model has led to a point that it knew, and would do so again.
        if self.is_blind() {
            self.endgame.note_return(is_serious);
        } else if !is_serious {
            self.weight *= 4.0;
        }
        Lesson::Piece
    }

    /// A self-scaling BFGS update, from a pair on a piece that had `share` of the multipliers.
    pub(super) fn learn_of_piece(
        &mut self,
        [step, mut change]: [Vec<f64>; 2],
        share: f64,
        r: f64,
    ) -> Lesson {
        if share == 0.0 || !self.rules.uses(Part::PieceUpdates) {
            return Lesson::None;
        }
        axpy(r, &step, &mut change);
        let old = self.weight;
        match self.model.metric().secant(step, change, share, old) {
            Some(mut secant) => {
                self.weight = (old * secant.curvature()).max(r);
                secant.rescale(self.weight / old);
                self.update(secant);
            }
            // Where the piece is concave, only a kink or R can end the step.
            None => self.weight = (old / RELAXATION).max(r),
        }
        if share > 0.5 { Lesson::Piece } else { Lesson::None }
    }

    /// A BFGS update from the aggregate to the trial's subgradient. Where pieces form a continuum, no
    /// two cuts ever match, and only such pairs show how the kinks bend. The cuts of a polyhedral f,
    /// or of one that curves little beside R, do better alone.
    fn learn_across_kink(&mut self, oracle: &Oracle, trial: &Sample) -> Lesson {
        if self.downshift.seems_polyhedral() {
            return Lesson::None;
        }
        let step = minus(&trial.x, &self.center.x);
        let change = minus(&trial.slope(oracle), &self.model.slope(self.center.pull(oracle)));
        self.learn_across_kinks(oracle, step, change, &[None], trial)
    }

    /// The same, where the trial is on a new piece of f or of these constraints.
    pub(super) fn learn_across_kinks(
        &mut self,
        oracle: &Oracle,
        step: Vec<f64>,
        change: Vec<f64>,
        unmatched: &[Option<usize>],
        trial: &Sample,
    ) -> Lesson {
        let is_useful = self.rules.is_metric_dense
            && !self.is_blind()
            && self.weight >= OUTWEIGHING * oracle.prox_parameter();
        if !(is_useful && self.rules.uses(Part::KinkUpdates)) {
            return Lesson::None;
        }
        if let Some(secant) = self.model.metric().secant(step, change, 1.0, self.weight) {
            self.update(secant);
        }
        if trial.objective() < self.lowest && self.model.metric().len() >= ON_TRUST {
            for constraint in unmatched {
                let of_constraint = constraint.map(|i| &mut self.model.constraints[i].downshift);
                of_constraint.unwrap_or(&mut self.downshift).question_curvature();
            }
        }
        Lesson::Kink
    }

    fn update(&mut self, secant: Secant) {
        let Some(factor) = secant.factor(1e-9) else { return };
        self.model.reshape(factor);
        match self.model.metric().len() > self.rules.updates {
            true if self.rules.is_metric_dense => self.model.fold_shape(),
            true => self.model.forget_shape(),
            false => {}
        }
    }
}
