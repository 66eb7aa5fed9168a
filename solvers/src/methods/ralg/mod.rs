//! Shor's r-algorithm: subgradient steps in a space that is dilated across each kink.
//!
//! A search steps along `-B B'g` until F turns upward. Then B shrinks along the difference of the
//! subgradients at the search's two ends. F need not fall, and its values steer nothing, so noise
//! and bad scaling hardly upset it. A search costs O(N^2).
//!
//! It takes any R and any locally Lipschitz F.
//!
//! N. Z. Shor, Minimization Methods for Non-Differentiable Functions, Springer (1985), section 3.6.
//!
//! # Deviations from the published method
//!
//! - After 12 steps of one search, each further step doubles, so that a distant minimum is soon
//!   reached.
//! - A run ends when a step no longer moves x, or when 15N + 30 searches have not lowered F and the
//!   latest cuts show a minimum. It is `converged` only if they do.

use proxhost_plugin_api::{Converged, Oracle, Requirements, Solver, Stop, settings};

use crate::shared::frame::Frame;
use crate::shared::history::History;
use crate::shared::r_algorithm::{Parameters, Walk};

settings! {
    /// The options of [`Ralg`].
    #[non_exhaustive]
    pub struct Options {
        /// How much space is dilated after each search.
        dilation: f64 = 3.0 => above(1).at_most(1000),
        /// The first step, as a multiple of |g|/R, or with R = 0 of a guess from the start.
        first_step: f64 = 1.0 => above(0),
        /// The factor on the step after a search that took only one.
        shrink: f64 = 0.95 => above(0).at_most(1),
        /// The factor on the step after every `patience` steps of one search.
        growth: f64 = 1.1 => at_least(1).at_most(1000),
        /// The steps of a search between two growths.
        patience: usize = 3 => at_least(1),
    }
}

/// The method, for a plugin to export.
pub struct Ralg;

impl Solver for Ralg {
    const NAME: &str = "ralg";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "Shor's r-algorithm, with dilation of space";
    // B then takes 800 MB.
    const REQUIREMENTS: Requirements = Requirements::NONE.max_dimension(10_000);
    const STATELESS: bool = true;
    type Options = Options;

    fn solve(oracle: &mut Oracle, options: &Options) -> Result<Converged, Stop> {
        let &Options { dilation, first_step, shrink, growth, patience } = options;
        let mut history = History::begin(oracle)?;
        let (n, start) = (oracle.dimension(), history.start().clone());
        let length = first_step * start.first_length(oracle);
        let parameters = Parameters { dilation, shrink, growth, patience };
        let mut walk = Walk::new(parameters, Frame::identity(n), start.clone(), length);

        let (mut record, mut idle_searches) = (start, 0);
        while walk.search(oracle, &mut history, 0)? {
            idle_searches += 1;
            if history.best().is_clearly_below(&record) {
                record.clone_from(history.best());
                idle_searches = 0;
            }
            // Where the minimum is not one point, x never comes to rest.
            if (idle_searches + 1) % (15 * n + 30) == 0 && history.shows_minimum(oracle, []) {
                return Ok(Converged);
            }
        }
        history.verdict(oracle)
    }
}

#[cfg(test)]
mod tests;
