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
