//! The lower bound that the model gives, and the level steps that raise it.

use proxhost_certificate::Certificate;

use crate::SumModel;
use crate::master::{Dual, Goal, Step};

/// A level step goes at least this share of the way down to the model's minimum.
const DEPTH: f64 = 0.1;

impl SumModel {
    /// Gives the certificate the aggregate at the model's minimum, and returns the step there.
    fn prove(&mut self, certificate: &mut Certificate) -> Option<Step> {
        if self.nonconvex_part().is_some() || self.base.infeasibility > 0.0 {
            return None;
        }
        let step = self.solve(Goal::Minimum)?;
        self.offer(certificate, &step.dual);
        let cancelled = (self.prox_parameter == 0.0).then(|| self.cancelled(&step.dual)).flatten();
        cancelled.iter().for_each(|dual| self.offer(certificate, dual));
        self.is_offered = true;
        Some(step)
    }

    /// Brings the certificate up to date. If the model has no minimum, its aggregate is that of a step.
    pub fn refresh(&mut self, certificate: &mut Certificate) {
        if self.is_offered || self.prove(certificate).is_some() || self.base.infeasibility > 0.0 {
            return;
        }
        let sizes = [self.most_gain(&self.latest).abs(), self.base.objective.abs()];
        let weight = 1.0 / sizes.into_iter().find(|it| it.is_normal()).unwrap_or(1.0);
        if let Some(step) = self.step(weight, 0.0) {
            self.offer(certificate, &step.dual);
            self.is_offered = true;
        }
    }

    /// Where to ask next. There is nowhere once `gap` is proved, or if no answer can help.
    pub fn level_point(&mut self, certificate: &mut Certificate, gap: f64) -> Option<Vec<f64>> {
        self.scale = Some(gap);
        let lowest = self.prove(certificate);
        let bound = certificate.known_lower_bound();
        let is_proved = bound.is_ok_and(|bound| self.base.objective - bound <= gap);
        if is_proved || self.nonconvex_part().is_some() || self.base.infeasibility > 0.0 {
            return None;
        }
        if self.capacity < self.most_needed() {
            self.capacity += 3 * self.parts.len();
        }
        let step = match lowest {
            Some(step) if DEPTH * step.predicted <= gap || self.prox_parameter > 0.0 => step,
            Some(step) => self.solve(Goal::Level(DEPTH * step.predicted)).unwrap_or(step),
            None => self.solve(Goal::Level(gap))?,
        };
        let may_help = step.predicted > (0.25 * gap).max(self.rounding());
        (may_help && !self.has_just_seen(&step.x)).then_some(step.x)
    }

    fn offer(&self, certificate: &mut Certificate, dual: &Dual) {
        self.aggregate(dual).into_iter().for_each(|it| certificate.add_aggregate(it));
    }
}
