//! The search for a feasible point, where steps that also heed f have found none.

use proxhost_bundle::Sample;
use proxhost_plugin_api::{Converged, Oracle, Stop};
use proxhost_vector::axpy;

use super::derived::with_derived;
use crate::methods::mosaic::Options;
use crate::methods::mosaic::run::Run;
use crate::shared::history::History;

/// The search ends once the violation is this share of the least so far.
const PROGRESS: f64 = 0.01;
/// The least violation is sought to this share of itself.
const TOLERANCE: f64 = 0.1;

/// Minimises the violation as it would any f. The error says that it stays positive.
pub fn lower_violation(
    oracle: &mut Oracle,
    history: &mut History,
    options: &Options,
) -> Result<Sample, Stop> {
    let from = history.best().clone();
    let (first, mut task) = (from.infeasibility(oracle), oracle.task());
    (task.center, task.prox_parameter) = (&from.x, 0.0);
    let feasibility = oracle.constraints().map_or(0.0, |it| it.feasibility);
    let goal = (PROGRESS * first).max(feasibility) / first;
    // The tolerance counts a value below 1 as 1.
    let derive =
        |oracle: &Oracle, at: &Sample, slope: &mut [f64]| violation(oracle, at, 1.0 / first, slope);
    let options = Options {
        tolerance: TOLERANCE * PROGRESS,
        searches: options.searches.min(1),
        ..options.clone()
    };
    let (lowest, outcome) = with_derived(oracle, history, (task, goal), &from, derive, |oracle| {
        let history = History::begin(oracle)?.held_to(options.tolerance, 0.0);
        Run::new(oracle, history, &options).solve(oracle)
    });
    if lowest.objective <= goal {
        return Ok(lowest.sample);
    }
    let least = history.best().infeasibility(oracle);
    Err(match outcome {
        Ok(Converged) if oracle.is_convex() => Stop::gave_up(format!(
            "the problem is infeasible: the least violation is about {least:.1e}"
        )),
        Ok(Converged) => Stop::gave_up(format!(
            "the problem is locally infeasible: the violation has a local minimum of about {least:.1e}"
        )),
        Err(Stop::GaveUp(_)) => {
            let place = if oracle.is_convex() { "" } else { "locally " };
            Stop::gave_up(format!(
                "the problem seems {place}infeasible: no step lowers the violation from {least:.1e}"
            ))
        }
        Err(stop) => stop,
    })
}

/// `factor` times the largest excess, with a subgradient.
fn violation(oracle: &Oracle, at: &Sample, factor: f64, slope: &mut [f64]) -> f64 {
    let Some(constraints) = oracle.constraints() else { return 0.0 };
    let cuts = at
        .constraints()
        .iter()
        .enumerate()
        .map(|(i, cut)| (constraints.residual(i, cut.value), cut));
    let cut = cuts.max_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
    let rows = constraints.rows().map(|row| (row.violation(&at.x), row));
    let row = rows
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .filter(|row| row.0 > cut.map_or(0.0, |it| it.0.abs()));
    match (row, cut) {
        (Some((violation, row)), _) => {
            row.add_to(factor * violation / row.residual(&at.x), slope);
            factor * violation
        }
        (None, Some((residual, cut))) if residual != 0.0 => {
            axpy(factor.copysign(residual), &cut.gradient, slope);
            factor * residual.abs()
        }
        (None, _) => 0.0,
    }
}
