//! What a solver is told of a problem's shape, before any call.

use proxhost_plugin_api::{Bounds, Constraints, Instance};

#[derive(Clone)]
pub struct Statement {
    pub center: Vec<f64>,
    pub bounds: Option<Bounds>,
    pub constraints: Option<Constraints>,
}

impl Statement {
    pub fn of(instance: &Instance) -> Self {
        Self {
            center: instance.center.clone(),
            bounds: instance.bounds.clone(),
            constraints: instance.constraints.confines().then(|| instance.constraints.clone()),
        }
    }

    pub fn without_constraints(&self) -> Self {
        Self { center: self.center.clone(), bounds: self.bounds.clone(), constraints: None }
    }
}
