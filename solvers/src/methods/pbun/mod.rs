//! PBUN: the proximal bundle method with subgradient locality measures.
//!
//! An iteration minimises a cutting-plane model plus a proximal term, and searches the line to the
//! result. Each cut is lowered by its locality measure, so that distant cuts mislead little where F
//! is not convex. The weight of the proximal term follows the curvature seen along the searches,
//! or with R = 0 how well the model has predicted them.
//!
//! It takes any R, bounds, and any locally Lipschitz F. By default it keeps 2N + 3 cuts, within
//! limits.
//!
//! L. Lukšan, J. Vlček, Algorithm 811: NDA, ACM Trans. Math. Software 27 (2001) 193-213.
//! K. C. Kiwiel, Proximity control in bundle methods for convex nondifferentiable minimization,
//! Math. Program. 46 (1990) 105-122.
//!
//! # The model and the weight
//!
//! A cut from distance s with the linearisation error e lies `max(|e|, gamma s^2)` below F at the
//! stability center. The search usually takes one call, and never extrapolates.
//!
//! The weight u starts from the *typical curvature*, which is R. With R = 0 it is `|g|/L` at the
//! start, where L is `0.2 |F|/|g|`, held between 0.001 and 1 times `max(1, |center|)`. An iteration
//! changes u by at most a factor of 10. With R = 0 the rule is Kiwiel's proximity control, where a
//! is the share of the predicted decrease that a step achieves:
//!
//! | after | u becomes |
//! | --- | --- |
//! | a second descent in a row, with a at least 1/2 | `2 (1 - a) u` |
//! | a fifth descent in a row at one u | `u / 2` |
//! | a fifth failure in a row at one u, if its cut's error is over ten predicted decreases | `2 (1 - a) u` |
//!
//! A descent does not count if the proximal term made up under a tenth of its predicted decrease,
//! since the cuts alone then set its length.
//!
//! # Deviations from the published method
//!
//! - The published constants assume F of moderate scale: u starts at 1 and stays between 0.002 and
//!   500, and gamma is fixed. Here they are relative, as are the limits on a credible curvature, so
//!   scaling F changes no point. For the same reason a drop of 1 in F does not by itself pass the
//!   descent test.
//! - With R > 0 the greatest u falls with the budget per variable. A kink looks like high
//!   curvature, and a small budget can't afford the short steps that follow. This rule,
//!   `first_weight`, `locality` and `bundle_size` were chosen on the suites `paper` and `classic`.
//! - With R = 0 proximity control replaces the published rule for u. Under that rule every kink
//!   would raise u, and on Lagrangian duals the steps would shrink long before the minimum is near.
//! - It keeps 2N + 3 cuts in place of N + 3. A full bundle drops its oldest inactive cut. If all
//!   are active, the aggregate replaces the two oldest, and it is stored only then.
//! - The stopping test is on the aggregate's locality measure plus `|p|^2 / 2u`, for the aggregate
//!   subgradient p and a u no greater than the first. It is relative and tight, so that the budget
//!   or rounding tends to end the run. `patience` replaces the tests on small changes of F and x. A
//!   run also stops when a step is too short to change x.
//! - When its stopping test is met, the run is `converged` only if the latest cuts also show a
//!   minimum.
//! - `min_step` and `max_length` are relative. Interpolation stays a tenth of the bracket away from
//!   its ends.
//! - After an answer that is not finite the search backs off, below `min_step` if need be.

mod weight;

use proxhost_bundle::{Bundle, Cut, Point};
use proxhost_plugin_api::{Converged, Oracle, Requirements, Solver, Stop};
use proxhost_qp::Subproblem;
use proxhost_vector::{dot, norm, squared_norm};

use self::weight::Weight;
use crate::shared::history::{Tolerance, audited};
use crate::shared::search_options::search_options;

/// The most numbers in a bundle of the default size: 160 MB.
const MAX_ENTRIES: usize = 20_000_000;

