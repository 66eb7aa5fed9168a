//! An answer of the oracle, seen both as a cut of f and as a value of F.

use std::mem;
use std::sync::Arc;

use proxhost_plugin_api::{Oracle, Stop, Task, best};
use proxhost_vector::{axpy, norm, squared_distance, weighted_size};

use crate::point::confine;
use crate::{Function, HUGE, Point, Sample};

impl Sample {
    /// From f and a subgradient of f, unless they are not finite or too large to square.
    pub fn of(task: &Task, x: Vec<f64>, value: f64, gradient: Vec<f64>) -> Option<Self> {
        let objective =
            best::objective(value, task.prox_parameter, squared_distance(&x, task.center));
        let size = value.abs().max(objective.abs());
        let of = Function { objective, size, violation: 0.0, constraints: None };
        let sample = Self { x, value, gradient, of };
        (sample.is_usable() && objective.abs() < HUGE).then_some(sample)
    }

    /// Calls the oracle at the nearest point within the bounds.
    pub fn ask(oracle: &mut Oracle, mut x: Vec<f64>) -> Result<Option<Self>, Stop> {
        confine(oracle, &mut x)?;
        let mut answer = oracle.answer(&x)?;
        let Some(constraints) = oracle.constraints() else {
            return Ok(Self::of(&oracle.task(), x, answer.f, answer.subgradient));
        };
        let cut = |(value, row): (f64, &[f64])| {
            let size = value.abs() + weighted_size(row, &x);
            let of = Function { objective: value, size, violation: 0.0, constraints: None };
            Some(Self { x: x.clone(), value, gradient: row.to_vec(), of }).filter(Self::is_usable)
        };
        let cuts: Option<Arc<[Self]>> = answer.constraint_cuts().map(cut).collect();
        let sample = Self::of(&oracle.task(), x, answer.f, mem::take(&mut answer.subgradient));
        Ok(sample.zip(cuts).map(|(mut sample, cuts)| {
            // A rounding of x changes F to first order at a minimum that constraints hold.
            sample.of.size = sample.of.size.max(weighted_size(&sample.slope(oracle), &sample.x));
            sample.of.violation = constraints.violation(&sample.x, &answer.constraints);
            sample.of.constraints = Some(cuts);
            sample
        }))
    }

    /// The inequalities and equalities of the same call, each as a sample of its own.
    pub fn constraints(&self) -> &[Self] {
        self.of.constraints.as_deref().unwrap_or_default()
    }

    /// The sample of this constraint, or of f.
    pub fn part(&self, constraint: Option<usize>) -> &Self {
        constraint.map_or(self, |i| &self.constraints()[i])
    }

    /// Of those and the linear rows, or zero if the point is feasible.
    pub fn infeasibility(&self, oracle: &Oracle) -> f64 {
        let is_feasible = oracle.constraints().is_none_or(|it| self.of.violation <= it.feasibility);
        if is_feasible { 0.0 } else { self.of.violation }
    }

    /// The same answer, of F.
    pub fn to_objective(&self, oracle: &Oracle) -> Point {
        Point::new(self.x.clone(), self.objective(), self.slope(oracle))
    }

    /// F.
    pub fn objective(&self) -> f64 {
        self.of.objective
    }

    /// Values of F that differ by less than this can't be told apart.
    pub fn rounding(&self) -> f64 {
        4.0 * f64::EPSILON * self.of.size
    }

    /// More than the error of f should be, even where the oracle's terms cancel.
    pub fn noise(&self) -> f64 {
        100.0 * (self.rounding() + f64::EPSILON * norm(&self.gradient) * norm(&self.x))
    }

    /// Whether its F is lower by far more than rounding.
    pub fn is_clearly_below(&self, other: &Self) -> bool {
        self.objective() < other.objective() - 100.0 * other.rounding()
    }

    /// The gradient of the proximal term.
    pub fn pull(&self, oracle: &Oracle) -> Vec<f64> {
        let r = oracle.prox_parameter();
        self.x.iter().zip(oracle.center()).map(|(x, center)| r * (x - center)).collect()
    }

    /// A subgradient of F.
    pub fn slope(&self, oracle: &Oracle) -> Vec<f64> {
        let mut slope = self.pull(oracle);
        axpy(1.0, &self.gradient, &mut slope);
        slope
    }

    /// A length for a first step from here. With R > 0 it is the one that is exact if f is linear.
    /// Otherwise it would take a fifth off |f|, within limits.
    pub fn first_length(&self, oracle: &Oracle) -> f64 {
        let (slope, size) = (norm(&self.slope(oracle)), norm(&self.x));
        if self.is_held_by(oracle.prox_parameter(), slope) {
            return slope / oracle.prox_parameter();
        }
        let length = (0.2 * self.value.abs() / slope).max(1e-3 * size).min(size.max(1.0));
        if length > 0.0 { length } else { 1.0 }
    }

    /// The linearisation error of the cut of F from here, at `other`. If that is negative, F is not
    /// convex.
    pub fn objective_error_at(&self, other: &Self, oracle: &Oracle) -> f64 {
        self.error_at(other) + 0.5 * oracle.prox_parameter() * squared_distance(&self.x, &other.x)
    }

    /// How far the cut of F from one of the two passes above F at the other, beyond doubt. It is
    /// zero unless they prove that F is not convex.
    pub fn concavity(&self, other: &Self, oracle: &Oracle) -> f64 {
        let gap =
            self.objective_error_at(other, oracle).min(other.objective_error_at(self, oracle));
        let rise = (self.objective() - other.objective()).abs();
        (-gap - self.noise() - other.noise() - 1e-3 * rise).max(0.0)
    }
}
