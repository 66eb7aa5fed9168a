//! Epsilon, and the scales that follow from the expected first decrease.

use proxhost_bundle::Point;
use proxhost_plugin_api::Stop;
use proxhost_vector::{norm, squared_norm};

use super::Options;
use super::direction::Direction;

pub struct Tolerances {
    pub first_decrease: f64,
    /// The accuracy wanted in F, and the least epsilon.
    pub accuracy: f64,
    /// The least step in any coordinate.
    pub resolution: f64,
    /// The weight of distance in a cut's locality. It only matters where errors vanish.
    pub gamma: f64,
    epsilon: f64,
    ceiling: f64,
    negligible_slope: f64,
}

impl Tolerances {
    pub fn new(options: &Options, start: &Point, prox_parameter: f64) -> Result<Self, Stop> {
        let slope = norm(&start.gradient);
        let expected = || 0.5 * slope * start.first_step_length(prox_parameter);
        let first_decrease = options.first_decrease.unwrap_or_else(expected);
        let first_step = first_decrease / slope;
        // The solution is taken to lie within ten first steps.
        let diameter = 10.0 * first_step;
        let tolerances = Self {
            first_decrease,
            accuracy: options.accuracy * first_decrease,
            resolution: options.resolution * first_step,
            gamma: f64::EPSILON * slope / (10.0 * diameter),
            epsilon: first_decrease,
            ceiling: first_decrease,
            negligible_slope: (0.01 * options.accuracy).max(1e-13) * slope,
        };
        if [tolerances.accuracy, tolerances.resolution, tolerances.gamma]
            .iter()
            .all(|scale| scale.is_normal())
        {
            Ok(tolerances)
        } else {
            Err(Stop::gave_up("the problem's scale is too extreme for its tolerances to be set"))
        }
    }

    pub fn epsilon(&self) -> f64 {
        self.epsilon.min(self.ceiling).max(self.accuracy)
    }

    /// Whether the center is within epsilon of stationary.
    pub fn is_negligible(&self, direction: &Direction) -> bool {
        squared_norm(&direction.vector).sqrt() <= self.negligible_slope
    }

    /// Lowers epsilon for good, unless it is already as low as wanted.
    pub fn tighten(&mut self, direction: &Direction) -> bool {
        let proven = self.epsilon().min(direction.mean_weight);
        self.ceiling = 0.1 * proven;
        self.epsilon = self.ceiling;
        proven > self.accuracy
    }

    pub fn follow_step(&mut self, predicted_decrease: f64) {
        self.epsilon = predicted_decrease;
    }
}
