//! LMBM: the limited memory bundle method.
//!
//! It is [`pvar`](crate::pvar) with the matrix H replaced by a few pairs of a step and the change in
//! the subgradient over it. After a serious step H is their BFGS matrix, and after a null step their
//! SR1 matrix. So a call costs O(N) in time and memory.
//!
//! It takes any R and any locally Lipschitz F, and its defaults don't depend on the scale of F.
//!
//! N. Haarala, K. Miettinen, M. M. Mäkelä, Globally convergent limited memory bundle method for
//! large-scale nonsmooth optimization, Math. Program. 109 (2007) 181-205.
//!
//! # The pairs
//!
//! The search, the aggregation, the correction and the stopping tests are the same code as in
//! `pvar`. A pair is a step s and the change u in the subgradient. A null step's pair is kept only
//! if `-d'u - p's < 0`, for the direction d and the aggregate p. In consecutive null steps with a
//! full memory, it must also not raise `p'Hp`. A few pairs can represent only a few kinks, so where
//! many meet, a run tends to end on its budget.
//!
//! # Deviations from the published method
//!
//! It deviates as `pvar` does, and also in these ways:
//!
//! - The BFGS matrix starts from `|s|/|u|` times I for the newest pair, not from `s'u/u'u`, which a
//!   kink makes far smaller. It is applied by the two-loop recursion, which gives the same matrix
//!   as the compact form.
//! - The SR1 matrix starts from the first H, not from I. After each serious step that multiple of I
//!   is brought within 1 to 1e5 times `|s|/|u|`, so it follows the problem's units.
//! - SR1 skips any stored pair that would make it indefinite. So a serious step's pair is kept
//!   whenever `s'u > 0`.
//! - The memory is 15 pairs throughout, and does not grow from 7.

pub(crate) mod memory;
mod pairs;
mod sr1;

use proxhost_plugin_api::{Converged, Oracle, Requirements, Solver, Stop, settings};

use self::memory::LimitedMemory;
use crate::shared::variable_metric::{Rules, minimise};

settings! {
    /// The options of [`Lmbm`].
    #[non_exhaustive]
    pub struct Options {
        /// The most pairs kept; each takes 2N numbers.
        memory: usize = 15 => at_least(1).at_most(100),
        /// The weight of squared distance in a locality measure, in units of the first H's inverse;
        /// auto is 0 for convex F, else 0.1.
        gamma: Option<f64> = None => at_least(0),
        /// The longest step; auto is twice the longest of the recent ones.
        max_length: Option<f64> = None => above(0),
        /// After a null step, how many trials above the iterate a search passes over.
        retries: usize = 1 => at_most(100),
        /// Trials kept to choose the length of a step; each takes 2N numbers.
        history: usize = Rules::USUAL.history => at_least(1).at_most(100),
        /// A promised decrease below this share of the first one is negligible.
        tolerance: f64 = Rules::USUAL.tolerance => at_least(0),
    }
}

/// The method, for a plugin to export.
pub struct Lmbm;

impl Solver for Lmbm {
    const NAME: &str = "lmbm";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "Limited memory bundle method";
    // It then takes some 520 MB.
    const REQUIREMENTS: Requirements = Requirements::NONE.max_dimension(1_000_000);
    const STATELESS: bool = true;
    type Options = Options;

    fn solve(oracle: &mut Oracle, options: &Options) -> Result<Converged, Stop> {
        let &Options { memory, gamma, max_length, retries, history, tolerance } = options;
        let rules = Rules { gamma, max_length, retries, history, tolerance, ..Rules::USUAL };
        minimise(oracle, &rules, |diagonal| LimitedMemory::new(memory, diagonal))
    }
}

#[cfg(test)]
mod tests;
