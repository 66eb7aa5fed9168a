//! The variable metric bundle method, apart from its metric: `pvar` and `lmbm` each bring their own.

mod metric;
mod model;
mod pace;
mod progress;
mod recent_cuts;
mod rules;
mod search;
mod triangle;

use proxhost_bundle::Point;
use proxhost_plugin_api::{Converged, Oracle, Stop};
use proxhost_vector::norm;

pub use self::metric::{Metric, Secant};
use self::model::Model;
use self::pace::Pace;
use self::progress::Progress;
use self::recent_cuts::RecentCuts;
pub use self::rules::Rules;
use self::search::{Kind, Search};
use crate::shared::history::{History, Tolerance};

/// Minimises F. `identity` makes a metric that is the given multiple of the identity.
pub fn minimise<M: Metric>(
    oracle: &mut Oracle,
    rules: &Rules,
    identity: impl Fn(f64) -> M,
) -> Result<Converged, Stop> {
    let mut history = History::begin(oracle)?.held_to(rules.tolerance, f64::EPSILON);
    let mut center = history.start().to_objective(oracle);
    loop {
        let before = center.value;
        let ending = descend(oracle, rules, &identity, &mut center, &mut history)?;
        if let Some(tolerance) = Tolerance::loosened(rules.tolerance, f64::EPSILON)
            && ending == Ending::Stationary
            && history.confirm(oracle, tolerance, [])?
        {
            return Ok(Converged);
        }
        // H can collapse far from a minimum, so an ending is final only if a fresh H is no help.
        if before - center.value <= 100.0 * rules.resolution * before.abs() {
            return history.verdict(oracle);
        }
        if history.shows_minimum(oracle, []) {
            return Ok(Converged);
        }
    }
}

#[derive(PartialEq)]
enum Ending {
    /// By the method's own test, which trusts H.
    Stationary,
    Stalled,
}

/// Runs the method from `center`, with a fresh metric and no cuts.
fn descend<M: Metric>(
    oracle: &mut Oracle,
    rules: &Rules,
    identity: impl Fn(f64) -> M,
    center: &mut Point,
    history: &mut History,
) -> Result<Ending, Stop> {
    let slope = norm(&center.gradient);
    let length = center.first_step_length(oracle.prox_parameter());
    let unit = length / slope;
    let gamma = rules.gamma(oracle) / unit;
    let mut model = Model::new(center, identity(unit), unit, rules.correction);
    let mut recent = RecentCuts::new(center, rules.history);
    let mut pace = Pace::new(rules, length);
    let mut progress = Progress::new(rules, length * slope);
    let mut search = Search::new(rules, gamma, history);
    while center.gradient.iter().any(|&slope| slope != 0.0) {
        let direction = model.direction()?;
        if progress.is_stationary(direction.predicted) {
            break;
        }
        if progress.has_stalled() {
            return Ok(Ending::Stalled);
        }
        let profile = recent.along(&direction.d, direction.slope, gamma);
        let t = pace.first_trial(&profile, &direction);
        let step = search.run(oracle, center, &direction, t)?;
        let growth = pace.record(&profile, center, &step);
        progress.record(center, &step, direction.predicted);
        recent.record(center, &step);
        match step.kind {
            Kind::Null => model.absorb(center, &direction, &step, step.cut.locality(gamma)),
            Kind::Serious => {
                model.advance(center, &direction, &step, growth);
                *center = step.trial;
            }
        }
    }
    Ok(Ending::Stationary)
}

#[cfg(test)]
mod tests;
