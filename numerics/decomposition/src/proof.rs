//! The lower bound that the model gives, and the level steps that raise it.

use proxhost_certificate::Certificate;

use crate::SumModel;
use crate::master::{Dual, Goal, Step};

/// The weights below which a cut is taken to have none, in each attempt at a proof.
const NEGLIGIBLE: [f64; 3] = [1e-7, 1e-10, 1e-4];
/// A level step goes at least this share of the way down to the model's minimum.
const DEPTH: f64 = 0.1;

impl SumModel {
    /// Gives the certificate the aggregate at the model's minimum, and returns the step there.
    pub fn prove(&mut self, certificate: &mut Certificate) -> Option<Step> {
        if let Some(part) = self.nonconvex_part() {
            certificate.refute_part(part);
            return None;
        }
        if self.base.infeasibility > 0.0 {
            return None;
        }
        let step = self.solve(Goal::Proximal(0.0))?;
        self.note_weights(&step.dual);
        let cancel = |negligible| self.cancelled(&step.dual, negligible);
        let cancelled =
            NEGLIGIBLE.into_iter().filter(|_| self.prox_parameter == 0.0).find_map(cancel);
        self.offer(certificate, cancelled.as_ref().unwrap_or(&step.dual));
        Some(step)
    }

    /// The same for the end of a run. If that proves nothing, the aggregate is that of a step as long as
    /// the latest.
    pub fn conclude(&mut self, certificate: &mut Certificate) {
        if self.prove(certificate).is_none() && self.base.infeasibility == 0.0 {
            let sizes = [self.most_gain(&self.latest).abs(), self.base.objective.abs()];
            let weight = 1.0 / sizes.into_iter().find(|it| it.is_normal()).unwrap_or(1.0);
            if let Some(step) = self.solve(Goal::Proximal(weight)) {
                self.offer(certificate, &step.dual);
            }
        }
    }

    /// Where to ask next. There is nowhere once `gap` is proved, or if no answer can help.
    pub fn level_point(&mut self, certificate: &mut Certificate, gap: f64) -> Option<Vec<f64>> {
        let lowest = self.prove(certificate);
        let is_proved =
            certificate.known_lower_bound().is_ok_and(|it| self.base.objective - it <= gap);
        if is_proved || self.nonconvex_part().is_some() || self.base.infeasibility > 0.0 {
            return None;
        }
        let step = match lowest {
            Some(step) if step.predicted <= gap || self.prox_parameter > 0.0 => step,
            Some(step) => self.solve(Goal::Level(gap.max(DEPTH * step.predicted))).unwrap_or(step),
            None => self.solve(Goal::Level(gap))?,
        };
        (step.predicted > (0.25 * gap).max(self.rounding()) && !self.has_just_seen(&step.x))
            .then_some(step.x)
    }

    fn offer(&self, certificate: &mut Certificate, dual: &Dual) {
        certificate.add_aggregate(self.aggregate(dual));
    }
}
