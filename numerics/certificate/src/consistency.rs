//! The test of convexity alone, for a method that proves its bounds without cuts.

use crate::cut::Cut;
use crate::rounding::Rounding;

/// Compares each answer of a convex f with the one before, and learns how precise they are.
pub struct Consistency {
    rounding: Rounding,
    latest: Option<Cut>,
}

impl Consistency {
    /// Before any answer.
    pub fn new(dimension: usize) -> Self {
        Self { rounding: Rounding::new(dimension, 0.0), latest: None }
    }

    /// One that is not finite is passed over.
    pub fn add(&mut self, x: &[f64], f: f64, subgradient: &[f64]) {
        let Some(answer) = Cut::new(x, f, subgradient, None) else { return };
        self.rounding.see(&answer);
        if let Some(earlier) = &self.latest {
            self.rounding.compare(earlier, &answer, 0.0);
        }
        self.latest = Some(answer);
    }

    /// Whether a cut has passed above f by more than rounding explains.
    pub fn is_refuted(&self) -> bool {
        self.rounding.is_refuted()
    }

    /// Whether f seems to be computed in floats.
    pub fn is_single(&self) -> bool {
        self.rounding.is_single()
    }

    /// How far a value near the latest may be off.
    pub fn value_error(&self) -> f64 {
        self.latest.as_ref().map_or(f64::INFINITY, |cut| self.rounding.value_error(cut.size))
    }
}
