//! N2FC1: the epsilon-steepest-descent bundle method, within a box.
//!
//! It searches against the shortest combination of subgradients whose mean error is at most
//! epsilon. There is no proximal weight: a Wolfe line search finds the length of each step, and
//! epsilon follows the last decrease.
//!
//! It takes any R, bounds and any F. By default up to 100 cuts are kept.
//!
//! C. Lemarechal, J.-J. Strodiot, A. Bihain, On a bundle algorithm for nonsmooth optimization,
//! Nonlinear Programming 4, Academic Press, 1981, 245-282.
//!
//! # Epsilon
//!
//! Errors are taken in absolute value, which is the method's defence against nonconvexity. As in
//! the original, epsilon is the decrease that was predicted for the last serious step. Where many
//! kinks meet, a short step thus lowers epsilon, which hides the cuts that a longer step would
//! need. On a Held-Karp dual it can sink far below the remaining gap. Such duals suit
//! [`pbun`](crate::pbun).
//!
//! Epsilon is at most `first_decrease`, which by default is half of `|g|` times the length of the
//! first step. The *first step* has the length `|g|/R` at the start. With R = 0 it is
//! `0.2 |F|/|g|`, held between 0.001 and 1 times `max(1, |x|)`.
//!
//! # Deviations from the published method
//!
//! - The rules are those of its unconstrained sibling N1FC1, and the treatment of bounds is ours.
//!   The normal of each bound may join the combination, with the distance to the bound as its
//!   error. A step that meets the box needs to pass only the descent test.
//! - The options `lower` and `upper` make a box of the solver's own. A start outside it is
//!   projected, which costs a call, and a run that this box holds back is `stopped`.
//! - Once a trial has fallen short, the search aims just past the crossing of the tangents. A
//!   serious step also keeps the cut of the nearest trial that went too far. Both save calls at
//!   kinks.
//! - `m1` is 0.15 and `null_share` is 0.1, where the original has 0.1 and 0.01. They were chosen on
//!   the built-in suites.
//! - The tolerances are relative, and are not rescaled after the first search.
//! - When its stopping test is met, the run is `converged` only if the latest cuts also show a
//!   minimum.

mod direction;
mod memory;
mod region;
mod search;
mod tolerances;

use proxhost_bundle::Point;
use proxhost_plugin_api::{Converged, Error, Oracle, Requirements, Solver, Stop, settings};
use proxhost_vector::norm;

use self::memory::Memory;
use self::region::Region;
use self::search::{Search, Step};
use self::tolerances::Tolerances;
use crate::shared::history::{Tolerance, audited};

settings! {
    /// The options of [`N2fc1`].
    #[non_exhaustive]
    pub struct Options {
        /// The least value that it tries in any coordinate; auto is no limit.
        lower: Option<f64> = None,
        /// The greatest value that it tries in any coordinate; auto is no limit.
        upper: Option<f64> = None,
        /// The expected first decrease; auto is |g|^2/(2R), or if R = 0 follows F at the start.
        first_decrease: Option<f64> = None => above(0),
        /// The accuracy wanted in F, as a share of the expected first decrease.
        accuracy: f64 = 1e-15 => above(0).below(1),
        /// The least step in any coordinate, as a share of the first step.
        resolution: f64 = 1e-14 => above(0).below(1),
        /// The share of the predicted decrease that a serious step must achieve.
        m1: f64 = 0.15 => above(0).below(1),
        /// The share of the predicted slope that may remain at the end of a search.
        m2: f64 = 0.2 => above(0).below(1),
        /// A null step's cut may be off at the center by this share of epsilon.
        null_share: f64 = 0.1 => above(0),
        /// The most cuts kept.
        bundle_size: usize = 100 => at_least(4).at_most(10_000),
    }
}

/// The method, for a plugin to export.
pub struct N2fc1;

impl Solver for N2fc1 {
    const NAME: &str = "n2fc1";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "Epsilon-steepest-descent bundle method with bounds";
    const REQUIREMENTS: Requirements = Requirements::NONE.takes_bounds();
    const STATELESS: bool = true;
    type Options = Options;

    fn check(options: &Options) -> Result<(), Error> {
        if options.lower.zip(options.upper).is_some_and(|(lower, upper)| lower > upper) {
            Err(Error::in_setting("lower", "`lower` can't be above `upper`"))
        } else if options.m1 >= options.m2 {
            Err(Error::in_setting("m1", "`m1` must be below `m2`"))
        } else {
            Ok(())
        }
    }

    fn solve(oracle: &mut Oracle, options: &Options) -> Result<Converged, Stop> {
        let tolerance = Tolerance::loosened(options.accuracy, Options::default().accuracy);
        audited(oracle, tolerance, |oracle| minimise(oracle, options))
    }
}

fn minimise(oracle: &mut Oracle, options: &Options) -> Result<Converged, Stop> {
    let region = Region::new(oracle, options)?;
    let mut start = oracle.center().to_vec();
    region.bounds.project(&mut start);
    let start = Point::start(oracle, start)?;
    if norm(&start.gradient) == 0.0 {
        return Ok(Converged);
    }
    let mut tolerances = Tolerances::new(options, &start, oracle.prox_parameter())?;
    let mut search = Search::new(options, &region, &tolerances);
    let mut memory = Memory::new(start, &region.bounds, tolerances.gamma, options.bundle_size);
    loop {
        let direction = memory.direction(tolerances.epsilon())?;
        if tolerances.is_negligible(&direction) {
            if tolerances.tighten(&direction) {
                continue;
            }
            return region.verdict(memory.active_bounds());
        }
        let step = search.run(oracle, memory.center(), &direction, &tolerances)?;
        memory.make_room(&direction);
        match step {
            Step::Null(trial) => memory.learn(&trial),
            Step::Serious { to, t, beyond } => {
                tolerances.follow_step(t * direction.rate);
                memory.move_to(to);
                beyond.iter().for_each(|trial| memory.learn(trial));
            }
        }
    }
}

#[cfg(test)]
mod tests;
