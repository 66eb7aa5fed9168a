//! The shape of F's curvature, as a change of coordinates J: the model's Hessian is `mu (J J')^-1`.
//!
//! J is a product of rank-one factors, one for each BFGS update, so it takes O(N) for each. A dense
//! frame may stand before them.

use proxhost_vector::{axpy, blend, distance, dot, norm, scale};

use crate::shared::frame::Frame;

/// An update may lower the curvature along its step to no less than this share (Powell's damping).
const DAMPING: f64 = 0.2;

#[derive(Default)]
pub struct Metric {
    frame: Option<Frame>,
    factors: Vec<Factor>,
}

/// `I + u v'`.
pub struct Factor {
    pub u: Vec<f64>,
    pub v: Vec<f64>,
    determinant: f64,
}

/// A step, and the change in F's subgradient over the weight, both in the metric's coordinates.
/// They are equal if the model curves as F does.
pub struct Secant {
    step: Vec<f64>,
    change: Vec<f64>,
}

impl Secant {
    /// The curvature along the step, as a multiple of the model's.
    pub fn curvature(&self) -> f64 {
        dot(&self.step, &self.change) / dot(&self.step, &self.step)
    }

    /// Follows a change of the weight by this factor.
    pub fn rescale(&mut self, factor: f64) {
        scale(1.0 / factor, &mut self.change);
    }

    /// The BFGS update after which the two are equal, unless they are within `tolerance` already.
    pub fn factor(self, tolerance: f64) -> Option<Factor> {
        let Self { step, change: mut v } = self;
        if distance(&step, &v) <= tolerance * norm(&step) {
            return None;
        }
        let (length, curvature) = (dot(&step, &step), dot(&step, &v));
        let determinant = (length / curvature).sqrt();
        blend(-1.0 / curvature, &mut v, determinant / length, &step);
        Some(Factor { u: step, v, determinant })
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

    /// Multiplies the factors into the frame, which changes J only by rounding.
    pub fn fold(&mut self) {
        for Factor { u, v, .. } in self.factors.drain(..) {
            self.frame.get_or_insert_with(|| Frame::invertible(u.len())).shear(&u, &v);
        }
    }

    /// The damped secant of a `change` in the subgradient that holds for `share` of the model. The
    /// rest is taken to curve as the model says. `None` if F is concave along the step.
    pub fn secant(
        &self,
        step: Vec<f64>,
        change: Vec<f64>,
        share: f64,
        weight: f64,
    ) -> Option<Secant> {
        let mut secant = Secant { step: self.step_in(step), change: self.gradient_in(change) };
        blend(share / weight, &mut secant.change, 1.0 - share, &secant.step);
        let curvature = secant.curvature();
        if curvature < DAMPING {
            let kept = (1.0 - DAMPING) / (1.0 - curvature);
            blend(kept, &mut secant.change, 1.0 - kept, &secant.step);
        }
        (0.0..f64::INFINITY).contains(&curvature).then_some(secant)
    }

    /// `J' gradient`.
    pub fn gradient_in(&self, mut gradient: Vec<f64>) -> Vec<f64> {
        if let Some(frame) = &self.frame {
            gradient = frame.gradient_in(&gradient);
        }
        for Factor { u, v, .. } in &self.factors {
            axpy(dot(u, &gradient), v, &mut gradient);
        }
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
