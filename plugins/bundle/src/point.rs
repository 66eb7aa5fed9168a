use proxhost_plugin_api::{Oracle, Stop};
use proxhost_vector::{is_finite, norm, squared_norm};

/// A point with F and a subgradient of F there.
#[derive(Clone, Debug, PartialEq)]
pub struct Point {
    /// Where.
    pub x: Vec<f64>,
    /// F.
    pub value: f64,
    /// A subgradient of F.
    pub gradient: Vec<f64>,
}

impl Point {
    /// The free call at the center.
    pub fn at_center(oracle: &mut Oracle) -> Result<Self, Stop> {
        Self::start(oracle, oracle.center().to_vec())
    }

    /// A first point. No method can start from an unusable answer.
    pub fn start(oracle: &mut Oracle, x: Vec<f64>) -> Result<Self, Stop> {
        let mut point = Self { gradient: vec![0.0; x.len()], x, value: f64::NAN };
        if point.evaluate(oracle)? {
            Ok(point)
        } else {
            Err(Stop::gave_up(
                "the value or subgradient at the start is not finite, or is too large",
            ))
        }
    }

    /// Calls the oracle at `x`, and says whether the answer is usable: finite, and small enough to
    /// square. An `x` that has overflowed is unusable and costs no call.
    pub fn evaluate(&mut self, oracle: &mut Oracle) -> Result<bool, Stop> {
        if !is_finite(&self.x) {
            return Ok(false);
        }
        self.value = oracle.objective(&self.x, &mut self.gradient)?;
        Ok(self.value.abs() < 1e290 && squared_norm(&self.gradient) < 1e290)
    }

    /// A length for a first step from here that doesn't depend on the scale of F.
    ///
    /// With R > 0 it is the step that is exact for a linear f. Otherwise it is the one that takes a
    /// fifth off `|F|`, held between a thousandth of the size of `x` and all of it.
    pub fn first_step_length(&self, prox_parameter: f64) -> f64 {
        let slope = norm(&self.gradient);
        if prox_parameter > 0.0 {
            return slope / prox_parameter;
        }
        let size = norm(&self.x).max(1.0);
        (0.2 * self.value.abs() / slope).max(1e-3 * size).min(size)
    }

    /// The curvature that makes the first step exact, which is R if R > 0. It scales as F does.
    pub fn typical_curvature(&self, prox_parameter: f64) -> f64 {
        if prox_parameter > 0.0 {
            return prox_parameter;
        }
        (norm(&self.gradient) / self.first_step_length(0.0)).max(f64::MIN_POSITIVE)
    }
}
