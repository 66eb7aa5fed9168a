//! PVAR: the variable metric bundle method, in its nonconvex form.
//!
//! It searches along `-H p`, where p is an aggregate subgradient and H an N by N matrix. A serious
//! step gives H a BFGS update. A null step blends three subgradients into a new p, and gives H an
//! SR1 update. Older cuts only choose the length of a step, so an iteration costs O(N^2).
//!
//! It takes any R and any locally Lipschitz F. The defaults are measured in units of the first H,
//! which is `I/R` for a proximal point, so they don't depend on the scale of F.
//!
//! J. Vlček, L. Lukšan, Globally convergent variable metric method for nonconvex nondifferentiable
//! unconstrained minimization, J. Optim. Theory Appl. 111 (2001) 407-430.
//!
//! # Steps and stopping
//!
//! After a serious step p is the new subgradient, and if steps have been too short, H is scaled up
//! in place of its update. After a null step p is the best blend of itself and the subgradients at
//! the stability center and the trial, and H is updated only if it stays positive definite. H takes
//! 800 MB at the largest N.
//!
//! The predicted decrease is `w = p'Hp + 2a`, where a is the locality measure of p. A trial that
//! achieves twice the share `descent` of w moves the lower end of the search's bracket. A descent
//! ends when F stops changing, or when w is negligible and either F has settled or two null steps
//! agree.
//!
//! # Deviations from the published method
//!
//! - The first H is the multiple of I that takes the first step. The *first step* has the length
//!   `|g|/R` at the start. With R = 0 it is `0.2 |F|/|g|`, held between 0.001 and 1 times
//!   `max(1, |x|)`.
//! - `gamma`, `correction` and both tolerances are relative, and a BFGS update needs a cosine above
//!   1e-12 between the step and the change in the subgradient. So the scale of F does not affect a
//!   run.
//! - The authors tune `gamma` and `max_length` for each problem. Here `gamma` is 0 for a convex F,
//!   whose cuts hold everywhere, and the longest step is two *strides*. The stride starts as the
//!   first step. After a serious step it is that step's length or 0.9 times its old value,
//!   whichever is greater.
//! - The first trial is at least 0.02 of the full step, not 1e-10. A tiny serious step onto a
//!   remembered kink flattens H for good, which is why a small `gamma` can stall the published
//!   method. The search itself still goes down to 1e-10, or to a smaller `min_step`.
//! - H is reset when the cosine of the direction with `-p` is below 1e-14, not 1e-6, and
//!   `correction` is 1e-20, not 1e-12. Variables in very different units need such an H.
//! - The published method claims a minimum when a descent ends. But a small w may only mean that H
//!   has collapsed, so here the latest cuts must show a minimum. If they don't, a new descent
//!   starts from the stability center with a fresh H, and the run is `stopped` once that brings no
//!   decrease.
//! - A `tolerance` above 2.2e-16 also asks for a proved gap of that relative size.
//! - The history is capped at 200 trials.
//! - A trial whose answer is not finite is shortened to a tenth.
//!
//! These rules were chosen on the built-in suites, and on public instances of `tour`, `sdp` and
//! `regression`.

pub(crate) mod matrix;

use proxhost_plugin_api::{Converged, Oracle, Requirements, Solver, Stop, settings};

use self::matrix::Matrix;
use crate::shared::variable_metric::{Rules, minimise};

settings! {
    /// The options of [`Pvar`].
    #[non_exhaustive]
    pub struct Options {
        /// The weight of squared distance in a locality measure, in units of the first H's inverse;
        /// auto is 0 for convex F, else 0.1.
        gamma: Option<f64> = None => at_least(0),
        /// The longest step; auto is twice the longest of the recent ones.
        max_length: Option<f64> = None => above(0),
        /// The share of the promised decrease that a serious step must achieve.
        descent: f64 = Rules::USUAL.descent => above(0).below(0.25),
        /// A null step's cut must lift the slope above minus this share of the promised decrease.
        null_slope: f64 = Rules::USUAL.null_slope => above(0).below(1),
        /// The least first trial, as a share of the full step.
        min_step: f64 = Rules::USUAL.min_step => at_least(1e-14).below(1),
        /// The share of the first H that is added when H is nearly singular.
        correction: f64 = Rules::USUAL.correction => at_least(0).below(1),
        /// Trials kept to choose the length of a step; auto is N + 3, and at most 200.
        history: Option<usize> = None => at_least(1).at_most(1000),
        /// A promised decrease below this share of the first one is negligible.
        tolerance: f64 = Rules::USUAL.tolerance => at_least(0),
        /// A change in F below this share of |F| is negligible.
        resolution: f64 = Rules::USUAL.resolution => at_least(0),
    }
}

/// The method, for a plugin to export.
pub struct Pvar;

impl Solver for Pvar {
    const NAME: &str = "pvar";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "Variable metric bundle method";
    // The metric then takes 800 MB.
    const REQUIREMENTS: Requirements = Requirements::NONE.max_dimension(10_000);
    const STATELESS: bool = true;
    type Options = Options;

    fn solve(oracle: &mut Oracle, options: &Options) -> Result<Converged, Stop> {
        let n = oracle.dimension();
        let rules = Rules {
            gamma: options.gamma,
            max_length: options.max_length,
            descent: options.descent,
            null_slope: options.null_slope,
            min_step: options.min_step,
            correction: options.correction,
            history: options.history.unwrap_or((n + 3).min(200)),
            tolerance: options.tolerance,
            resolution: options.resolution,
            ..Rules::USUAL
        };
        minimise(oracle, &rules, |diagonal| Matrix::new(n, diagonal))
    }
}

#[cfg(test)]
mod tests;
