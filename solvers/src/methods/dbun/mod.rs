//! A disaggregated proximal bundle method, for a sum of convex parts.
//!
//! Each part has cuts of its own, so one call teaches a cut for each. A step minimises the sum of the
//! parts' models and a stabilising term, within any bounds and linear rows. Once the steps promise little,
//! the model's own minimum proves the gap, or level steps go on until it does.
//!
//! It takes any R, and needs the parts of a convex f.
//!
//! A. Frangioni, Standard bundle methods: untrusted models and duality, in Numerical Nonsmooth
//! Optimization, Springer (2020) 61-116.
//!
//! # Details
//!
//! - The master problem is a sparse quadratic programme. The interior-point solver Clarabel solves
//!   it to between a tenth and a hundredth of the predicted decrease.
//! - The weight of the stabilising term falls after a step that gains half of its predicted
//!   decrease, and rises after one that gains under a fifth.
//! - The master problem counts F in units of the predicted decrease. If the variables' slopes
//!   differ by more than tenfold, it also measures each variable by its largest slope.
//! - The bundle holds no two parallel cuts of a part. A cut is dropped after 50 master problems in
//!   which it had no weight, or to keep the bundle within 4N + 8K cuts for K parts. Level steps
//!   raise that capacity, since smooth parts may each need N + 1 cuts for a proof.

mod run;
mod weight;

use proxhost_decomposition::Step;
use proxhost_plugin_api::{Converged, Oracle, Requirements, Solver, Stop, settings};

use self::run::Run;
use self::weight::Trial;

/// The relative gap to which a step is worked out: a rough one will do until a step has gained this
/// share of its prediction.
const ROUGH: f64 = 0.1;
const FINE: f64 = 0.01;
const TRUSTED: f64 = 0.7;
/// The failures of the master problem in a row that end a run.
const MOST_FAILURES: usize = 6;

settings! {
    /// The options of [`Dbun`].
    #[non_exhaustive]
    pub struct Options {
        /// Stop on a proved gap of this share of max(1, |F|), or of the decrease so far if less.
        tolerance: f64 = 1e-10 => at_least(0).below(1),
    }
}

/// The method, for a plugin to export.
pub struct Dbun;

impl Solver for Dbun {
    const NAME: &str = "dbun";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "Proximal bundle method with cuts for each part of a convex sum";
    const REQUIREMENTS: Requirements =
        Requirements::NONE.needs_parts().convex().takes_bounds().takes_linear();
    const STATELESS: bool = true;
    type Options = Options;

    fn solve(oracle: &mut Oracle, options: &Options) -> Result<Converged, Stop> {
        let (mut run, mut weight) = Run::begin(oracle, options)?;
        let (mut failures, mut gap) = (0, ROUGH);
        while !run.is_lost() {
            let Some(Step { x, predicted, length, .. }) = run.model.step(weight.value(), gap)
            else {
                failures += 1;
                if failures == MOST_FAILURES {
                    return Err(Stop::gave_up("the master problem could not be solved"));
                }
                weight.shorten();
                continue;
            };
            failures = 0;
            if predicted > run.aim() {
                let (gain, error) = run.ask(oracle, x)?;
                gap = if gain < TRUSTED * predicted { ROUGH } else { FINE };
                weight.update(&Trial { predicted, gain, error, length });
            } else if let Some(x) = run.level_point() {
                run.ask(oracle, x)?;
                weight.lengthen();
            } else {
                break;
            }
        }
        run.verdict()
    }
}
