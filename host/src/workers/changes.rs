//! A user's own center and R, in place of an instance's.

use proxhost_plugin_api::Instance;
use serde::{Deserialize, Serialize};

use crate::center::CenterFile;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Changes {
    /// Still a file, since only the instance knows the dimension that it must have.
    pub center: Option<CenterFile>,
    pub prox_parameter: Option<f64>,
}

impl Changes {
    /// Also drops what the family claimed, where that no longer follows.
    pub(super) fn apply(&self, instance: &mut Instance) -> Result<(), String> {
        let center =
            self.center.as_ref().map(|file| file.fit(instance.center.len())).transpose()?;
        let is_moved = center.is_some_and(|reading| reading.values != instance.center);
        let prox_parameter = self.prox_parameter.unwrap_or(instance.prox_parameter);
        if is_moved || prox_parameter != instance.prox_parameter {
            (instance.solution, instance.optimal_value) = (None, None);
        }
        // Another center adds a linear term to F, and a greater R a convex one.
        instance.convex &= prox_parameter >= instance.prox_parameter;
        instance.prox_parameter = prox_parameter;
        if let Some(reading) = center {
            instance.center.clone_from(&reading.values);
        }
        Ok(())
    }
}
