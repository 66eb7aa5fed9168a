//! The line search, which ends in a serious step or a null step.

use proxhost_bundle::{Cut, Point};
use proxhost_line_search::Bracket;
use proxhost_plugin_api::{Oracle, Stop};
use proxhost_vector::{dot, norm, step};

use super::Rules;
use crate::shared::history::History;

/// A serious step below this share of the full one must bring a new cut.
const SHORTEST_STEP: f64 = 1e-10;

/// Where to search, and what to expect there.
pub struct Direction {
    /// `-H p`.
    pub d: Vec<f64>,
    /// `p'd`, which is negative.
    pub slope: f64,
    /// `w = p'Hp + 2a`: the decrease to aim for, and the measure of stationarity.
    pub predicted: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// The center moves to the trial.
    Serious,
    /// The trial only adds its subgradient.
    Null,
}

/// The last trial of a search.
pub struct Step {
    pub kind: Kind,
    pub t: f64,
    pub trial: Point,
    /// The trial's cut, as seen from where the search began.
    pub cut: Cut,
}

/// The searches of one descent.
pub struct Search<'a> {
    rules: &'a Rules,
    gamma: f64,
    history: &'a mut History,
    previous: Kind,
}

impl<'a> Search<'a> {
    pub fn new(rules: &'a Rules, gamma: f64, history: &'a mut History) -> Self {
        Self { rules, gamma, history, previous: Kind::Serious }
    }

    /// Searches from `center` along `direction`, beginning with the step `t`.
    pub fn run(
        &mut self,
        oracle: &mut Oracle,
        center: &Point,
        direction: &Direction,
        mut t: f64,
    ) -> Result<Step, Stop> {
        let (rules, Direction { d, predicted, .. }) = (self.rules, direction);
        let (length, shortest) = (norm(d), rules.min_step.min(SHORTEST_STEP));
        let mut retries = if self.previous == Kind::Null { rules.retries } else { 0 };
        let mut bracket = Bracket { low: 0.0, high: t };
        let mut rise_at_high = f64::NAN;
        let (kind, cut, trial) = loop {
            let mut x = vec![0.0; d.len()];
            step(&center.x, t, d, &mut x);
            let trial = self.history.evaluate(oracle, x)?.map(|it| it.to_objective(oracle));
            let rise = trial.as_ref().map_or(f64::INFINITY, |trial| trial.value - center.value);
            let falls_by = |share: f64| rise <= -share * t * predicted;
            if falls_by(2.0 * rules.descent) {
                bracket.low = t;
            } else {
                (bracket.high, rise_at_high) = (t, rise);
            }
            let is_exhausted = bracket.width() <= 0.1 * shortest;
            if let Some(trial) = trial {
                let slope = dot(&trial.gradient, d);
                let cut = Cut { error: t * slope - rise, distance: t * length };
                let locality = cut.locality(self.gamma);
                let is_long = t >= shortest || locality > rules.descent * predicted;
                if falls_by(rules.descent) && is_long {
                    break (Kind::Serious, cut, trial);
                }
                let is_retried = rise > 0.0 && retries > 0;
                if (slope - locality >= -rules.null_slope * predicted && !is_retried)
                    || is_exhausted
                {
                    break (Kind::Null, cut, trial);
                }
                retries -= usize::from(is_retried);
            } else if is_exhausted {
                return Err(Stop::gave_up(
                    "F or its subgradient is not finite next to the stability center",
                ));
            }
            t = bracket.next_trial(-predicted, rise_at_high);
        };
        self.previous = kind;
        Ok(Step { kind, t, trial, cut })
    }
}
