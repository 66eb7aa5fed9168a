//! One quadratic model of F, expanded about the center.

use proxhost_bundle::Point;
use proxhost_vector::{axpy, dot, minus, norm};

use super::hessian::Hessian;

#[derive(Clone)]
pub struct Model {
    /// F less the model, at the center.
    pub error: f64,
    pub gradient: Vec<f64>,
    /// With its damping applied. A plain cut has none.
    pub hessian: Option<Hessian>,
    /// A bound on the distance from the center to where the model was taken.
    pub distance: f64,
}

impl Model {
    /// The model taken at `trial`, damped so that curvature does not lift it above F at `center`.
    pub fn new(trial: &Point, mut hessian: Option<Hessian>, center: &Point) -> Self {
        let offset = minus(&center.x, &trial.x);
        let mut gradient = trial.gradient.clone();
        let mut error = (center.value - trial.value) - dot(&gradient, &offset);
        if let Some(hessian) = &mut hessian {
            let bend = hessian.times(&offset);
            let lift = 0.5 * dot(&bend, &offset);
            let damping = if lift > error.max(0.0) { error.max(0.0) / lift } else { 1.0 };
            hessian.scale(damping);
            axpy(damping, &bend, &mut gradient);
            error -= damping * lift;
        }
        Self { error, gradient, hessian, distance: norm(&offset) }
    }

    /// The convex combination of `models` with `weights`.
    pub fn blend(models: &[Self], weights: &[f64]) -> Self {
        let dimension = models[0].gradient.len();
        let mut sum =
            Self { error: 0.0, gradient: vec![0.0; dimension], hessian: None, distance: 0.0 };
        for (model, &weight) in models.iter().zip(weights).filter(|(_, weight)| **weight > 0.0) {
            sum.error += weight * model.error;
            sum.distance += weight * model.distance;
            axpy(weight, &model.gradient, &mut sum.gradient);
            if let Some(hessian) = &model.hessian {
                sum.hessian.get_or_insert_with(|| Hessian::zero(dimension)).add(weight, hessian);
            }
        }
        sum
    }

    /// Follows the center, which has moved by `shift`, of this `length`, as F changed by `rise`.
    pub fn carry(&mut self, shift: &[f64], length: f64, rise: f64) {
        self.error += rise - dot(&self.gradient, shift);
        self.distance += length;
        if let Some(hessian) = &self.hessian {
            let bend = hessian.times(shift);
            self.error -= 0.5 * dot(&bend, shift);
            axpy(1.0, &bend, &mut self.gradient);
        }
    }

    /// How far the model is from describing F at the center.
    pub fn remoteness(&self, locality: f64) -> f64 {
        self.error.abs().max(locality * self.distance * self.distance)
    }
}