search_options! {
    /// The options of [`Pbun`].
    {
        /// The most cuts kept; auto is 2N + 3, at least 10, and at most 200 and 2e7/N.
        bundle_size: Option<usize> = None => at_least(2).at_most(10_000),
        /// A cut from distance s has an error of at least this times s^2 times the weight; auto is
        /// 0 for convex F and 0.05 otherwise.
        locality: Option<f64> = None => at_least(0),
        /// The first weight, as a multiple of the typical curvature, which is R if R > 0.
        first_weight: f64 = 0.5 => above(0),
        /// The least weight, as a share of the first; auto is 0.002, or 1e-14 if R is 0.
        min_weight: Option<f64> = None => above(0).at_most(1),
        /// The greatest weight, as a multiple of the first or of |g| / max(1, |center|), whichever
        /// is greater; auto is (budget/N)^2 held between 1 and 500, or 1e6 if R is 0.
        max_weight: Option<f64> = None => at_least(1),
    }
    max_length = 1e12,
    tolerance = 1e-14
}

impl Options {
    fn capacity(&self, dimension: usize) -> usize {
        let most = (MAX_ENTRIES / dimension.max(1)).min(200);
        self.bundle_size.unwrap_or((2 * dimension + 3).min(most).max(10))
    }
}

/// The method, for a plugin to export.
pub struct Pbun;

impl Solver for Pbun {
    const NAME: &str = "pbun";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "Proximal bundle method with locality measures";
    const REQUIREMENTS: Requirements = Requirements::NONE.takes_bounds();
    const STATELESS: bool = true;
    type Options = Options;

    fn solve(oracle: &mut Oracle, options: &Options) -> Result<Converged, Stop> {
        let tolerance = Tolerance::loosened(options.tolerance, Options::default().tolerance);
        audited(oracle, tolerance, |oracle| minimise(oracle, options))
    }
}

fn minimise(oracle: &mut Oracle, options: &Options) -> Result<Converged, Stop> {
    let mut center = Point::at_center(oracle)?;
    let capacity = options.capacity(oracle.dimension());
    let locality = options.locality.unwrap_or(if oracle.is_convex() { 0.0 } else { 0.05 });
    let mut weight = Weight::new(&center, oracle, options);
    let mut bundle = Bundle::about(&center, oracle.bounds());
    let (mut search, mut progress) = options.search_from(center.clone());
    loop {
        let (u, gamma) = (weight.value(), locality * weight.value());
        bundle.solve(Subproblem { x: &center.x, weight: u, shift: None }, |cut| {
            u * cut.locality(gamma)
        })?;
        let aggregate = bundle.aggregate();
        let error = bundle.mean(|cut| cut.locality(gamma)) + bundle.bound_error(&center.x);
        if progress.is_negligible(error + 0.5 * squared_norm(aggregate) / weight.cautious()) {
            return Ok(Converged);
        }
        let direction: Vec<f64> = aggregate.iter().map(|slope| -slope / u).collect();
        let slope = dot(aggregate, &direction);
        let step = search.advance(oracle, &direction, slope, gamma)?;
        progress.record(&search)?;
        if oracle.prox_parameter() > 0.0 {
            weight.follow_curvature(&step, norm(&direction));
        } else {
            let new_error = Cut::between(&center, search.trial()).locality(gamma);
            weight.follow_agreement(&step, -slope, error, new_error);
        }
        if bundle.cuts().len() == capacity {
            make_room(&mut bundle);
        }
        if step.taken > 0.0 {
            bundle.recenter(&center, search.center());
            center.clone_from(search.center());
        }
        bundle.push(&search.trial().gradient, Cut::between(&center, search.trial()));
    }
}

/// The oldest idle cut leaves. If all are active, the aggregate stands in for the two oldest.
fn make_room(bundle: &mut Bundle<Cut>) {
    if let Some(idle) = bundle.weights().iter().position(|weight| *weight == 0.0) {
        bundle.remove(idle);
        return;
    }
    let (gradient, cut) = (bundle.aggregate_of_columns(), bundle.aggregate_cut());
    bundle.retain(|j| j >= 2);
    bundle.push(&gradient, cut);
}

#[cfg(test)]
mod tests;
