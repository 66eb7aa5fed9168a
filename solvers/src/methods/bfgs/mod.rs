//! BFGS with a weak Wolfe search, applied as it is to a nonsmooth F.
//!
//! Each iteration searches along `-H g` by doubling and bisection, and updates the inverse metric H.
//! Across a kink H shrinks without limit, and that is how the steps come to follow the kink. An
//! iteration costs O(N^2), or O(N) for each pair in the limited-memory form.
//!
//! It takes any R, and needs F to be differentiable almost everywhere.
//!
//! A. S. Lewis, M. L. Overton, Nonsmooth optimization via quasi-Newton methods, Math. Program. 141
//! (2013) 135-163.
//!
//! # The metric
//!
//! For a step s and the change of gradient u, H is scaled by `s'u/u'u` before the first update. It
//! takes 800 MB at N = 10,000. With `memory = m`, H is the latest m updates of the latest `s'u/u'u`
//! times I, and takes 2mN numbers. That form can represent only a few kinks at once.
//!
//! # Deviations from the published method
//!
//! - The first H is the multiple of I that takes the first step, so the scale of F does not affect
//!   a run.
//! - The full H is kept as a product `B B'`, which rounding can't make indefinite.
//! - A search fails when its bracket is lost in the rounding of x, or after 100 bisections. The
//!   published method then ends, since it starts at random and never lands exactly on a kink. This
//!   one takes the full step and goes on, as long as F has fallen since the last failure.
//! - The run is `converged` only if the latest 300 cuts show a minimum. That is tested when a
//!   search fails, or when F has all but vanished.

use proxhost_bundle::Sample;
use proxhost_plugin_api::{Converged, Error, Oracle, Requirements, Solver, Stop, settings};
use proxhost_vector::{minus, norm};

use crate::shared::history::History;
use crate::shared::quasi_newton::{Metric, Wolfe, ahead};

/// The largest N for a full matrix, which then takes 800 MB.
const MAX_DENSE: usize = 10_000;
/// The pairs that stand in for a matrix too large to keep.
const PAIRS: usize = 10;

settings! {
    /// The options of [`Bfgs`].
    #[non_exhaustive]
    pub struct Options {
        /// Keep only this many pairs of a step and its change in gradient; auto is the full matrix
        /// up to N = 10,000, and 10 pairs beyond.
        memory: Option<usize> = None => at_least(1).at_most(10_000),
        /// The share of the decrease that the slope predicts which a step must achieve.
        c1: f64 = 1e-4 => at_least(0).below(1),
        /// The share of the slope that may remain at the end of a search.
        c2: f64 = 0.5 => above(0).below(1),
        /// The first step, as a multiple of |g|/R, or with R = 0 of a guess from the start.
        first_step: f64 = 1.0 => above(0),
    }
}

/// The method, for a plugin to export.
pub struct Bfgs;

impl Solver for Bfgs {
    const NAME: &str = "bfgs";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "BFGS with a weak Wolfe search, in full or with limited memory";
    // The default pairs then take 160 MB.
    const REQUIREMENTS: Requirements = Requirements::NONE.max_dimension(1_000_000);
    const STATELESS: bool = true;
    type Options = Options;

    fn check(options: &Options) -> Result<(), Error> {
        Wolfe { c1: options.c1, c2: options.c2 }.check()
    }

    fn solve(oracle: &mut Oracle, options: &Options) -> Result<Converged, Stop> {
        let mut history = History::begin(oracle)?.lengthened();
        let (n, mut at) = (oracle.dimension(), history.start().clone());
        let mut slope = at.slope(oracle);
        let first_length = options.first_step * at.first_length(oracle);
        let memory = options.memory.or((n > MAX_DENSE).then_some(PAIRS));
        let mut metric = Metric::new(n, memory, first_length / norm(&slope));
        let (mut idle_steps, mut record) = (0, None);
        let wolfe = Wolfe { c1: options.c1, c2: options.c2 };
        let merit = |oracle: &Oracle, at: &Sample| (at.objective(), at.slope(oracle));
        loop {
            let direction = metric.direction(&slope);
            let mut found = wolfe.search(oracle, &mut history, &at, &direction, merit)?;
            if found.is_none()
                && record.as_ref().is_none_or(|it| history.best().is_clearly_below(it))
            {
                if history.shows_minimum(oracle, []) {
                    return Ok(Converged);
                }
                // The iterate may lie exactly on a kink, and any step takes it off.
                record = Some(history.best().clone());
                found = history.evaluate(oracle, ahead(&at, 1.0, &direction))?.map(|to| (1.0, to));
            }
            let Some((t, next)) = found else { return history.verdict(oracle) };
            let next_slope = next.slope(oracle);
            metric.update(t, direction, minus(&next_slope, &slope));
            // Where F tends to zero, no search fails until it underflows.
            let decrease = history.start().objective() - next.objective();
            if (at.objective() - next.objective()).abs() <= f64::EPSILON * f64::EPSILON * decrease {
                idle_steps += 1;
                if idle_steps % (n + 1) == 0 && history.shows_minimum(oracle, []) {
                    return Ok(Converged);
                }
            }
            (at, slope) = (next, next_slope);
        }
    }
}

#[cfg(test)]
mod tests;
