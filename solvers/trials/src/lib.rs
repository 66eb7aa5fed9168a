//! What solvers' tests share: small functions with known minima, and the checks of robustness that
//! every stock solver passes.

#![warn(missing_docs)]

pub mod awkward;
pub mod constrained;
pub mod functions;
mod planted;
mod robustness;

use proxhost_plugin_api::testing::{Rehearsal, rehearse};
use proxhost_plugin_api::{Solver, Stop, Task};

pub use robustness::assert_robust;

/// Runs `S` on `f` with its default options.
pub fn run<S: Solver<Options: Default>>(
    task: Task<'_>,
    f: impl FnMut(&[f64], &mut [f64]) -> f64,
) -> Rehearsal {
    rehearse::<S>(task, &S::Options::default(), f)
}

/// The lowest finite F that a run saw, or infinity.
pub fn lowest(run: &Rehearsal) -> f64 {
    run.best().map_or(f64::INFINITY, |call| call.objective)
}

/// The distance from `target` to the nearest point that a run evaluated.
pub fn closest_approach(run: &Rehearsal, target: &[f64]) -> f64 {
    let distances = run.calls.iter().map(|call| proxhost_vector::distance(&call.x, target));
    distances.fold(f64::INFINITY, f64::min)
}

/// Why a run gave up, if it did.
pub fn reason(run: &Rehearsal) -> Option<&str> {
    match &run.outcome {
        Err(Stop::GaveUp(reason)) => Some(reason),
        _ => None,
    }
}
