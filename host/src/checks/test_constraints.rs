//! The constraints of a solver's checks: a linear row, a ball and a plane, as far as it takes them.

use proxhost_plugin_api::{Constraints, Linear, Requirements};
use proxhost_vector::{difference, scale, squared_norm};

pub struct TestConstraints {
    /// What the solver is told.
    pub stated: Constraints,
    /// The center of the ball.
    feasible_point: Vec<f64>,
    squared_radius: f64,
}

impl TestConstraints {
    /// The center misses each of these, and F falls away from them.
    pub fn active(requirements: Requirements, center: &[f64]) -> Self {
        let size = squared_norm(center);
        let mut constraints = Constraints::default();
        if requirements.takes_linear {
            let row = Linear::dense(center.len(), center, &[1.1 * size], &[f64::INFINITY]);
            constraints.linear = row.ok();
        }
        if requirements.takes_constraints {
            (constraints.inequalities, constraints.equalities) = (1, 1);
        }
        let feasible_point = center.iter().map(|x| 1.25 * x).collect();
        Self { stated: constraints, feasible_point, squared_radius: 0.04 * size }
    }

    /// Too far off to matter, for a solver that won't run without any.
    pub fn inactive(requirements: Requirements, center: &[f64]) -> Self {
        let mut inactive = Self { squared_radius: 1e4, ..Self::active(requirements, center) };
        inactive.stated.equalities = 0;
        let far_row = |_| Linear::dense(center.len(), center, &[-1e3], &[f64::INFINITY]).ok();
        inactive.stated.linear = inactive.stated.linear.and_then(far_row);
        inactive
    }

    /// Writes the inequality and the equality, as far as there is room.
    pub fn evaluate(&self, x: &[f64], values: &mut [f64], jacobian: &mut [f64]) {
        let mut cuts = values.iter_mut().zip(jacobian.chunks_exact_mut(x.len()));
        if let Some((value, slope)) = cuts.next() {
            difference(x, &self.feasible_point, slope);
            *value = squared_norm(slope) - self.squared_radius;
            scale(2.0, slope);
        }
        if let Some((value, slope)) = cuts.next() {
            let last = x.len() - 1;
            slope.fill(0.0);
            (*value, slope[last]) = (x[last] - self.feasible_point[last], 1.0);
        }
    }

    pub fn violation(&self, x: &[f64]) -> f64 {
        let mut values = vec![0.0; self.stated.count()];
        self.evaluate(x, &mut values, &mut vec![0.0; self.stated.count() * x.len()]);
        self.stated.violation(x, &values)
    }
}
