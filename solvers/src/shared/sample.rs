//! An answer of the oracle, seen both as a plane of f and as a value of F.

use proxhost_bundle::Point;
use proxhost_plugin_api::{Oracle, Stop, best};
use proxhost_vector::{axpy, is_finite, norm, squared_distance};

/// The proximal term is known exactly, so the model is of f alone.
#[derive(Clone, Debug)]
pub struct Sample {
    /// With f, and a subgradient of f.
    pub plane: Point,
    /// F.
    pub objective: f64,
}

impl Sample {
    /// At the nearest point within the bounds. `None` if the answer is not finite or too large to
    /// square, or if `x` has overflowed.
    pub fn evaluate(oracle: &mut Oracle, mut x: Vec<f64>) -> Result<Option<Self>, Stop> {
        if !is_finite(&x) {
            return Ok(None);
        }
        oracle.bounds().iter().for_each(|bounds| bounds.project(&mut x));
        let mut plane = Point::unevaluated(x);
        plane.value = oracle.evaluate(&plane.x, &mut plane.gradient)?;
        Ok(Self::of(oracle, plane))
    }

    /// From an answer of the oracle, unless it is not finite or too large to square.
    pub fn of(oracle: &Oracle, plane: Point) -> Option<Self> {
        let offset = squared_distance(&plane.x, oracle.center());
        let objective = best::objective(plane.value, oracle.prox_parameter(), offset);
        let is_usable = plane.is_usable() && objective.abs() < Point::HUGE;
        is_usable.then_some(Self { plane, objective })
    }

    /// From a point that has F and a subgradient of F.
    pub fn of_objective(oracle: &Oracle, point: &Point) -> Self {
        let mut sample = Self { plane: point.clone(), objective: point.value };
        let offset = squared_distance(&point.x, oracle.center());
        sample.plane.value -= best::objective(0.0, oracle.prox_parameter(), offset);
        axpy(-1.0, &sample.pull(oracle), &mut sample.plane.gradient);
        sample
    }

    pub fn x(&self) -> &[f64] {
        &self.plane.x
    }

    pub fn f(&self) -> f64 {
        self.plane.value
    }

    /// A subgradient of f.
    pub fn g(&self) -> &[f64] {
        &self.plane.gradient
    }

    /// Values of F that differ by less than this can't be told apart.
    pub fn rounding(&self) -> f64 {
        4.0 * f64::EPSILON * self.f().abs().max(self.objective.abs())
    }

    /// More than the error of f should be, even where the oracle's terms cancel.
    pub fn noise(&self) -> f64 {
        100.0 * (self.rounding() + f64::EPSILON * norm(self.g()) * norm(self.x()))
    }

    pub fn is_clearly_below(&self, other: &Self) -> bool {
        self.objective < other.objective - 100.0 * other.rounding()
    }

    /// The gradient of the proximal term.
    pub fn pull(&self, oracle: &Oracle) -> Vec<f64> {
        let r = oracle.prox_parameter();
        self.x().iter().zip(oracle.center()).map(|(x, center)| r * (x - center)).collect()
    }

    /// A subgradient of F.
    pub fn slope(&self, oracle: &Oracle) -> Vec<f64> {
        let mut slope = self.pull(oracle);
        axpy(1.0, self.g(), &mut slope);
        slope
    }

    /// A length for a first step from here. With R > 0 it is the one that is exact if f is linear.
    /// Otherwise it would take a fifth off |f|, within limits.
    pub fn first_length(&self, oracle: &Oracle) -> f64 {
        let (slope, size) = (norm(&self.slope(oracle)), norm(self.x()));
        if oracle.prox_parameter() > 0.0 {
            return slope / oracle.prox_parameter();
        }
        let length = (0.2 * self.f().abs() / slope).max(1e-3 * size).min(size.max(1.0));
        if length > 0.0 { length } else { 1.0 }
    }

    /// How far f at `other` lies above the tangent plane here.
    pub fn error_at(&self, other: &Self) -> f64 {
        self.plane.error_at(&other.plane)
    }

    /// How far F at `other` lies above the tangent plane of F here. If that is negative, F is not
    /// convex.
    pub fn objective_error_at(&self, other: &Self, oracle: &Oracle) -> f64 {
        self.error_at(other) + 0.5 * oracle.prox_parameter() * squared_distance(self.x(), other.x())
    }

    /// How far the tangent of F at one of the two passes above F at the other, beyond doubt. It is
    /// zero unless they prove that F is not convex.
    pub fn concavity(&self, other: &Self, oracle: &Oracle) -> f64 {
        let gap =
            self.objective_error_at(other, oracle).min(other.objective_error_at(self, oracle));
        let rise = (self.objective - other.objective).abs();
        (-gap - self.noise() - other.noise() - 1e-3 * rise).max(0.0)
    }
}

/// `a - b`.
pub fn minus(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}
