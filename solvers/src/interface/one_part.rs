//! A function without convex parts of its own, for a solver that needs some.

use proxhost_plugin_api::{OracleSource, Parts, Task};

/// Presents `f + (rho/2) |x - center|^2` as a sum of one part. With R lowered by rho, F stays the same.
pub struct OnePart<'a> {
    source: &'a mut dyn OracleSource,
    /// Its proximal term is what makes f convex.
    shift: Task<'a>,
    latest: Parts,
}

impl<'a> OnePart<'a> {
    /// What the solver is told in place of `task`.
    pub fn task(task: Task<'_>, rho: f64) -> Task<'_> {
        let mut told = task;
        (told.parts, told.prox_parameter) = (1, task.prox_parameter - rho);
        told
    }

    pub fn new(source: &'a mut dyn OracleSource, center: &'a [f64], rho: f64) -> Self {
        Self { source, shift: Task::new(center, rho, 0), latest: Parts::new(1) }
    }
}

impl OracleSource for OnePart<'_> {
    fn call(&mut self, x: &[f64], subgradient: &mut [f64]) -> Option<f64> {
        let f = self.source.call(x, subgradient)?;
        let f = self.shift.add_proximal_term(x, f, subgradient);
        self.latest.clear();
        self.latest.push_dense(f, subgradient);
        Some(f)
    }

    fn constraints(&mut self, values: &mut [f64], jacobian: &mut [f64]) {
        self.source.constraints(values, jacobian);
    }

    fn parts(&mut self, parts: &mut Parts) {
        parts.clone_from(&self.latest);
    }
}
