//! A point with the oracle's answer there.

use proxhost_plugin_api::{Oracle, Stop};
use proxhost_vector::{is_finite, step};

pub struct Point {
    pub x: Vec<f64>,
    pub objective: f64,
    pub gradient: Vec<f64>,
}

impl Point {
    /// Room for a point that is yet to be evaluated.
    pub fn blank(dimension: usize) -> Self {
        Self { x: vec![0.0; dimension], objective: f64::NAN, gradient: vec![0.0; dimension] }
    }

    pub fn at_center(oracle: &mut Oracle) -> Result<Self, Stop> {
        let mut point = Self { x: oracle.center().to_vec(), ..Self::blank(oracle.dimension()) };
        if point.evaluate(oracle)? {
            Ok(point)
        } else {
            Err(Stop::gave_up("F or its gradient is not finite at the center"))
        }
    }

    /// Moves to `from + t direction`. Returns whether the point and the answer there are finite.
    pub fn visit(
        &mut self,
        oracle: &mut Oracle,
        from: &Self,
        t: f64,
        direction: &[f64],
    ) -> Result<bool, Stop> {
        step(&from.x, t, direction, &mut self.x);
        Ok(is_finite(&self.x) && self.evaluate(oracle)?)
    }

    fn evaluate(&mut self, oracle: &mut Oracle) -> Result<bool, Stop> {
        self.objective = oracle.objective(&self.x, &mut self.gradient)?;
        Ok(self.objective.is_finite() && is_finite(&self.gradient))
    }
}
