//! The shape of F's curvature, as a change of coordinates J: the model's Hessian is `mu (J J')^-1`.
//!
//! J is a product of rank-one factors, one for each BFGS update, so it takes O(N) for each. A dense
//! frame may stand before them.

use proxhost_vector::{axpy, blend, distance, dot, norm, scale};

use super::pair::Pair;
use super::weight::RELAXATION;
use crate::shared::frame::Frame;

/// An update may lower the curvature along its step to no less than this share (Powell's damping).
const DAMPING: f64 = 0.2;
/// The power of a rise in curvature that is put down to scale. A fall is put down to it in full.
const RISE_IN_SCALE: f64 = 0.7;

#[derive(Default)]
pub struct Metric {
    frame: Option<Frame>,
    factors: Vec<Factor>,
}

/// `I + u v'`.
pub struct Factor {
    u: Vec<f64>,
    v: Vec<f64>,
    determinant: f64,
}

/// What a pair teaches: a new weight, and a new factor unless the weight says it all.
pub struct Update {
    pub weight: f64,
    pub factor: Option<Factor>,
}

impl Factor {
    /// The BFGS update after which the Hessian takes `step` to `mu change`. Both are in the present
    /// coordinates, and their product must be positive.
    fn secant(step: Vec<f64>, change: &[f64]) -> Self {
        let (length, curvature) = (dot(&step, &step), dot(&step, change));
        let determinant = (length / curvature).sqrt();
        let v = step
            .iter()
            .zip(change)
            .map(|(step, change)| step * (determinant / length) - change / curvature)
            .collect();
        Self { u: step, v, determinant }
    }

    pub fn carry_gradient(&self, gradient: &mut [f64]) {
        axpy(dot(&self.u, gradient), &self.v, gradient);
    }
}

impl Metric {
    pub fn within(frame: Option<Frame>) -> Self {
        Self { frame, factors: Vec::new() }
    }

    pub fn frame(&self) -> Option<&Frame> {
        self.frame.as_ref()
    }

    /// Drops the factors.
    pub fn forget(&mut self) {
        self.factors.clear();
    }

    pub fn len(&self) -> usize {
        self.factors.len()
    }

    pub fn push(&mut self, factor: Factor) {
        self.factors.push(factor);
    }

    /// The self-scaling BFGS update for a pair on a piece that has `share` of the active cuts'
    /// weight. The other pieces are taken to curve as the model says. A factor that would change
    /// the curvature by less than `least_change` is left out.
    pub fn update(&self, pair: Pair, share: f64, weight: f64, r: f64, least_change: f64) -> Update {
        let Pair { step, mut change, .. } = pair;
        axpy(r, &step, &mut change);
        let (step, mut change) = (self.step_in(step), self.gradient_in(change));
        blend(share / weight, &mut change, 1.0 - share, &step);

        let mut curvature = dot(&step, &change) / dot(&step, &step);
        if !curvature.is_finite() {
            return Update { weight, factor: None };
        }
        // Where the piece is concave, only a kink or R can end the step. Neither is a matter of shape.
        if curvature < 0.0 {
            return Update { weight: (weight / RELAXATION).max(r), factor: None };
        }
        if curvature < DAMPING {
            let kept = (1.0 - DAMPING) / (1.0 - curvature);
            blend(kept, &mut change, 1.0 - kept, &step);
            curvature = DAMPING;
        }
        let is_all_scale = curvature < 1.0 || (self.factors.is_empty() && curvature > 2.0);
        let rescaling = if is_all_scale { curvature } else { libm::pow(curvature, RISE_IN_SCALE) };
        let new_weight = (weight * rescaling).max(r);
        scale(weight / new_weight, &mut change);

        let matters = distance(&step, &change) > least_change * norm(&step);
        Update { weight: new_weight, factor: matters.then(|| Factor::secant(step, &change)) }
    }

    /// `J' gradient`.
    pub fn gradient_in(&self, mut gradient: Vec<f64>) -> Vec<f64> {
        if let Some(frame) = &self.frame {
            gradient = frame.gradient_in(&gradient);
        }
        self.factors.iter().for_each(|factor| factor.carry_gradient(&mut gradient));
        gradient
    }

    /// `J^-1 step`.
    fn step_in(&self, mut step: Vec<f64>) -> Vec<f64> {
        if let Some(frame) = &self.frame {
            step = frame.step_in(&step);
        }
        for Factor { u, v, determinant } in &self.factors {
            axpy(-dot(v, &step) / determinant, u, &mut step);
        }
        step
    }

    /// `J step`.
    pub fn step_out(&self, mut step: Vec<f64>) -> Vec<f64> {
        for Factor { u, v, .. } in self.factors.iter().rev() {
            axpy(dot(v, &step), u, &mut step);
        }
        self.frame.as_ref().map(|frame| frame.step_out(&step)).unwrap_or(step)
    }
}
