//! Calls to the oracle that end at a usable answer.

use proxhost_plugin_api::{Oracle, Stop};
use proxhost_vector::{difference, is_finite, scale, step};

/// Halvings that take a step from its full length to below the rounding of that length.
const MAX_RETREATS: usize = 60;

/// The latest point at which f and its subgradient were finite.
pub struct Probe {
    /// The point less the center.
    pub offset: Vec<f64>,
    pub value: f64,
    pub subgradient: Vec<f64>,
    point: Vec<f64>,
}

impl Probe {
    pub fn at_center(oracle: &mut Oracle) -> Result<Self, Stop> {
        let zeros = vec![0.0; oracle.dimension()];
        let mut probe =
            Self { offset: zeros.clone(), value: 0.0, subgradient: zeros.clone(), point: zeros };
        if !probe.evaluate(oracle)? {
            return Err(Stop::gave_up("f or its subgradient is not finite at the center"));
        }
        Ok(probe)
    }

    /// Moves to an offset, or else back from it toward the center until the answer is finite.
    /// Returns whether it reached the offset itself.
    pub fn visit(&mut self, oracle: &mut Oracle, offset: &[f64]) -> Result<bool, Stop> {
        self.offset.copy_from_slice(offset);
        for retreats in 0..MAX_RETREATS {
            if self.evaluate(oracle)? {
                return Ok(retreats == 0);
            }
            scale(0.5, &mut self.offset);
        }
        Err(Stop::gave_up("f or its subgradient is not finite anywhere along the step"))
    }

    fn evaluate(&mut self, oracle: &mut Oracle) -> Result<bool, Stop> {
        step(oracle.center(), 1.0, &self.offset, &mut self.point);
        if !is_finite(&self.point) {
            return Ok(false);
        }
        // The cut belongs to the point as it was rounded.
        difference(&self.point, oracle.center(), &mut self.offset);
        self.value = oracle.evaluate(&self.point, &mut self.subgradient)?;
        Ok(self.value.is_finite() && is_finite(&self.subgradient))
    }
}
