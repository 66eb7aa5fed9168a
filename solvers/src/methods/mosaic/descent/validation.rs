//! A last look at the remote cuts that seem to show a minimum, and at the directions from it.
//!
//! A piece that curves away below its cut leaves that cut to hold the stability center where there is no
//! kink at all. On the way to the cut's own point, f is then below it. If f is not, the answer is
//! a cut from close by, which an error bound needs unless f is convex.

use proxhost_bundle::Sample;
use proxhost_plugin_api::{Oracle, Stop};
use proxhost_vector::{blend, distance};

use super::{Descent, State};
use crate::methods::mosaic::endgame::Endgame;
use crate::methods::mosaic::escape::escape;
use crate::shared::history::{ActiveCut, History, Tolerance};

/// As shares of the distance from the start: the distance beyond which a cut may hide more than the
/// test of a minimum allows, and the distance of the call that checks it.
const REMOTE: f64 = 5e-6;
const CLOSE: f64 = 5e-7;

pub enum Finding {
    Minimum,
    /// A cut was false, or F falls. The descent runs again.
    Refuted,
    Unproved,
}

impl Descent {
    /// Whether a tolerance that the model has met is proved. If not, the descent goes on without one.
    pub fn confirm(&mut self, oracle: &mut Oracle, history: &mut History) -> Result<bool, Stop> {
        let Some(tolerance) = Tolerance::loosened(self.rules.tolerance, 0.0) else {
            return Ok(true);
        };
        if history.confirm(oracle, tolerance, self.calls())? {
            return Ok(true);
        }
        (self.rules.tolerance, self.state) = (0.0, State::Running);
        Ok(false)
    }

    /// The decrease that a claim of a minimum may leave.
    pub fn leeway(&self) -> f64 {
        self.rules.leeway(self.lowest)
    }

    /// The answers behind the cuts of f and of any constraints.
    pub fn calls(&self) -> impl Iterator<Item = &Sample> {
        self.cuts().chain(self.model.halfspaces().filter_map(|(it, _)| Some(&*it.cut()?.call)))
    }

    pub fn validate(
        &mut self,
        oracle: &mut Oracle,
        history: &mut History,
    ) -> Result<Finding, Stop> {
        let (way, mut has_tie) = (distance(&self.center.x, &oracle.start()), false);
        let Some(suspects) = self.suspects(oracle, history, REMOTE * way) else {
            return Ok(Finding::Unproved);
        };
        for (call, constraint) in suspects {
            let mut x = call.x.to_vec();
            let share = CLOSE * way / distance(&x, &self.center.x);
            blend(share, &mut x, 1.0 - share, &self.center.x);
            let Some(sample) = history.evaluate(oracle, x)? else { continue };
            let [cut, close, center] = [&call, &sample, &self.center].map(|it| it.part(constraint));
            let rounding = (cut.noise() + close.noise()) * history.precision() / f64::EPSILON;
            if cut.error_at(close) < cut.error_at(center).min(0.0) - rounding {
                history.disown(&call);
                self.replace(&call, sample);
                return Ok(Finding::Refuted);
            }
            has_tie |= !self.center.is_clearly_below(&sample);
        }
        if !oracle.is_convex() && oracle.constraints().is_none() {
            let reach = history.reach(oracle, &self.center);
            if let Some(lower) = escape(oracle, history, &self.center, reach, self.leeway())? {
                let length = distance(&lower.x, &self.center.x);
                *self = Self::new(oracle, self.rules, lower, length);
                return Ok(Finding::Refuted);
            }
            has_tie |= history.best().x != self.center.x;
        }
        if has_tie {
            // Of points that tie in F, the last is the result.
            history.evaluate(oracle, self.center.x.to_vec())?;
        }
        Ok(Finding::Minimum)
    }

    /// The remote cuts among those that show a minimum, if any do, as a call and a constraint of it.
    /// None is suspect if its function is known to be convex.
    fn suspects(
        &self,
        oracle: &Oracle,
        history: &History,
        remote: f64,
    ) -> Option<Vec<(Sample, Option<usize>)>> {
        let of_f = |(call, multiplier)| ActiveCut { call, constraint: None, multiplier };
        let mut active_cuts: Vec<_> = if self.is_satisfied() {
            self.cuts().zip(self.model.multipliers().iter().copied()).map(of_f).collect()
        } else if oracle.constraints().is_some() {
            history.proof_under_constraints(oracle, &self.center, self.calls())?
        } else {
            history.active_cuts(oracle, self.cuts())?.into_iter().map(of_f).collect()
        };
        active_cuts.retain(|&ActiveCut { call, constraint, multiplier }| {
            let is_convex =
                oracle.is_convex() && (constraint.is_some() || oracle.prox_parameter() == 0.0);
            let share = constraint.map_or(multiplier, |_| f64::from(multiplier > 0.0));
            !is_convex && remote > 0.0 && share.sqrt() * distance(&call.x, &self.center.x) > remote
        });
        Some(active_cuts.into_iter().map(|it| (it.call.clone(), it.constraint)).collect())
    }

    fn replace(&mut self, cut: &Sample, sample: Sample) {
        self.lay(sample, &[]);
        let place = self.cuts().position(|it| it.x == cut.x);
        if let Some(j) = place {
            self.model.remove(j);
        }
        self.model.remove_constraint_cuts(cut);
        (self.state, self.endgame) = (State::Running, Endgame::default());
    }
}
