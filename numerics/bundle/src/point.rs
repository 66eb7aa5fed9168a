use std::sync::Arc;

use proxhost_plugin_api::{Oracle, Stop};
use proxhost_vector::{dot_with_difference, is_finite, norm, squared_norm, step};

/// A point with a value and a subgradient there. `Of` says of which function.
#[derive(Clone, Debug, PartialEq)]
pub struct Point<Of = Objective> {
    /// Where.
    pub x: Vec<f64>,
    /// The value.
    pub value: f64,
    /// A subgradient.
    pub gradient: Vec<f64>,
    pub(crate) of: Of,
}

/// They are of F, with the proximal term.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Objective;

/// They are of f. The proximal term is known exactly, so a model need only be of f.
#[derive(Clone, Debug, PartialEq)]
pub struct Function {
    pub(crate) objective: f64,
    /// Of the terms behind the value.
    pub(crate) size: f64,
    pub(crate) violation: f64,
    pub(crate) constraints: Option<Arc<[Sample]>>,
}

/// An answer of the oracle as it came, with F noted beside it.
pub type Sample = Point<Function>;

/// Beyond this, sums of squares come close to overflow.
pub const HUGE: f64 = 1e290;

/// Moves a question within the bounds. One that has overflowed ends the run, so that each trial of
/// any loop costs a call, and the budget ends them all.
pub(crate) fn confine(oracle: &Oracle, x: &mut [f64]) -> Result<(), Stop> {
    if !is_finite(x) {
        return Err(Stop::gave_up("the next point overflows"));
    }
    oracle.bounds().iter().for_each(|bounds| bounds.project(x));
    Ok(())
}

impl<Of> Point<Of> {
    /// Whether the value and subgradient are finite, and small enough to square.
    pub fn is_usable(&self) -> bool {
        self.value.abs() < HUGE && squared_norm(&self.gradient) < HUGE
    }

    /// Whether R is large enough to set the length of a first step along this `slope`. A step far
    /// beyond the size of x, and beyond where the value would vanish, would lose the point in rounding.
    pub(crate) fn is_held_by(&self, prox_parameter: f64, slope: f64) -> bool {
        let size = norm(&self.x).max(self.value.abs() / slope).max(1.0);
        slope / prox_parameter <= (size / f64::EPSILON).min(HUGE.sqrt())
    }

    /// The linearisation error of the cut from here, at `other`.
    pub fn error_at(&self, other: &Self) -> f64 {
        other.value - self.value - dot_with_difference(&self.gradient, &other.x, &self.x)
    }
}

impl Point {
    /// From F and a subgradient of F.
    pub fn new(x: Vec<f64>, value: f64, gradient: Vec<f64>) -> Self {
        Self { x, value, gradient, of: Objective }
    }

    /// Room for the answer at `x`.
    pub fn unevaluated(x: Vec<f64>) -> Self {
        Self { gradient: vec![0.0; x.len()], x, value: f64::NAN, of: Objective }
    }

    /// The free call: at the center, or at the nearest point within the bounds.
    pub fn at_center(oracle: &mut Oracle) -> Result<Self, Stop> {
        Self::start(oracle, oracle.start())
    }

    /// A first point. No method can start from an unusable answer.
    pub fn start(oracle: &mut Oracle, x: Vec<f64>) -> Result<Self, Stop> {
        let mut point = Self::unevaluated(x);
        if point.evaluate(oracle)? {
            Ok(point)
        } else {
            Err(Stop::gave_up(
                "the value or subgradient at the start is not finite, or is too large",
            ))
        }
    }

    /// Calls the oracle at `x`, moved within any bounds, and says whether the answer is
    /// [usable](Self::is_usable).
    pub fn evaluate(&mut self, oracle: &mut Oracle) -> Result<bool, Stop> {
        confine(oracle, &mut self.x)?;
        self.value = oracle.objective(&self.x, &mut self.gradient)?;
        Ok(self.is_usable())
    }

    /// Moves to `from + t direction`, and [evaluates](Self::evaluate) there.
    pub fn visit(
        &mut self,
        oracle: &mut Oracle,
        from: &Self,
        t: f64,
        direction: &[f64],
    ) -> Result<bool, Stop> {
        step(&from.x, t, direction, &mut self.x);
        self.evaluate(oracle)
    }

    /// A length for a first step from here that doesn't depend on the scale of F.
    ///
    /// With R > 0 it is the step that is exact for a linear f. Otherwise it is the one that takes a
    /// fifth off `|F|`, held between a thousandth of the size of `x` and all of it.
    pub fn first_step_length(&self, prox_parameter: f64) -> f64 {
        let slope = norm(&self.gradient);
        if self.is_held_by(prox_parameter, slope) {
            return slope / prox_parameter;
        }
        let size = norm(&self.x).max(1.0);
        (0.2 * self.value.abs() / slope).max(1e-3 * size).min(size)
    }

    /// The curvature that makes the first step exact, which is R if R > 0. It scales as F does.
    pub fn typical_curvature(&self, prox_parameter: f64) -> f64 {
        if self.is_held_by(prox_parameter, norm(&self.gradient)) {
            return prox_parameter;
        }
        (norm(&self.gradient) / self.first_step_length(0.0)).max(f64::MIN_POSITIVE)
    }
}
