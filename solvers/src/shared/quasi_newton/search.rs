//! The weak Wolfe search. It never interpolates, and never asks for a small slope: at a kink there
//! is none.

use proxhost_bundle::Sample;
use proxhost_line_search::Bracket;
use proxhost_plugin_api::{Error, Oracle, Stop};
use proxhost_vector::{dot, step};

use crate::shared::history::History;

/// Rounding ends most failing searches far sooner, but not along a coordinate that is zero.
const MAX_BISECTIONS: usize = 100;

/// The constants of the two inequalities.
#[derive(Clone, Copy)]
pub struct Wolfe {
    pub c1: f64,
    pub c2: f64,
}

impl Wolfe {
    pub fn check(self) -> Result<(), Error> {
        if self.c1 < self.c2 {
            Ok(())
        } else {
            Err(Error::in_setting("c1", "`c1` must be below `c2`"))
        }
    }

    /// A step t along `direction` that meets both inequalities, or the first and a bound, and the
    /// sample there. `merit` gives the value and gradient of the function that is to fall.
    pub fn search(
        self,
        oracle: &mut Oracle,
        history: &mut History,
        from: &Sample,
        direction: &[f64],
        merit: impl Fn(&Oracle, &Sample) -> (f64, Vec<f64>),
    ) -> Result<Option<(f64, Sample)>, Stop> {
        let along = |(value, gradient): (f64, Vec<f64>)| (value, dot(&gradient, direction));
        let (value, slope) = along(merit(oracle, from));
        if !(f64::MIN..0.0).contains(&slope) {
            return Ok(None);
        }
        let (point, longest) = (|t| ahead(from, t, direction), longest(oracle, from, direction));
        let mut bracket = Bracket { low: 0.0, high: f64::INFINITY };
        let (mut t, mut bisections) = (1.0, 0);
        while bisections < MAX_BISECTIONS && f64::is_finite(t) {
            let x = point(t);
            if bisections > 0 && (x == point(bracket.low) || x == point(bracket.high)) {
                break;
            }
            let trial = history.evaluate(oracle, x)?.map(|it| (along(merit(oracle, &it)), it));
            match trial.filter(|((there, _), _)| *there < value + self.c1 * t * slope) {
                None => bracket.high = t,
                Some(((_, rate), _)) if rate < self.c2 * slope && t < longest => bracket.low = t,
                Some((_, trial)) => return Ok(Some((t, trial))),
            }
            if bracket.high.is_finite() {
                (t, bisections) = (bracket.midpoint(), bisections + 1);
            } else {
                t = longest.min(2.0 * t);
            }
        }
        Ok(None)
    }
}

/// The step that reaches a bound. A direction keeps the step 1 within them, but for rounding.
fn longest(oracle: &Oracle, from: &Sample, direction: &[f64]) -> f64 {
    let Some(bounds) = oracle.bounds() else { return f64::INFINITY };
    let to_bound = |i: usize| {
        let bound = if direction[i] > 0.0 { bounds.upper()[i] } else { bounds.lower()[i] };
        (bound - from.x[i]) / direction[i]
    };
    (0..direction.len()).map(to_bound).filter(|t| *t > 0.5).fold(f64::INFINITY, f64::min).max(1.0)
}

pub fn ahead(from: &Sample, t: f64, direction: &[f64]) -> Vec<f64> {
    let mut x = vec![0.0; direction.len()];
    step(&from.x, t, direction, &mut x);
    x
}
