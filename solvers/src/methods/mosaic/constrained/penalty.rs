//! What mosaic does without constraints, done on an exact penalty function.

use proxhost_bundle::Sample;
use proxhost_plugin_api::{Converged, Oracle, Stop};
use proxhost_vector::norm;

use super::derived::with_derived;
use crate::methods::mosaic::Options;
use crate::methods::mosaic::descent::Descent;
use crate::methods::mosaic::escape::escape;
use crate::methods::mosaic::run::Run;
use crate::shared::history::History;
use crate::shared::penalty::add_penalty;

/// A weight is this many times its multiplier, and gives its term at least the slope of F.
const SAFETY: f64 = 2.0;
/// The factor on the weights after a minimum that is not feasible.
const GROWTH: f64 = 10.0;
const MOST_ROUNDS: usize = 6;
const OVERFLOW: &str = "the penalty function overflows";

/// A point close to the stability center where the penalty function is clearly lower.
pub fn escape_on_penalty(
    oracle: &mut Oracle,
    history: &mut History,
    descent: &Descent,
) -> Result<Option<Sample>, Stop> {
    let (center, weights) = (descent.center(), weights(oracle, descent));
    let derive = penalty_function(&weights);
    let reach = history.reach(oracle, center);
    let task = (oracle.task(), f64::NEG_INFINITY);
    let (lowest, found) = with_derived(oracle, history, task, center, derive, |oracle| {
        let Some(from) = Sample::ask(oracle, center.x.clone())? else { return Ok(None) };
        let mut history = History::from_sample(oracle, from.clone());
        escape(oracle, &mut history, &from, reach, descent.leeway())
    });
    Ok(found?.map(|_| lowest.sample))
}

/// Minimises the penalty function from the stability center, under heavier weights until its minimum is
/// feasible. That is then a minimum of the problem.
pub fn minimise_penalty(
    oracle: &mut Oracle,
    history: &mut History,
    descent: &Descent,
    options: &Options,
) -> Result<Converged, Stop> {
    let (mut from, mut weights) = (descent.center().clone(), weights(oracle, descent));
    let options = Options { searches: 0, ..options.clone() };
    for _ in 0..MOST_ROUNDS {
        let (task, derive) = ((oracle.task(), f64::NEG_INFINITY), penalty_function(&weights));
        let (lowest, outcome) = with_derived(oracle, history, task, &from, derive, |oracle| {
            let start = Sample::ask(oracle, from.x.clone())?.ok_or(Stop::gave_up(OVERFLOW))?;
            let history = History::from_sample(oracle, start).held_to(options.tolerance, 0.0);
            Run::new(oracle, history, &options).solve(oracle)
        });
        if lowest.sample.infeasibility(oracle) == 0.0 || matches!(outcome, Err(Stop::Budget)) {
            return outcome;
        }
        from = history.best().clone();
        weights.iter_mut().for_each(|weight| *weight *= GROWTH);
    }
    Err(history.impasse())
}

fn penalty_function(weights: &[f64]) -> impl Fn(&Oracle, &Sample, &mut [f64]) -> f64 {
    |oracle, at, slope| {
        slope.copy_from_slice(&at.gradient);
        at.value + add_penalty(oracle, at, |k| weights[k], slope)
    }
}

/// Of the linear rows, and then of the other constraints.
fn weights(oracle: &Oracle, descent: &Descent) -> Vec<f64> {
    let (center, model) = (descent.center(), descent.model());
    let slope = norm(&center.slope(oracle));
    let least =
        |normal: &[f64]| Some(slope / norm(normal)).filter(|it| it.is_finite()).unwrap_or(0.0);
    let rows = oracle.constraints().into_iter().flat_map(|it| it.rows());
    let mut weights: Vec<f64> = rows.map(|row| least(row.entries)).collect();
    for (side, multiplier) in model.halfspaces().filter_map(|(it, w)| Some((it.side()?, w))) {
        weights[side.row] += SAFETY * multiplier * side.factor.abs();
    }
    let others = model.constraints.iter().zip(center.constraints());
    weights.extend(others.map(|(it, cut)| least(&cut.gradient) + SAFETY * it.multiplier.abs()));
    weights
}
