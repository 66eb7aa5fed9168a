//! The tests that end a run.

use proxhost_plugin_api::Stop;

use crate::Search;

/// Watches for convergence and stagnation, in terms that do not depend on the scale of F.
#[derive(Debug)]
pub struct Progress {
    tolerance: f64,
    patience: usize,
    first_value: f64,
    last_value: f64,
    idle_iterations: usize,
}

impl Progress {
    /// Starts to watch a search that has yet to move.
    pub fn new(search: &Search, tolerance: f64, patience: usize) -> Self {
        let first_value = search.center().value;
        let last_value = first_value;
        Self { tolerance, patience, first_value, last_value, idle_iterations: 0 }
    }

    /// Whether `gap`, the decrease that the model still allows, is negligible beside F.
    pub fn is_negligible(&self, gap: f64) -> bool {
        // The second term lets a run end where the minimum is zero.
        let decrease = self.first_value - self.last_value;
        gap <= self.tolerance * (self.last_value.abs() + f64::EPSILON * decrease)
    }

    /// Takes note of an iteration, and gives up after too many in a row that did not lower F.
    pub fn record(&mut self, search: &Search) -> Result<(), Stop> {
        let value = search.center().value;
        let has_fallen = value < self.last_value;
        self.idle_iterations = if has_fallen { 0 } else { self.idle_iterations + 1 };
        self.last_value = value;
        if self.idle_iterations < self.patience {
            Ok(())
        } else {
            Err(Stop::gave_up(format!("F has not fallen in {} iterations", self.patience)))
        }
    }
}
