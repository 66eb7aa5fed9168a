//! The stopping tests.

use proxhost_bundle::Point;

use super::Rules;
use super::search::{Kind, Step};

pub struct Progress {
    /// A predicted decrease of at most this is negligible.
    tolerance: f64,
    /// A change in F of at most this share of `|F|` is negligible.
    resolution: f64,
    /// Whether the last step was serious and hardly changed F.
    has_settled: bool,
    /// Null steps in a row.
    null_steps: usize,
    last_predicted: f64,
    last_decrease: f64,
    /// Steps in a row that changed F negligibly.
    idle_steps: usize,
}

impl Progress {
    pub fn new(rules: &Rules, first_predicted: f64) -> Self {
        Self {
            tolerance: rules.tolerance * first_predicted,
            resolution: rules.resolution,
            has_settled: false,
            null_steps: 0,
            last_predicted: first_predicted,
            last_decrease: 0.0,
            idle_steps: 0,
        }
    }

    pub fn is_stationary(&self, predicted: f64) -> bool {
        predicted <= self.tolerance
            && (self.has_settled || (self.null_steps >= 2 && self.last_predicted <= self.tolerance))
    }

    pub fn has_stalled(&self) -> bool {
        self.idle_steps >= 2
    }

    /// Takes in a step from `center`, whose search aimed for `predicted`.
    pub fn record(&mut self, center: &Point, step: &Step, predicted: f64) {
        let change = (step.trial.value - center.value).abs();
        let negligible = self.resolution * center.value.abs();
        // A trial that lands at the center's height by chance says nothing of progress.
        if change == 0.0 || change >= 1e-5 * self.last_decrease {
            self.idle_steps = if change <= negligible { self.idle_steps + 1 } else { 0 };
        }
        self.last_predicted = predicted;
        self.has_settled = step.kind == Kind::Serious && change <= 100.0 * negligible;
        match step.kind {
            Kind::Serious => (self.null_steps, self.last_decrease) = (0, change),
            Kind::Null => self.null_steps += 1,
        }
    }
}
