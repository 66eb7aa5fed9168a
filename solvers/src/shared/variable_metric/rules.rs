//! The constants of a run.

use proxhost_plugin_api::Oracle;

/// Each is described where `pvar` or `lmbm` offers it as an option.
pub struct Rules {
    pub gamma: Option<f64>,
    pub max_length: Option<f64>,
    pub descent: f64,
    pub null_slope: f64,
    pub min_step: f64,
    pub correction: f64,
    pub history: usize,
    pub retries: usize,
    pub tolerance: f64,
    pub resolution: f64,
}

impl Rules {
    pub const USUAL: Self = Self {
        gamma: None,
        max_length: None,
        descent: 1e-4,
        null_slope: 0.25,
        // A shorter trial can make a serious step onto a kink, whose update flattens H for good.
        min_step: 0.02,
        correction: 1e-20,
        history: 5,
        retries: 0,
        tolerance: 1e-24,
        resolution: 1e-15,
    };

    /// A cut of a convex F holds at any distance, so there its error alone says how local it is.
    pub fn gamma(&self, oracle: &Oracle) -> f64 {
        self.gamma.unwrap_or(if oracle.is_convex() { 0.0 } else { 0.1 })
    }
}
