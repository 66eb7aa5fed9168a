//! RGS: random gradient sampling.
//!
//! Each iteration samples gradients in a ball about the iterate, and searches against the shortest
//! vector in their convex hull. The ball shrinks when that vector is negligible or the search
//! fails.
//!
//! It takes any R, and needs F to be differentiable almost everywhere. By default it draws 2N
//! samples, or a tenth of the budget if that is fewer, and divides the radius by ten each time.
//!
//! J. V. Burke, A. S. Lewis, M. L. Overton, A robust gradient sampling algorithm for nonsmooth,
//! nonconvex optimization, SIAM J. Optim. 15 (2005) 751-779.
//!
//! The samples are uniform in the ball, and depend only on the run's seed. The radius also shrinks
//! after `iterations` iterations. The method claims a minimum if the shortest vector is negligible
//! at the last radius, or if the iterate's gradient is zero.
//!
//! # Deviations from the published method
//!
//! - The theory needs at least N + 1 samples. A small budget gets fewer, or no step would be taken.
//! - The published search always starts at length 1, and has no `min_step`. Both changes save
//!   calls.
//! - The first radius follows `|g|/R`, which bounds the distance to the proximal point of a convex
//!   f.
//! - The tolerance is relative, so it does not depend on the scale of F. It is tighter and there
//!   are more radii, so that the budget tends to end the run. Any other `tolerance`, even a smaller
//!   one, also asks for a proved gap of that relative size.
//! - When its stopping test is met, the run is `converged` only if the latest cuts also show a
//!   minimum.
//! - An iterate at which F is not differentiable is not perturbed.
//! - A sample whose answer is not finite moves halfway to the iterate.
//!
//! The 2006 benchmark does not list its settings for RGS, so these defaults are not a copy of them.

mod sampler;
mod search;

use proxhost_bundle::Point;
use proxhost_plugin_api::{Converged, Oracle, Solver, Stop, settings};
use proxhost_vector::norm;

use self::sampler::Sampler;
use self::search::Search;
use crate::shared::history::{Tolerance, audited};

settings! {
    /// The options of [`Rgs`].
    #[non_exhaustive]
    pub struct Options {
        /// Samples an iteration; auto is the least of 2N, a tenth of the budget and 200.
        samples: Option<usize> = None => at_least(1).at_most(10_000),
        /// The first sampling radius; auto is a tenth of the lesser of 1 and |g|/R at the center.
        radius: Option<f64> = None => above(0),
        /// The factor by which the radius shrinks.
        shrink: f64 = 0.1 => above(0).below(1),
        /// How many radii are used.
        radii: usize = 8 => at_least(1).at_most(1000),
        /// The most iterations at one radius.
        iterations: usize = 100 => at_least(1),
        /// A shortest vector below this share of the gradient at the center is negligible.
        tolerance: f64 = 1e-8 => at_least(0),
        /// The share of the predicted decrease that a step must achieve.
        armijo: f64 = 0.0 => at_least(0).below(1),
        /// The factor by which a rejected step shrinks.
        backtrack: f64 = 0.5 => above(0).below(1),
        /// A search starts at this many times the last accepted step. The first starts at 1.
        stretch: f64 = 4.0 => at_least(1),
        /// A search fails when its step falls below this share of the radius.
        min_step: f64 = 0.01 => at_least(0),
        /// The most rejected steps in one search.
        max_backtracks: usize = 50 => at_least(0).at_most(10_000),
    }
}

/// The method, for a plugin to export.
pub struct Rgs;

impl Solver for Rgs {
    const NAME: &str = "rgs";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "Random gradient sampling";
    const STATELESS: bool = true;
    type Options = Options;

    fn solve(oracle: &mut Oracle, options: &Options) -> Result<Converged, Stop> {
        let is_set = options.tolerance != Options::default().tolerance;
        let tolerance = is_set.then_some(Tolerance::Relative(options.tolerance));
        audited(oracle, tolerance, |oracle| minimise(oracle, options))
    }
}

fn minimise(oracle: &mut Oracle, options: &Options) -> Result<Converged, Stop> {
    let mut iterate = Point::at_center(oracle)?;
    let first_slope = norm(&iterate.gradient);
    let mut radius = options.radius.unwrap_or_else(|| first_radius(oracle, first_slope));
    let samples = options.samples.unwrap_or_else(|| sample_count(oracle));
    let mut sampler = Sampler::new(oracle, samples);
    let mut search = Search::new(oracle, options);
    let mut is_stationary = false;
    for _ in 0..options.radii {
        for _ in 0..options.iterations {
            if iterate.gradient.iter().all(|&slope| slope == 0.0) {
                return Ok(Converged);
            }
            let shortest = sampler.shortest_gradient(oracle, &iterate, radius)?;
            is_stationary = norm(shortest) <= options.tolerance * first_slope;
            if is_stationary || !search.descend(oracle, &mut iterate, shortest, radius)? {
                break;
            }
        }
        radius *= options.shrink;
    }
    if is_stationary {
        Ok(Converged)
    } else {
        Err(Stop::gave_up("the smallest radius gave no proof of stationarity"))
    }
}

/// If f is convex, the proximal point lies within `|g|/R` of the center.
fn first_radius(oracle: &Oracle, slope: f64) -> f64 {
    0.1 * (slope / oracle.prox_parameter()).min(1.0)
}

fn sample_count(oracle: &Oracle) -> usize {
    (2 * oracle.dimension()).min(oracle.budget() / 10).clamp(1, 200)
}

#[cfg(test)]
mod tests;
