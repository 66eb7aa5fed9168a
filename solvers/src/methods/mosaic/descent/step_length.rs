//! What keeps a step short enough for the constraints' cuts.

use proxhost_plugin_api::Oracle;
use proxhost_vector::{distance, norm};

use super::Descent;
use super::merit::Surcharge;
use crate::methods::mosaic::model::{Proposal, Steered};

/// No step for the sake of feasibility is more than this many times the size of x or of earlier steps.
const FURTHEST: f64 = 100.0;
/// The most by which a null step raises the weight, if it leaves no update of the metric.
const MOST_GROWTH: f64 = 100.0;

impl Descent {
    /// The proposal under constraints. The weight rises until that is not absurdly far away.
    pub(super) fn steer(&mut self, oracle: &Oracle) -> Option<Proposal> {
        loop {
            let mu = self.endgame.caution() * self.weight;
            let Steered { proposal, is_inconsistent } =
                self.model.steer(oracle, &self.center, mu, self.reach)?;
            if !self.is_too_far(&proposal.x) || self.center.infeasibility(oracle) == 0.0 {
                self.inconsistencies = if is_inconsistent { self.inconsistencies + 1 } else { 0 };
                return Some(proposal);
            }
            self.weight = Some(10.0 * self.weight).filter(|weight| weight.is_finite())?;
        }
    }

    /// Where a constraint can't be met its gradient dwindles, and the step to its linearisation grows
    /// without bound.
    pub fn is_too_far(&self, x: &[f64]) -> bool {
        let size = self.reach.max(norm(&self.center.x)).max(self.first_length);
        distance(x, &self.center.x) > FURTHEST * size
    }

    /// After a null step. The Lagrangian may be concave along it, but a longer step would only leave
    /// the constraints further behind.
    pub(super) fn temper_weight(&mut self, oracle: &Oracle, old: f64, surcharge: Surcharge) {
        if !oracle.is_convex() {
            self.weight = self.weight.max(if surcharge.is_too_long { 2.0 * old } else { old });
        }
        if self.model.metric().len() == 0 {
            // What the trial said of the weight held for a shape that may just have been dropped.
            self.weight = self.weight.min(MOST_GROWTH * old);
        }
    }
}
