//! Warm starts: from the last proximal points to the next.
//!
//! The memory only says where to ask, and a run still ends by the test of a minimum. A point that was
//! asked before costs no call. If the memory leads nowhere, the run starts cold.

mod attempt;
mod crossing;
mod graph;
mod local_model;
mod manifold;
mod polyhedral;
mod site;

use proxhost_plugin_api::{Converged, Oracle, Stop};

use self::attempt::{Attempt, Setback};
use self::manifold::Manifold;
use self::polyhedral::Polyhedral;
use super::descent::Descent;
use crate::shared::history::History;

/// A warm start may take this many times the calls of a cold one and N more, but no more than this
/// share of the budget.
const PATIENCE: usize = 2;
const BUDGET_SHARE: f64 = 0.4;
/// Warm starts pause once they have lost this many cold starts' worth of calls. Each cold start
/// forgives a little.
const MOST_DEBT: f64 = 3.0;
const FORGIVEN: f64 = 0.1;

#[derive(Clone, Default)]
pub struct Recollection {
    guide: Option<Guide>,
    debt: f64,
}

/// What has been learnt since the last cold start.
#[derive(Clone)]
struct Guide {
    dimension: usize,
    cold_calls: usize,
    /// None once f has shown a curve.
    polyhedral: Option<Polyhedral>,
    manifold: Manifold,
}

impl Recollection {
    /// Among several minima, the last one is no guide to the lowest.
    pub fn suits(oracle: &Oracle) -> bool {
        oracle.is_convex() && oracle.prox_parameter() > 0.0
    }

    /// Whether it has led to the minimum.
    pub fn follow(&mut self, oracle: &mut Oracle, history: &mut History) -> Result<bool, Stop> {
        if self.guide.as_ref().is_some_and(|guide| guide.dimension != oracle.dimension()) {
            *self = Self::default();
        }
        let Some(guide) = self.guide.as_mut().filter(|_| self.debt < MOST_DEBT) else {
            return Ok(false);
        };
        let spare = (BUDGET_SHARE * oracle.calls_left() as f64) as usize;
        let allowed = spare.min(PATIENCE * guide.cold_calls + guide.dimension);
        let mut attempt = Attempt { oracle, history, calls_left: allowed };
        let outcome = guide.follow(&mut attempt);

        let cold = guide.cold_calls.max(1) as f64;
        let saved = if matches!(outcome, Err(Setback::Lost)) { 0.0 } else { 1.0 };
        self.debt = (self.debt + (allowed - attempt.calls_left) as f64 / cold - saved).max(0.0);
        match outcome {
            Err(Setback::Stop(stop)) => Err(stop),
            outcome => Ok(outcome.is_ok()),
        }
    }

    /// Takes in a cold start that made these calls.
    pub fn learn(
        &mut self,
        oracle: &Oracle,
        descent: &Descent,
        calls: usize,
        outcome: &Result<Converged, Stop>,
    ) {
        // A refusal with calls to spare is the caller's word that the point will do.
        let is_content = matches!(outcome, Err(Stop::Budget)) && oracle.calls_left() > 0;
        let earlier = self.guide.take();
        self.guide = (outcome.is_ok() || is_content).then(|| Guide {
            dimension: oracle.dimension(),
            cold_calls: calls,
            polyhedral: Some(Polyhedral::new(&descent.center().x, descent.cuts(), is_content)),
            manifold: Manifold::new(oracle, &descent.center().x, earlier.map(|it| it.manifold)),
        });
        self.debt = (self.debt - FORGIVEN).max(0.0);
    }
}

impl Guide {
    fn follow(&mut self, attempt: &mut Attempt) -> Result<(), Setback> {
        match self.polyhedral.as_mut().map(|polyhedral| polyhedral.follow(attempt)) {
            None | Some(Err(Setback::Curved)) => {
                self.polyhedral = None;
                self.manifold.follow(attempt)
            }
            Some(outcome) => outcome,
        }
    }
}
