//! The weak Wolfe search. It never interpolates, and never asks for a small slope: at a kink there
//! is none.

use proxhost_bundle::Sample;
use proxhost_line_search::Bracket;
use proxhost_plugin_api::{Oracle, Stop};
use proxhost_vector::{dot, step};

use super::Options;
use crate::shared::history::History;

/// Rounding ends most failing searches far sooner, but not along a coordinate that is zero.
const MAX_BISECTIONS: usize = 100;

/// A step t along `direction` that meets both Wolfe inequalities, and the sample there.
pub fn search(
    oracle: &mut Oracle,
    history: &mut History,
    from: &Sample,
    direction: &[f64],
    options: &Options,
) -> Result<Option<(f64, Sample)>, Stop> {
    let slope = dot(&from.slope(oracle), direction);
    if !(f64::MIN..0.0).contains(&slope) {
        return Ok(None);
    }
    let point = |t| ahead(from, t, direction);
    let (mut bracket, mut t, mut bisections) = (Bracket { low: 0.0, high: f64::INFINITY }, 1.0, 0);
    while bisections < MAX_BISECTIONS && f64::is_finite(t) {
        let x = point(t);
        if bisections > 0 && (x == point(bracket.low) || x == point(bracket.high)) {
            break;
        }
        let ceiling = from.objective() + options.c1 * t * slope;
        match history.evaluate(oracle, x)?.filter(|trial| trial.objective() < ceiling) {
            None => bracket.high = t,
            Some(trial) if dot(&trial.slope(oracle), direction) < options.c2 * slope => {
                bracket.low = t;
            }
            Some(trial) => return Ok(Some((t, trial))),
        }
        if bracket.high.is_finite() {
            (t, bisections) = (bracket.midpoint(), bisections + 1);
        } else {
            t *= 2.0;
        }
    }
    Ok(None)
}

pub fn ahead(from: &Sample, t: f64, direction: &[f64]) -> Vec<f64> {
    let mut x = vec![0.0; direction.len()];
    step(&from.x, t, direction, &mut x);
    x
}
