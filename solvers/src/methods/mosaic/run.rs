//! The main loop.
//!
//! Unless F is known to be convex, it first alternates descents with searches for a lower minimum.
//! Then it descends until the descent ends or converges too slowly. If the cuts pass the test of a
//! minimum and validation does not refute them, the run has converged. If nothing has lowered F
//! since the last round, it stops. Otherwise the r-algorithm gets a turn. Where N is too large for
//! that, the descent starts afresh.

use proxhost_plugin_api::{Converged, Oracle, Stop};

use super::Options;
use super::descent::{Descent, Finding};
use super::fallback::Fallback;
use super::rules::{Part, Rules};
use super::safeguard::Safeguard;
use super::search::Search;
use crate::shared::history::History;

/// The first descent may make way for a search after this share of the budget, or once it predicts
/// only this share of its decrease so far.
const PATIENCE: f64 = 0.4;
const ROUGH_TOLERANCE: f64 = 1e-3;
/// Without a fallback, each fresh descent's first step is this share of the one before.
pub const RESTART_SHRINK: f64 = 0.3;

pub struct Run {
    history: History,
    /// The one that has got lowest.
    pub descent: Descent,
    pub safeguard: Safeguard,
    search: Search,
    fallback: Option<Fallback>,
}

impl Run {
    pub fn new(oracle: &Oracle, history: History, options: &Options) -> Self {
        let start = history.start();
        let rules = Rules::new(oracle, options, start);
        Self {
            descent: Descent::new(oracle, rules, start.clone(), start.first_length(oracle)),
            safeguard: Safeguard::new(oracle, rules, start),
            search: Search::new(oracle, options.searches, rules),
            fallback: Fallback::new(oracle.dimension()).filter(|_| rules.uses(Part::Fallback)),
            history,
        }
    }

    pub fn solve(&mut self, oracle: &mut Oracle) -> Result<Converged, Stop> {
        self.explore(oracle)?;
        let mut record = self.history.start().clone();
        loop {
            self.descend(oracle, |run, _| run.fallback.is_some() && run.descent.is_crawling())?;
            let Self { history, descent, safeguard, fallback, .. } = self;
            if descent.is_satisfied() && !descent.confirm(oracle, history)? {
                continue;
            }
            let is_stuck = descent.is_over()
                && !history.best().is_clearly_below(&record)
                && fallback.as_ref().is_none_or(|fallback| fallback.has_ended);
            let can_rest =
                (descent.is_over() || history.has_vanished()) && history.noise().is_none();
            if is_stuck || can_rest || descent.is_satisfied() {
                match descent.validate(oracle, history)? {
                    Finding::Minimum => return Ok(Converged),
                    Finding::Refuted => continue,
                    Finding::Unproved => {}
                }
            }
            if descent.is_over() && descent.has_outrun_its_scale() {
                descent.zoom_in(oracle);
                continue;
            }
            if is_stuck {
                return Err(history.impasse());
            }
            record.clone_from(history.best());
            match fallback {
                Some(fallback) => fallback.take_turn(oracle, history, safeguard, descent)?,
                None => descent.restart(oracle, RESTART_SHRINK),
            }
        }
    }

    /// Takes steps until the descent is over, or should pause.
    fn descend(
        &mut self,
        oracle: &mut Oracle,
        should_pause: impl Fn(&Self, &Oracle) -> bool,
    ) -> Result<(), Stop> {
        loop {
            if self.safeguard.watch(oracle, &mut self.history)? {
                self.descent.adopt(self.history.best());
            }
            if !self.descent.step(oracle, &mut self.history)? || should_pause(self, oracle) {
                return Ok(());
            }
        }
    }

    /// Descends and searches in turn, for as long as a lower minimum is likely.
    fn explore(&mut self, oracle: &mut Oracle) -> Result<(), Stop> {
        if self.search.is_possible(oracle) {
            self.descend(oracle, Self::should_make_way)?;
        }
        // Under noise every call improves x, so none is spared for an F that looks convex.
        let is_worth_it = self.descent.is_nonconvex()
            || self.history.noise().is_none()
            || oracle.dimension() == 1;
        while is_worth_it && self.search.is_possible(oracle) {
            if let Some(lower) = self.search.run(oracle, &mut self.history, &self.descent)? {
                self.descent = lower;
            }
            self.descend(oracle, |run, _| run.descent.is_crawling())?;
        }
        Ok(())
    }

    /// On a nonconvex F, the last digits of one minimum can wait until others have been looked for.
    fn should_make_way(&self, oracle: &Oracle) -> bool {
        let Self { descent, history, search, .. } = self;
        let spent = oracle.budget() - oracle.calls_left();
        let is_late = spent as f64 >= PATIENCE * oracle.budget() as f64;
        let gain = history.start().objective() - descent.center().objective();
        !search.is_possible(oracle)
            || descent.is_crawling()
            || (descent.seems_nonconvex() && is_late)
            || (descent.is_nonconvex() && descent.predicted() < ROUGH_TOLERANCE * gain)
    }
}
