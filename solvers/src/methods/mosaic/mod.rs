//! Mosaic: one cut for each smooth piece of f, in a quasi-Newton metric.
//!
//! It is a proximal bundle method that asks of each new cut whether it lies on a piece already
//! seen. If so, it replaces that piece's cut, and the pair gives a BFGS update that no kink has
//! spoilt. If not, the update is across the kink. Cuts are lowered by the curvature that they may
//! hide, so the least accurate get replaced. Unless F is known to be convex, spare calls go to a search
//! for a lower minimum. Where awkward units or noise stall it, it takes turns with the r-algorithm,
//! and a plain proximal bundle method stands behind both.
//!
//! It takes any R and bounds, and needs O(N) storage for each cut. The method is this project's
//! own, and `docs/mosaic.md` states it.
//!
//! A cut takes 4N numbers, and a BFGS update 2N. By default it keeps at most 3N + 10 cuts and at
//! most `1.2e6/N`, but room for 5 at any N. Once a probe has shown that f is curved, it keeps at
//! most `30000/N`, or 20 if that is more.

mod capacity;
mod constrained;
mod descent;
mod downshift;
mod endgame;
mod escape;
mod fallback;
mod metric;
mod model;
mod pair;
mod rules;
mod run;
mod safeguard;
mod scan;
mod search;
mod stall;
mod warm_start;
mod weight;

use proxhost_plugin_api::{Converged, Oracle, Requirements, Solver, Stop, settings};

use self::rules::PARTS;
use self::run::Run;
pub(crate) use self::warm_start::Recollection;
use crate::shared::history::History;

settings! {
    /// The options of [`Mosaic`].
    #[non_exhaustive]
    pub struct Options {
        /// Searches for a lower minimum that may fail in a row; there are none if F is convex.
        searches: usize = 3 => at_least(0),
        /// Stop on a proved gap of this share of max(1, |F|), or of the decrease so far if less.
        tolerance: f64 = 0.0 => at_least(0).below(1),
        /// The most cuts kept; auto is 20 and twice the active ones, up to 200, and fewer at large N.
        planes: Option<usize> = None => at_least(3).at_most(10_000),
        /// The most BFGS updates kept; auto is all up to N = 200, and then the lesser of 200 and 2e7/N.
        updates: Option<usize> = None => at_least(1).at_most(10_000),
        /// A part of the method to turn off, which shows what it is worth.
        without: String = "nothing" => one_of(PARTS.map(|part| part.0)),
    }
}

/// The method, for a plugin to export.
pub struct Mosaic;

impl Solver for Mosaic {
    const NAME: &str = "mosaic";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "One cut for each smooth piece, in a quasi-Newton metric";
    const REQUIREMENTS: Requirements =
        Requirements::NONE.takes_bounds().takes_linear().takes_constraints();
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
    if oracle.constraints().is_some() {
        return constrained::solve(oracle, &mut history, options);
    }
    let mut memory = memory.filter(|_| Recollection::suits(oracle));
    if let Some(memory) = &mut memory
        && memory.follow(oracle, &mut history)?
    {
        return Ok(Converged);
    }
    let calls_left = oracle.calls_left();
    let mut run = Run::new(oracle, history, options);
    let outcome = run.solve(oracle);
    if let Some(memory) = memory {
        memory.learn(oracle, &run.descent, calls_left - oracle.calls_left(), &outcome);
    }
    outcome
}

#[cfg(test)]
mod tests;
