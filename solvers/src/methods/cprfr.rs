//! CPRFR: CPROX without its check that R is large enough.
//!
//! Where CPROX would stop, it convexifies f as far as it may and goes on, so the point that it
//! finds need not be the only proximal point, nor a global one. It needs R > 0, and has CPROX's
//! options and defaults.
//!
//! W. Hare, C. Sagastizabal, Benchmark of some nonsmooth optimization solvers for computing
//! nonconvex proximal points (2006), section 5.
//!
//! # Deviations from the published method
//!
//! It deviates as [`cprox`](crate::cprox) does. The benchmark says only that CPRFR bypasses the
//! check. Holding the proximal weight at `min_share` times R is our reading of that.

use crate::shared::redistributed::{Options, WhenRIsTooSmall};
use proxhost_plugin_api::{Converged, Oracle, Requirements, Solver, Stop};

/// The method, for a plugin to export.
pub struct Cprfr;

impl Solver for Cprfr {
    const NAME: &str = "cprfr";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "Redistributed proximal point method; goes on if R is too small";
    const REQUIREMENTS: Requirements = Requirements::NONE.positive_prox_parameter();
    const STATELESS: bool = true;
    type Options = Options;

    fn solve(oracle: &mut Oracle, options: &Options) -> Result<Converged, Stop> {
        crate::shared::redistributed::solve(oracle, options, WhenRIsTooSmall::Continue)
    }
}

#[cfg(test)]
mod tests {
    use proxhost_plugin_api::Task;
    use proxhost_trials::functions::spike;
    use proxhost_trials::{assert_robust, closest_approach, reason, run};

    use super::*;

    #[test]
    fn it_finds_the_point_on_the_spike_that_cprox_stops_short_of() {
        let run = run::<Cprfr>(Task::new(&[1.0], 2.0, 100), spike);
        assert_eq!(run.calls[1].x, [0.75]);
        assert!(closest_approach(&run, &[0.701_515_858_4]) < 1e-8);
    }

    #[test]
    fn a_stall_under_cuts_that_pass_above_f_is_not_convergence() {
        let run = run::<Cprfr>(Task::new(&[1.0], 0.1, 100), spike);
        assert!(reason(&run).is_some_and(|reason| reason.contains("repeat")), "{:?}", run.outcome);
    }

    #[test]
    fn bad_oracles_are_survived() {
        assert_robust::<Cprfr>();
    }
}
