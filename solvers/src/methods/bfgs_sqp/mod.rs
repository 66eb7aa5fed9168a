//! BFGS-SQP: BFGS on the penalty function `mu F + v`, where v sums the constraints' excesses.
//!
//! Its direction minimises the linearised penalty function in the BFGS metric. Where that would gain
//! too little feasibility, mu is lowered first. The line search and the update are those of `bfgs`.
//! Linear rows count as any other constraints do, and bounds hold each step.
//!
//! It takes any R, and needs constraints. F and they must be differentiable almost everywhere.
//!
//! F. E. Curtis, T. Mitchell, M. L. Overton, A BFGS-SQP method for nonsmooth, nonconvex, constrained
//! optimization and its evaluation using relative minimization profiles, Optim. Methods Softw. 32
//! (2017) 148-181.
//!
//! A benchmark skips it where there are no constraints. The library runs [`bfgs`](crate::bfgs) in
//! its place if there are no bounds either.
//!
//! # Deviations from the published method
//!
//! - Every step stays within the bounds, which are not part of the penalty.
//! - The run ends when a search fails, and is `converged` only if its cuts show a minimum.

mod steering;

use proxhost_bundle::Sample;
use proxhost_plugin_api::{Converged, Error, Oracle, Requirements, Solver, Stop, settings};
use proxhost_vector::{minus, scale};

use self::steering::steer;
use crate::shared::history::History;
use crate::shared::penalty::add_penalty;
use crate::shared::quasi_newton::{Metric, Wolfe};

settings! {
    /// The options of [`BfgsSqp`].
    #[non_exhaustive]
    pub struct Options {
        /// The first weight of F in the penalty function.
        mu: f64 = 1.0 => above(0),
        /// The share of the attainable gain in feasibility that a direction must promise.
        share: f64 = 0.1 => above(0).below(1),
        /// The factor by which steering lowers mu.
        factor: f64 = 0.9 => above(0).below(1),
        /// The share of the decrease that the slope predicts which a step must achieve.
        c1: f64 = 1e-4 => at_least(0).below(1),
        /// The share of the slope that may remain at the end of a search.
        c2: f64 = 0.5 => above(0).below(1),
    }
}

/// The method, for a plugin to export.
pub struct BfgsSqp;

impl Solver for BfgsSqp {
    const NAME: &str = "bfgs-sqp";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "BFGS on an exact penalty function, with steered SQP directions";
    // Beyond that dimension, the subproblem takes bounds only in the original coordinates.
    const REQUIREMENTS: Requirements = Requirements::NONE
        .constrained()
        .takes_bounds()
        .takes_linear()
        .takes_constraints()
        .max_dimension(400);
    const STATELESS: bool = true;
    type Options = Options;

    fn check(options: &Options) -> Result<(), Error> {
        Wolfe { c1: options.c1, c2: options.c2 }.check()
    }

    fn solve(oracle: &mut Oracle, options: &Options) -> Result<Converged, Stop> {
        let mut history = History::begin(oracle)?.lengthened();
        let (wolfe, mut at) = (Wolfe { c1: options.c1, c2: options.c2 }, history.start().clone());
        let (mut metric, mut mu) = (Metric::new(oracle.dimension(), None, 1.0), options.mu);
        loop {
            let direction;
            (direction, mu) = steer(oracle, &at, &mut metric, mu, options)?;
            let merit = |oracle: &Oracle, at: &Sample| penalty_function(oracle, at, mu);
            let mut found = wolfe
                .search(oracle, &mut history, &at, &direction, merit)?
                .map(|it| (it, direction));
            if found.is_none() && oracle.bounds().is_none() {
                let direction = metric.direction(&merit(oracle, &at).1);
                found = wolfe
                    .search(oracle, &mut history, &at, &direction, merit)?
                    .map(|it| (it, direction));
            }
            let Some(((t, next), direction)) = found else { return verdict(oracle, &history, &at) };
            metric.update(t, direction, minus(&merit(oracle, &next).1, &merit(oracle, &at).1));
            at = next;
        }
    }
}

fn penalty_function(oracle: &Oracle, at: &Sample, mu: f64) -> (f64, Vec<f64>) {
    let mut slope = at.slope(oracle);
    scale(mu, &mut slope);
    let violation = add_penalty(oracle, at, |_| 1.0, &mut slope);
    (mu * at.objective() + violation, slope)
}

fn verdict(oracle: &Oracle, history: &History, at: &Sample) -> Result<Converged, Stop> {
    if history.best().infeasibility(oracle) > 0.0 {
        let place = if oracle.is_convex() { "" } else { "locally " };
        return Err(Stop::gave_up(format!(
            "no step lowers the penalty function: the problem may be {place}infeasible"
        )));
    }
    if oracle.constraints().is_none() {
        return history.verdict(oracle);
    }
    let is_minimum = history.proof_under_constraints(oracle, at, []).is_some();
    if is_minimum { Ok(Converged) } else { Err(history.impasse()) }
}
