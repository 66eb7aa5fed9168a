//! N1CV2: a proximal bundle method with a curved search and a quasi-Newton proximal weight.
//!
//! Each trial of a search minimises the cutting-plane model plus `(mu/t)/2 |y - x|^2` for a new t,
//! so the trials lie on a curve. After a descent step mu is fitted to the Moreau envelope.
//!
//! It takes any R, and needs F to be convex: nothing in it repairs a cut that lies above F. By
//! default mu starts at R, and up to 500 cuts are kept.
//!
//! C. Lemarechal, C. Sagastizabal, Variable metric bundle methods: from conceptual to implementable
//! forms, Math. Program. 76 (1997) 393-410.
//!
//! # The search
//!
//! A search ends in a descent step, a null step, or a cutting-plane step that leaves mu alone. The
//! last is taken when the proximal part of the predicted decrease is at most `m4` times the
//! aggregate's error. The run ends when the aggregate subgradient and its error are both
//! negligible.
//!
//! By default the first mu is `|g|` over the length of the first step. The *first step* has the
//! length `|g|/R` at the start. With R = 0 it is `0.2 |F|/|g|`, held between 0.001 and 1 times
//! `max(1, |x|)`.
//!
//! # Deviations from the published method
//!
//! - The constants are our choices. t grows by a factor of 5, and splits a bracket at 0.3.
//! - Rejected trials also give cuts, since under a budget no call should be wasted.
//! - The tolerances are relative, so they don't depend on the scale of F. The run is `stopped` when
//!   the predicted decrease is below the rounding of F.
//! - When its stopping test is met, the run is `converged` only if the latest cuts also show a
//!   minimum.
//! - mu stays above 1e-10 times its first value.

mod model;
mod search;
mod weight;

use proxhost_bundle::Point;
use proxhost_plugin_api::{Converged, Error, Oracle, Requirements, Solver, Stop, settings};
use proxhost_vector::norm;

use self::model::Model;
use self::search::{Search, Step};
use self::weight::Weight;
use crate::shared::history::{Tolerance, audited};

settings! {
    /// The options of [`N1cv2`].
    #[non_exhaustive]
    pub struct Options {
        /// The first proximal weight; auto is R, or if R = 0 follows F and its slope at the start.
        mu: Option<f64> = None => above(0),
        /// The share of the predicted decrease that a descent step must achieve.
        m1: f64 = 0.1 => above(0).below(1),
        /// The share of the predicted decrease above which the slope calls for a longer step.
        m2: f64 = 0.9 => above(0).below(1),
        /// A null step's cut may be off at the center by this many times the predicted decrease.
        m3: f64 = 1.0 => above(0),
        /// A step nearly minimises the model if its proximal part is this many times its error.
        m4: f64 = 1.0 => above(0),
        /// The most trials in one search.
        max_trials: usize = 10 => at_least(1).at_most(1000),
        /// The most cuts kept.
        bundle_size: usize = 500 => at_least(2).at_most(10_000),
        /// Stop when the aggregate is this share of the first subgradient, and its error is small.
        tol_g: f64 = 1e-8 => at_least(0),
        /// A small error, as a share of |F| plus the decrease so far.
        tol_e: f64 = 1e-14 => at_least(0),
    }
}

/// The method, for a plugin to export.
pub struct N1cv2;

impl Solver for N1cv2 {
    const NAME: &str = "n1cv2";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "Proximal bundle method with a curved search";
    const REQUIREMENTS: Requirements = Requirements::NONE.convex();
    const STATELESS: bool = true;
    type Options = Options;

    fn check(options: &Options) -> Result<(), Error> {
        if options.m1 < options.m2 {
            Ok(())
        } else {
            Err(Error::in_setting("m1", "`m1` must be below `m2`"))
        }
    }

    fn solve(oracle: &mut Oracle, options: &Options) -> Result<Converged, Stop> {
        let usual = Options::default();
        let tolerance = Tolerance::loosened(options.tol_e, usual.tol_e)
            .or(Tolerance::loosened(options.tol_g, usual.tol_g));
        audited(oracle, tolerance, |oracle| minimise(oracle, options))
    }
}

fn minimise(oracle: &mut Oracle, options: &Options) -> Result<Converged, Stop> {
    let center = Point::at_center(oracle)?;
    if norm(&center.gradient) == 0.0 {
        return Ok(Converged);
    }
    let mut weight = Weight::new(options.mu, &center, oracle.prox_parameter());
    let mut search = Search::new(options, &center);
    let mut model = Model::new(center, options.bundle_size);
    loop {
        match search.run(oracle, &mut model, weight.mu())? {
            Step::Stationary => return Ok(Converged),
            Step::Null => {}
            Step::CuttingPlane(trial) => {
                weight.remember(&trial);
                model.move_to(trial.point);
            }
            Step::Descent(trial) => {
                weight.fit(model.center(), &trial);
                model.move_to(trial.point);
            }
        }
    }
}

#[cfg(test)]
mod tests;
