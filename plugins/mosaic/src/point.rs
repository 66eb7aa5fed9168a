//! An evaluated point, and its tangent plane.

use proxhost_plugin_api::{Oracle, Stop};
use proxhost_vector::{axpy, is_finite, norm, squared_distance, squared_norm};

/// Beyond this, sums of squares come close to overflow.
const HUGE: f64 = 1e290;

/// The proximal term is known exactly, so f is kept apart from it.
#[derive(Clone, Debug)]
pub struct Point {
    pub x: Vec<f64>,
    pub f: f64,
    /// A subgradient of f.
    pub g: Vec<f64>,
    /// F.
    pub objective: f64,
}

impl Point {
    /// `None` if the answer is not finite or too large to square, or if `x` has overflowed.
    pub fn evaluate(oracle: &mut Oracle, x: Vec<f64>) -> Result<Option<Self>, Stop> {
        if !is_finite(&x) {
            return Ok(None);
        }
        let mut g = vec![0.0; x.len()];
        let f = oracle.evaluate(&x, &mut g)?;
        let r = oracle.prox_parameter();
        let objective =
            if r > 0.0 { f + 0.5 * r * squared_distance(&x, oracle.center()) } else { f };
        let is_usable = objective.abs() < HUGE && squared_norm(&g) < HUGE;
        Ok(is_usable.then_some(Self { x, f, g, objective }))
    }

    /// Values of F that differ by less than this can't be told apart.
    pub fn rounding(&self) -> f64 {
        4.0 * f64::EPSILON * self.f.abs().max(self.objective.abs())
    }

    /// More than the error of f should be, even where the oracle's terms cancel.
    pub fn noise(&self) -> f64 {
        100.0 * (self.rounding() + f64::EPSILON * norm(&self.g) * norm(&self.x))
    }

    pub fn is_clearly_below(&self, other: &Self) -> bool {
        self.objective < other.objective - 100.0 * other.rounding()
    }

    /// The gradient of the proximal term.
    pub fn pull(&self, oracle: &Oracle) -> Vec<f64> {
        let r = oracle.prox_parameter();
        self.x.iter().zip(oracle.center()).map(|(x, center)| r * (x - center)).collect()
    }

    /// A subgradient of F.
    pub fn slope(&self, oracle: &Oracle) -> Vec<f64> {
        let mut slope = self.pull(oracle);
        axpy(1.0, &self.g, &mut slope);
        slope
    }

    /// How far f at `other` lies above the tangent plane here.
    pub fn gap_at(&self, other: &Self) -> f64 {
        other.f - self.f - proxhost_vector::dot_with_difference(&self.g, &other.x, &self.x)
    }

    /// How far F at `other` lies above the tangent plane of F here. If that is negative, F is not
    /// convex.
    pub fn objective_gap_at(&self, other: &Self, oracle: &Oracle) -> f64 {
        self.gap_at(other) + 0.5 * oracle.prox_parameter() * squared_distance(&self.x, &other.x)
    }

    /// Whether the two points prove that F is not convex.
    pub fn refutes_convexity(&self, other: &Self, oracle: &Oracle) -> bool {
        let gap = self.objective_gap_at(other, oracle).min(other.objective_gap_at(self, oracle));
        let rise = (self.objective - other.objective).abs();
        -gap > self.noise() + other.noise() + 1e-3 * rise
    }
}

/// `a - b`.
pub fn minus(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}
