//! `bounds/1`, as the arrays `lower` and `upper`. A family leaves out a side that is open.

use proxhost_plugin_api::{Bounds, Error, Instance, Task};

use super::{Arrays, Extension, Shared};

pub struct Definition;

impl Extension for Definition {
    fn adopt(&self, built: &Arrays, mut instance: Instance, _: &Shared) -> Result<Instance, Error> {
        let (lower, upper) = (built.get("lower"), built.get("upper"));
        if lower.or(upper).is_some() {
            instance.bounds = Some(Bounds::from_sides(instance.center.len(), lower, upper)?);
        }
        Ok(instance)
    }

    fn offer(&self, task: &Task<'_>, arrays: &mut Arrays) {
        if let Some(bounds) = task.bounds {
            arrays.put("lower", bounds.lower());
            arrays.put("upper", bounds.upper());
        }
    }
}
