//! PNEW: the bundle-Newton method.
//!
//! The bundle holds quadratic models of F, each with a Hessian from N differences of gradients. An
//! iteration solves the bundle subproblem in the metric of their aggregate Hessian, searches along
//! the result, and adds the model at the last trial.
//!
//! It takes any R, and suits an F made of smooth pieces. The differences count against the budget,
//! which must exceed N. By default it keeps N + 3 models.
//!
//! L. Lukšan, J. Vlček, A bundle-Newton method for nonsmooth unconstrained minimization, Math.
//! Program. 83 (1998) 373-391.
//!
//! # The models
//!
//! The Gill-Murray factorisation makes the aggregate Hessian positive definite, and the line search
//! is that of [`pbun`](crate::pbun). Each new model is damped, so that its curvature does not lift
//! it above F at the stability center. On a well-conditioned convex quadratic, call N + 2 is at the
//! minimiser, up to the error of the differences.
//!
//! # Deviations from the published method
//!
//! - The original program does not count the differences as calls. Here, with a budget of N or
//!   less, the run stops at the center and says why.
//! - A plain cut's Hessian would go unused, so no calls are spent on it. Once the calls left don't
//!   cover a Hessian and a step, every new model is a plain cut.
//! - The metric is renewed only in an iteration that forms a Hessian, and only if an active model
//!   has one.
//! - gamma, the least pivot and the greatest entry of a Hessian (1e6) are multiples of the typical
//!   curvature, as `pbun` defines it, so scaling F changes no point. The locality measure uses the
//!   square of the distance.
//! - A difference that is not finite counts as zero.
//! - There is no fallback to the identity metric, since the least pivot already guarantees descent
//!   for the aggregate.
//! - It keeps at least 10 models by default, and never more than `1e8/N^2`. The aggregate is stored
//!   only when the bundle is full.
//! - The line search and the tests that end a run deviate as in `pbun`, with the metric in place of
//!   the weight.

mod hessian;
mod metric;
mod model;
mod models;

use proxhost_bundle::Point;
use proxhost_plugin_api::{Converged, Oracle, Requirements, Solver, Stop};
use proxhost_vector::norm;

use self::hessian::Hessian;
use self::models::Models;
use crate::shared::history::{Tolerance, audited};
use crate::shared::search_options::search_options;

/// The most numbers in the bundle's Hessians: 800 MB.
const MAX_ENTRIES: usize = 100_000_000;

search_options! {
    /// The options of [`Pnew`].
    {
        /// The most models kept; auto is N + 3, at least 10. Their Hessians are held to 800 MB.
        bundle_size: Option<usize> = None => at_least(2).at_most(10_000),
        /// A model from distance s has an error of at least this times s^2 times the typical
        /// curvature; auto is 0.01, or 1e-10 for convex F, where a model can still lie above F.
        locality: Option<f64> = None => at_least(0),
        /// The least pivot of the metric, as a share of its largest entry or the typical curvature.
        min_pivot: f64 = 1e-4 => above(0).at_most(1),
        /// After more null steps in a row than this, new models are plain cuts.
        curved_null_steps: usize = 3 => at_least(0),
    }
    max_length = 1000.0,
    tolerance = 1e-15
}

impl Options {
    fn capacity(&self, dimension: usize) -> usize {
        let wanted = self.bundle_size.unwrap_or((dimension + 3).max(10));
        wanted.min(MAX_ENTRIES / (dimension * dimension).max(1)).max(2)
    }
}

/// The method, for a plugin to export.
pub struct Pnew;

impl Solver for Pnew {
    const NAME: &str = "pnew";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "Bundle-Newton method with Hessians by differences";
    const REQUIREMENTS: Requirements = Requirements::NONE.max_dimension(1000);
    const STATELESS: bool = true;
    type Options = Options;

    fn solve(oracle: &mut Oracle, options: &Options) -> Result<Converged, Stop> {
        let tolerance = Tolerance::loosened(options.tolerance, Options::default().tolerance);
        audited(oracle, tolerance, |oracle| minimise(oracle, options))
    }
}

fn minimise(oracle: &mut Oracle, options: &Options) -> Result<Converged, Stop> {
    let start = Point::at_center(oracle)?;
    if norm(&start.gradient) == 0.0 {
        return Ok(Converged);
    }
    if !Hessian::is_affordable(oracle) {
        return Err(Stop::gave_up("the budget does not cover one Hessian and a step"));
    }
    let curvature = start.typical_curvature(oracle.prox_parameter());
    let locality =
        curvature * options.locality.unwrap_or(if oracle.is_convex() { 1e-10 } else { 0.01 });
    let hessian = Hessian::by_differences(oracle, &start, curvature)?;
    let mut models = Models::new(&start, hessian, curvature, options);
    let (mut search, mut progress) = options.search_from(start);
    loop {
        let newton = models.newton_step(locality)?;
        if progress.is_negligible(newton.gap) {
            return Ok(Converged);
        }
        let step = search.advance(oracle, &newton.direction, newton.slope, locality)?;
        progress.record(&search)?;
        let is_curved =
            search.null_steps() <= options.curved_null_steps && Hessian::is_affordable(oracle);
        let hessian = is_curved.then(|| Hessian::by_differences(oracle, search.trial(), curvature));
        models.update(&search, step.taken > 0.0, hessian.transpose()?);
    }
}

#[cfg(test)]
mod tests;
