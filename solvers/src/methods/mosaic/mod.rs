//! Mosaic: one cut for each smooth piece of f, in a quasi-Newton metric.
//!
//! It is a proximal bundle method that asks of each new cut whether it lies on a piece already
//! seen. If so, it replaces that piece's cut, and the pair gives a BFGS update that no kink has
//! spoilt. Cuts are lowered by the curvature that they may hide, so the stalest get visited again.
//! Unless F is known to be convex, spare calls go to a search for a lower minimum. Where awkward
//! units or noise stall it, it takes turns with the r-algorithm.
//!
//! It takes any R and bounds, and needs O(N) storage for each cut. The method is this project's
//! own, and `docs/mosaic.md` states it.

mod capacity;
mod descent;
mod downshift;
mod endgame;
mod metric;
mod model;
mod pair;
mod rules;
mod scan;
mod search;
mod settle;
mod stall;
mod warm_start;
mod weight;

use proxhost_bundle::Sample;
use proxhost_plugin_api::{Converged, Oracle, Requirements, Solver, Stop, settings};
use proxhost_vector::distance;

use self::descent::Descent;
use self::rules::Rules;
use self::search::Search;
use self::settle::settle;
pub(crate) use self::warm_start::Recollection;
use crate::shared::history::History;

/// The first descent may make way for a search after this share of the budget, or once it predicts
/// only this share of its decrease so far.
const PATIENCE: f64 = 0.4;
const ROUGH_TOLERANCE: f64 = 1e-3;

settings! {
    /// The options of [`Mosaic`].
    #[non_exhaustive]
    pub struct Options {
        /// Searches for a lower minimum that may fail in a row; there are none if F is convex.
        searches: usize = 3 => at_least(0),
        /// Stop on a proved gap of this share of max(1, |F|), or of the decrease so far if less.
        tolerance: f64 = 0.0 => at_least(0).below(1),
        /// The most cuts kept; auto is up to 200, and fewer at large N if f is curved.
        planes: Option<usize> = None => at_least(3).at_most(10_000),
        /// The most BFGS updates kept; auto is the lesser of 200 and 2e7/N.
        updates: Option<usize> = None => at_least(1).at_most(10_000),
    }
}

/// The method, for a plugin to export.
pub struct Mosaic;

impl Solver for Mosaic {
    const NAME: &str = "mosaic";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "One cut for each smooth piece, in a quasi-Newton metric";
    const REQUIREMENTS: Requirements = Requirements::NONE.takes_bounds();
    const STATELESS: bool = true;
    type Options = Options;

    fn solve(oracle: &mut Oracle, options: &Options) -> Result<Converged, Stop> {
        solve(oracle, options, None)
    }
}

pub(crate) fn solve(
    oracle: &mut Oracle,
    options: &Options,
    memory: Option<&mut Recollection>,
) -> Result<Converged, Stop> {
    let mut history = History::begin(oracle)?.held_to(options.tolerance, 0.0);
    let mut memory = memory.filter(|_| Recollection::suits(oracle));
    if let Some(memory) = &mut memory
        && memory.follow(oracle, &mut history)?
    {
        return Ok(Converged);
    }
    let calls_left = oracle.calls_left();
    let mut best = explore(oracle, &mut history, options)?;
    let outcome = settle(oracle, &mut history, &mut best);
    if let Some(memory) = memory {
        memory.learn(oracle, &best, calls_left - oracle.calls_left(), &outcome);
    }
    outcome
}

/// The descent that has got lowest once the searches are over. If F is convex, it has yet to start.
fn explore(oracle: &mut Oracle, history: &mut History, options: &Options) -> Result<Descent, Stop> {
    let start = history.start().clone();
    let rules = Rules::new(oracle, options, &start);
    let mut search = Search::new(oracle, options.searches, rules);
    let mut best = Descent::new(oracle, rules, start.clone(), start.first_length(oracle));

    while search.is_possible(oracle) && best.step(oracle, history)? {
        if best.is_crawling() || should_make_way(oracle, &best, &start) {
            break;
        }
    }
    // Under noise every call improves x, so none is spared for an F that looks convex.
    let is_worth_it = best.is_nonconvex() || history.noise().is_none() || oracle.dimension() == 1;
    while is_worth_it && search.is_possible(oracle) {
        let reach = reach(oracle, &start, best.center());
        if let Some(lower) = search.run(oracle, history, &best, reach)? {
            best = lower;
        }
        while best.step(oracle, history)? && !best.is_crawling() {}
    }
    Ok(best)
}

/// On a nonconvex F, the last digits of one minimum can wait until others have been looked for.
fn should_make_way(oracle: &Oracle, descent: &Descent, start: &Sample) -> bool {
    let spent = oracle.budget() - oracle.calls_left();
    let is_late = spent as f64 >= PATIENCE * oracle.budget() as f64;
    let gain = start.objective() - descent.center().objective();
    (descent.seems_nonconvex() && is_late)
        || (descent.is_nonconvex() && descent.predicted() < ROUGH_TOLERANCE * gain)
}

/// The scale on which to look for other minima: the way come so far, if there is any.
fn reach(oracle: &Oracle, start: &Sample, best: &Sample) -> f64 {
    if best.is_clearly_below(start) {
        distance(&best.x, &start.x)
    } else if oracle.prox_parameter() > 0.0 && start.value != 0.0 {
        // Where the proximal term alone is as large as f.
        (2.0 * start.value.abs() / oracle.prox_parameter()).sqrt()
    } else {
        start.first_length(oracle)
    }
}

#[cfg(test)]
mod tests;
