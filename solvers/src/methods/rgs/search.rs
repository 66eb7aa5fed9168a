//! The backtracking line search.

use proxhost_bundle::Point;
use proxhost_plugin_api::{Oracle, Stop};
use proxhost_vector::{dot, norm};

use super::Options;

pub struct Search<'a> {
    options: &'a Options,
    /// The length of the next search's first trial.
    first_length: f64,
    trial: Point,
}

impl<'a> Search<'a> {
    pub fn new(oracle: &Oracle, options: &'a Options) -> Self {
        Self {
            options,
            first_length: 1.0,
            trial: Point::unevaluated(vec![0.0; oracle.dimension()]),
        }
    }

    /// Moves the iterate against `shortest` to a lower point. Returns whether it found one.
    pub fn descend(
        &mut self,
        oracle: &mut Oracle,
        iterate: &mut Point,
        shortest: &[f64],
        radius: f64,
    ) -> Result<bool, Stop> {
        if dot(&iterate.gradient, shortest) <= 0.0 {
            return Ok(false);
        }
        let slope = norm(shortest);
        let mut length = self.first_length;
        for _ in 0..=self.options.max_backtracks {
            let ceiling = iterate.value - self.options.armijo * length * slope;
            if self.trial.visit(oracle, iterate, -length / slope, shortest)?
                && self.trial.value < ceiling
            {
                std::mem::swap(iterate, &mut self.trial);
                self.first_length = self.options.stretch * length;
                return Ok(true);
            }
            length *= self.options.backtrack;
            if length < self.options.min_step * radius {
                break;
            }
        }
        Ok(false)
    }
}
