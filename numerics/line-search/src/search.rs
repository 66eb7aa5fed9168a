//! The search that ends in a serious, short or null step.

use proxhost_bundle::Point;
use proxhost_plugin_api::{Oracle, Stop};
use proxhost_vector::{dot, norm, step};

use crate::Bracket;

/// After this many null steps in a row, a failed first trial is followed by a shorter one.
const MAX_HASTY_NULL_STEPS: usize = 6;
/// Trials after which a search that has no finite answer to end on gives up.
const MAX_TRIALS: usize = 400;

/// The constants of a search.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    /// The share of the predicted decrease that passes the descent test.
    pub descent: f64,
    /// A cut is useful if it leaves at most this share of the predicted decrease.
    pub useful_cut: f64,
    /// The least serious step and the narrowest bracket, as a share of the first trial.
    pub min_step: f64,
    /// The greatest distance from the center to a trial.
    pub max_length: f64,
}

/// How a search from `x` along `d` ended.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    /// The center is now `x + taken d`. Zero is a null step.
    pub taken: f64,
    /// The last trial is `x + tried d`.
    pub tried: f64,
    /// F at the last trial, less `F(x)`.
    pub rise: f64,
    /// The slope along `d` at `x`.
    pub first_slope: f64,
    /// The slope along `d` at the last trial.
    pub last_slope: f64,
    /// The step and rise of the latest earlier trial that failed the descent test.
    pub rejected: Option<(f64, f64)>,
    /// Whether the last trial passed the descent test.
    pub descended: bool,
    /// The null steps in a row before this search.
    pub null_steps_before: usize,
}

/// The center, and the searches that move it.
#[derive(Debug)]
pub struct Search {
    rules: Rules,
    center: Point,
    trial: Point,
    /// The lowest trial of the current search.
    lowest: Point,
    null_steps: usize,
    is_first: bool,
}

impl Search {
    /// Puts the center at `start`.
    pub fn new(start: Point, rules: Rules) -> Self {
        let (trial, lowest) = (start.clone(), start.clone());
        Self { rules, center: start, trial, lowest, null_steps: 0, is_first: true }
    }

    /// The lowest point so far.
    pub fn center(&self) -> &Point {
        &self.center
    }

    /// The last trial, whose answer is finite.
    pub fn trial(&self) -> &Point {
        &self.trial
    }

    /// The null steps since the center last moved.
    pub fn null_steps(&self) -> usize {
        self.null_steps
    }

    /// Searches along `direction`, on which the model has the negative `slope`. A cut taken at
    /// distance `s` counts as having an error of at least `locality s^2`.
    pub fn advance(
        &mut self,
        oracle: &mut Oracle,
        direction: &[f64],
        slope: f64,
        locality: f64,
    ) -> Result<Step, Stop> {
        let step = self.explore(oracle, direction, slope, locality)?;
        self.is_first = false;
        if step.taken > 0.0 {
            std::mem::swap(&mut self.center, &mut self.lowest);
            self.null_steps = 0;
        } else {
            self.null_steps += 1;
        }
        Ok(step)
    }

    fn explore(
        &mut self,
        oracle: &mut Oracle,
        direction: &[f64],
        slope: f64,
        locality: f64,
    ) -> Result<Step, Stop> {
        let length = norm(direction);
        let mut t = (self.rules.max_length / length).min(1.0);
        let mut bracket = Bracket { low: 0.0, high: t };
        let min_step = self.rules.min_step * t;
        let is_wary = self.is_first || self.null_steps > MAX_HASTY_NULL_STEPS;
        let (mut taken, mut lowest_rise, mut rejected) = (0.0, 0.0, None);
        for _ in 0..MAX_TRIALS {
            step(&self.center.x, t, direction, &mut self.trial.x);
            if self.trial.x == self.center.x {
                return Err(Stop::gave_up("the step is lost in the rounding of the center"));
            }
            let is_finite = self.trial.evaluate(oracle)?;
            let rise = if is_finite { self.trial.value - self.center.value } else { f64::INFINITY };
            let descended = rise <= self.rules.descent * t * slope;
            *(if descended { &mut bracket.low } else { &mut bracket.high }) = t;
            if rise < lowest_rise {
                (taken, lowest_rise) = (t, rise);
                self.lowest.clone_from(&self.trial);
            }
            if is_finite {
                let last_slope = dot(&self.trial.gradient, direction);
                let distance = (t - taken) * length;
                let error = (lowest_rise - rise + (t - taken) * last_slope).abs();
                let error = error.max(locality * distance * distance);
                let is_useful = last_slope - error >= self.rules.useful_cut * slope;
                if (descended && taken > min_step)
                    || (is_useful && !(is_wary && t == 1.0))
                    || bracket.width() < min_step
                {
                    let first_slope = dot(&self.center.gradient, direction);
                    let null_steps_before = self.null_steps;
                    return Ok(Step {
                        taken,
                        tried: t,
                        rise,
                        first_slope,
                        last_slope,
                        rejected,
                        descended,
                        null_steps_before,
                    });
                }
            }
            if !descended {
                rejected = Some((t, rise));
            }
            t = bracket.next_trial(slope, rise);
        }
        Err(Stop::gave_up("the line search found no finite answer to end on"))
    }
}

#[cfg(test)]
mod tests;
