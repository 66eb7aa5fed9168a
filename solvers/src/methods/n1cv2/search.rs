//! The curved search: each trial solves the subproblem again, for another step parameter t.

use proxhost_bundle::{Cut, Point};
use proxhost_plugin_api::{Oracle, Stop};
use proxhost_vector::norm;

use super::Options;
use super::model::{Model, Trial};

const STRETCH: f64 = 5.0;
/// Where in a bracket the next t lies.
const SPLIT: f64 = 0.3;
/// Trials beyond the usual limit, when there is not even a cut to show for those.
const BACK_OFFS: usize = 40;

pub enum Step {
    /// The stopping test is met.
    Stationary,
    /// The center stays, and the model is richer.
    Null,
    /// F fell, at a point that nearly minimises the model itself.
    CuttingPlane(Trial),
    /// F fell, and has flattened out.
    Descent(Trial),
}

pub struct Search<'a> {
    options: &'a Options,
    first_value: f64,
    negligible_slope: f64,
    /// The usable trials of the search in hand.
    seen: Vec<Point>,
}

impl<'a> Search<'a> {
    pub fn new(options: &'a Options, start: &Point) -> Self {
        let negligible_slope = options.tol_g * norm(&start.gradient);
        Self { options, first_value: start.value, negligible_slope, seen: Vec::new() }
    }

    /// The model stays fixed during a search, and then learns from all of its trials.
    pub fn run(&mut self, oracle: &mut Oracle, model: &mut Model, mu: f64) -> Result<Step, Stop> {
        self.seen.clear();
        let step = self.follow_curve(oracle, model, mu)?;
        model.learn(&self.seen);
        Ok(step)
    }

    fn follow_curve(
        &mut self,
        oracle: &mut Oracle,
        model: &mut Model,
        mu: f64,
    ) -> Result<Step, Stop> {
        let Options { m1, m2, m3, m4, max_trials, .. } = *self.options;
        let (mut t, mut lower, mut upper) = (1.0, None::<Trial>, f64::INFINITY);
        for count in 1..=max_trials + BACK_OFFS {
            let mut trial = model.minimise(mu, t)?;
            let (center, predicted) = (model.center(), trial.predicted());
            let is_flat = norm(&trial.aggregate) <= self.negligible_slope;
            if is_flat && trial.error <= self.negligible_error(center) {
                return Ok(lower.map_or(Step::Stationary, Step::CuttingPlane));
            }
            if trial.point.x == center.x || predicted <= 0.25 * f64::EPSILON * center.value.abs() {
                return Err(Stop::gave_up("the predicted decrease is lost in rounding"));
            }

            let is_usable = trial.point.evaluate(oracle)?;
            let error = Cut::between(center, &trial.point).error;
            let decrease = center.value - trial.point.value;
            self.seen.extend(is_usable.then(|| trial.point.clone()));
            if is_usable && decrease >= m1 * predicted {
                // `error - decrease` is the slope at the trial, times the step.
                if error - decrease >= -m2 * predicted {
                    return Ok(Step::Descent(trial));
                }
                if upper.is_infinite() && (is_flat || trial.proximal_part <= m4 * trial.error) {
                    return Ok(Step::CuttingPlane(trial));
                }
                lower = Some(trial);
            } else if is_usable && lower.is_none() && error <= m3 * predicted {
                return Ok(Step::Null);
            } else {
                upper = t;
            }

            if count >= max_trials && !self.seen.is_empty() {
                return Ok(lower.map_or(Step::Null, Step::Descent));
            }
            let least = lower.as_ref().map_or(0.0, |trial| trial.t);
            t = if upper.is_infinite() { STRETCH * t } else { least + SPLIT * (upper - least) };
        }
        Err(Stop::gave_up("no step, however short, gave a finite answer"))
    }

    fn negligible_error(&self, center: &Point) -> f64 {
        self.options.tol_e * (center.value.abs() + (self.first_value - center.value))
    }
}
