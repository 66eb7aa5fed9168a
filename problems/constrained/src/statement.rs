//! Constraints as they are drawn, and the instance that they make with an f.

use proxhost_drawn::{Answer, Vector, evaluate};
use proxhost_plugin_api::{Bounds, Instance, Linear};
use proxhost_scalable::minimise;

pub type Function = Box<dyn Fn(&Vector) -> Answer>;

#[derive(Default)]
pub struct Statement {
    pub bounds: Option<Bounds>,
    /// Each with its lower and upper side.
    pub rows: Vec<(Vector, f64, f64)>,
    pub inequalities: Vec<Function>,
    pub equalities: Vec<Function>,
}

impl Statement {
    /// The problem of minimising `f` under these constraints.
    pub fn minimise(self, f: impl Fn(&Vector) -> Answer + 'static, start: &Vector) -> Instance {
        let mut instance = minimise(move |x, g| evaluate(&f, x, g), start.as_slice());
        instance.bounds = self.bounds;
        if !self.rows.is_empty() {
            let entries: Vec<f64> = self.rows.iter().flat_map(|row| &row.0).copied().collect();
            let (lower, upper): (Vec<_>, Vec<_>) = self.rows.iter().map(|it| (it.1, it.2)).unzip();
            let linear = Linear::dense(start.len(), &entries, &lower, &upper);
            instance = instance.with_linear(linear.expect("drawn rows are sound"));
        }
        instance
            .with_inequalities(self.inequalities.len(), stacked(self.inequalities))
            .with_equalities(self.equalities.len(), stacked(self.equalities))
    }
}

fn stacked(functions: Vec<Function>) -> impl Fn(&[f64], &mut [f64], &mut [f64]) {
    move |x, values, jacobian| {
        for ((c, value), row) in functions.iter().zip(values).zip(jacobian.chunks_mut(x.len())) {
            *value = evaluate(c, x, row);
        }
    }
}
