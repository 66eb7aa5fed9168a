//! What the cuts of the parts show of their precision, and of the claim that each is convex.

use crate::cut::{Cut, View};

/// The roundings of its terms to which a part's value is taken to be right.
const ROUNDINGS: f64 = 16.0;
/// A cut above its part by this share of the terms is beyond rounding, in each precision.
const GROSS_DOUBLE: f64 = 1e-9;
const GROSS_SINGLE: f64 = 1e-4;
/// The worst error may be this many times the worst that has shown.
const UNSEEN: f64 = 8.0;

#[derive(Debug)]
pub struct Convexity {
    accuracy: f64,
    /// Whether every value fits a float, and whether one has more digits than people choose.
    fits_float: bool,
    is_long: bool,
    /// The mean size of a part's terms, any of which may cancel within one part.
    typical_size: f64,
    cuts: usize,
    /// The most that a cut has passed above its part, as a share of the terms, and that part.
    excess: (f64, usize),
}

impl Convexity {
    pub fn new(accuracy: f64) -> Self {
        Self {
            accuracy,
            fits_float: true,
            is_long: false,
            typical_size: 0.0,
            cuts: 0,
            excess: (0.0, 0),
        }
    }

    pub fn see(&mut self, cut: &Cut) {
        let single = cut.value as f32;
        self.fits_float &= f64::from(single) == cut.value;
        self.is_long |= single.to_bits() & 0xff != 0;
        self.cuts += 1;
        self.typical_size += (cut.size - self.typical_size) / self.cuts as f64;
    }

    /// Takes in the view of a cut of part `k` from an answer whose terms have this `size`.
    pub fn check(&mut self, k: usize, view: View, size: f64) {
        let (above, terms) = (-view.error - 2.0 * self.accuracy, view.size + size);
        if above > view.rounding + ROUNDINGS * self.precision() * terms {
            let share = above / (terms + self.typical_size);
            self.excess = if share > self.excess.0 { (share, k) } else { self.excess };
        }
    }

    pub fn refuted_part(&self) -> Option<usize> {
        let (share, k) = self.excess;
        (share > if self.is_single() { GROSS_SINGLE } else { GROSS_DOUBLE }).then_some(k)
    }

    pub fn is_single(&self) -> bool {
        self.fits_float && self.is_long
    }

    /// How far a cut with terms of this size may be off, beyond the rounding of doubles.
    pub fn allowance(&self, size: f64) -> f64 {
        self.allowance_share() * size + UNSEEN * self.excess.0 * self.typical_size
    }

    /// The same for a slope, as a share of its terms.
    pub fn allowance_share(&self) -> f64 {
        ROUNDINGS * (self.precision() - f64::EPSILON) + UNSEEN * self.excess.0
    }

    fn precision(&self) -> f64 {
        if self.is_single() { f32::EPSILON.into() } else { f64::EPSILON }
    }
}
