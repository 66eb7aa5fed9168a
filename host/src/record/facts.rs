//! An instance, as far as scores and the store need it.

use proxhost_plugin_api::{Answer, Instance};
use proxhost_vector::norm;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Facts {
    pub dimension: usize,
    pub prox_parameter: f64,
    pub convex: bool,
    /// F at the start: the center, or its projection on the box.
    pub objective_start: f64,
    /// From the start to the solution, if that is known.
    pub start_distance: Option<f64>,
    pub optimal_value: Option<f64>,
    /// How far `optimal_value` may be off, beyond rounding.
    pub optimum_precision: f64,
    pub constraints: Option<ConstraintFacts>,
    /// The length and a weighted sum of the center, and the same of the first subgradient, of each
    /// side of any box, and of what the start shows of any constraints.
    pub signature: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ConstraintFacts {
    pub rows: usize,
    pub inequalities: usize,
    pub equalities: usize,
    /// The violation up to which a point is feasible.
    pub feasibility: f64,
    pub start_violation: f64,
}

impl Facts {
    /// The signature of an instance that gives this answer at its start.
    pub fn sign(instance: &Instance, start: &Answer) -> Vec<f64> {
        let mut parts = vec![sum_up(&instance.center), sum_up(&start.subgradient)];
        if let Some(bounds) = &instance.bounds {
            // The arctangent gives an infinite bound a finite mark.
            let marks = |side: &[f64]| side.iter().copied().map(libm::atan).collect::<Vec<_>>();
            parts.extend([bounds.lower(), bounds.upper()].map(|side| sum_up(&marks(side))));
        }
        if let Some(linear) = &instance.constraints.linear {
            let (starts, columns, entries) = linear.compressed();
            let pattern: Vec<_> = starts.iter().chain(columns).map(|&index| index as f64).collect();
            let numbers = entries.iter().chain(linear.lower()).chain(linear.upper());
            parts.extend([sum_up(&pattern), sum_up(&magnitudes(numbers))]);
        }
        if !start.constraints.is_empty() {
            parts.push(sum_up(&magnitudes(start.constraints.iter().chain(&start.jacobian))));
        }
        parts.into_flattened()
    }

    /// Whether the two look the same from the center, but for the last digits. Those can differ
    /// between machines, and between builds of a family.
    pub fn is_same_instance(&self, other: &Self) -> bool {
        let near =
            |a: f64, b: f64, size: f64| a == b || (a - b).abs() <= 1e-9 * size.abs().max(a.abs());
        let both_near = |a: Option<f64>, b: Option<f64>, size| {
            a.zip(b).map_or(a == b, |(a, b)| near(a, b, size))
        };
        let counts = |it: &Self| it.constraints.map(|it| (it.rows, it.inequalities, it.equalities));
        let mut signatures = self.signature.as_chunks().0.iter().zip(other.signature.as_chunks().0);
        (self.dimension, self.convex, counts(self))
            == (other.dimension, other.convex, counts(other))
            && self.signature.len() == other.signature.len()
            && near(self.prox_parameter, other.prox_parameter, 0.0)
            && near(self.objective_start, other.objective_start, 0.0)
            && both_near(self.start_distance, other.start_distance, 0.0)
            && both_near(self.optimal_value, other.optimal_value, self.objective_start)
            && signatures.all(|(&[length, mix], &[other_length, other_mix])| {
                near(length, other_length, 0.0) && near(mix, other_mix, length)
            })
    }
}

fn sum_up(vector: &[f64]) -> [f64; 2] {
    let mix = (1..).zip(vector).map(|(i, entry)| entry / f64::from(i).sqrt()).sum();
    [norm(vector), mix].map(|part| if part.is_finite() { part } else { 0.0 })
}

/// On a log scale, so that a constraint in large units hides no change in another.
fn magnitudes<'a>(numbers: impl Iterator<Item = &'a f64>) -> Vec<f64> {
    numbers.map(|number| libm::asinh(number.clamp(-1e100, 1e100))).collect()
}

/// How far F may stray from a claimed optimum before the claim is false.
pub fn optimum_slack(optimal_value: f64, precision: f64, objective_start: f64) -> f64 {
    const ROUNDING: f64 = 1e-12;
    precision + ROUNDING * optimal_value.abs().max(objective_start.abs())
}

/// How far below min F a point may lie by missing the constraints by so much: their multipliers
/// times the violation, of which rounding hides a little.
pub fn violation_slack(optimal_value: f64, violation: f64) -> f64 {
    const SUM_OF_MULTIPLIERS: f64 = 1e7;
    SUM_OF_MULTIPLIERS * (1.0 + optimal_value.abs()) * (violation + 16.0 * f64::EPSILON)
}
