//! How far the oracle's answers may be off.
//!
//! A value is taken to be right to `16 + sqrt(N)` roundings of its terms, `|f| + sum |g_i x_i|`, and
//! a subgradient to as many of its length. The answers can show that f is coarser than that, in
//! three ways: every value fits a float, every value is a multiple of a power of two because large
//! terms have cancelled, or a cut passes a little above f.

use proxhost_vector::dot;

use crate::cut::{Cut, View};

/// Numbers with no more binary digits than this are round ones, such as people choose.
const ROUND_DIGITS: u32 = 16;
/// A cut above f by this share of the terms is beyond rounding, in each precision.
const GROSS_DOUBLE: f64 = 1e-9;
const GROSS_SINGLE: f64 = 1e-4;
/// The worst error may be this many times the worst that has shown.
const UNSEEN: f64 = 8.0;

#[derive(Clone, Debug)]
pub struct Rounding {
    roundings: f64,
    /// What the caller has said that each value and cut may be off by, besides.
    accuracy: f64,
    /// Whether a cut above f only shows that f is not convex so far away.
    is_forgiving: bool,
    is_of_constraint: bool,
    /// The size of the first answer's terms. Terms so large may cancel in any later one.
    first_size: Option<f64>,
    fits_float: bool,
    /// The largest power of two that divides every value.
    grain: f64,
    /// The digits of answers that were not bound to be round. A few say nothing of the precision.
    evidence: u32,
    /// The most that a cut has passed above f beyond the allowance, as a share of the terms.
    excess: f64,
}

impl Rounding {
    pub fn new(dimension: usize, accuracy: f64) -> Self {
        Self {
            roundings: 16.0 + (dimension as f64).sqrt(),
            accuracy,
            is_forgiving: false,
            is_of_constraint: false,
            first_size: None,
            fits_float: true,
            grain: f64::INFINITY,
            evidence: 0,
            excess: 0.0,
        }
    }

    pub fn forgiving(self) -> Self {
        Self { is_forgiving: true, ..self }
    }

    /// Before any answer of a constraint, to which the caller's accuracy does not apply.
    pub fn of_constraint(&self) -> Self {
        let Self { roundings, is_forgiving, .. } = *self;
        Self { roundings, is_forgiving, is_of_constraint: true, ..Self::new(0, 0.0) }
    }

    pub fn see(&mut self, answer: &Cut) {
        self.first_size.get_or_insert(answer.size);
        let (digits, unit) = binary_digits(answer.value);
        self.fits_float &= fits_float(&answer.value);
        self.grain = self.grain.min(unit);
        if self.has_evidence() {
            return;
        }
        // Where a constraint binds, its terms cancel and leave so few digits that they fit a float.
        let binds = self.is_of_constraint && answer.value.abs() < 1e-8 * answer.size;
        if !binds && (is_long(&answer.value) || is_long(&dot(&answer.slope, &answer.x))) {
            self.evidence += digits;
        }
        if answer.slope.iter().all(fits_float) && answer.slope.iter().any(is_long) {
            self.evidence += f32::MANTISSA_DIGITS;
        }
    }

    /// Notes whether either passes above f at the other, and views `cut` from the answer.
    pub fn compare(&mut self, cut: &Cut, answer: &Cut, rho: f64) -> View {
        if cut.touches() {
            self.check(answer, cut, rho);
        }
        self.check(cut, answer, rho)
    }

    /// The most that `cut` may lie below f at the answer, and the downshift that this includes: a cut
    /// that passes too far above f is as little to be trusted as one that far below.
    pub fn measure(&mut self, cut: &Cut, answer: &Cut, rho: f64) -> (f64, f64) {
        let view = self.compare(cut, answer, rho);
        let downshift = 2.0 * (-view.error - 2.0 * self.accuracy).max(0.0);
        (view.error + downshift + view.rounding + self.value_error(view.size), downshift)
    }

    fn check(&mut self, cut: &Cut, answer: &Cut, rho: f64) -> View {
        let view = cut.view(&answer.x, answer.value, rho);
        let above = -view.error - 2.0 * self.accuracy;
        let excess = -view.error - view.rounding - self.usual(view.size) - self.usual(answer.size);
        if excess > 0.0 && !self.is_forgiving {
            let terms = view.size + answer.size + self.first_size.unwrap_or(0.0);
            self.excess = self.excess.max(above / terms);
        }
        view
    }

    pub fn is_refuted(&self) -> bool {
        self.excess > if self.is_single() { GROSS_SINGLE } else { GROSS_DOUBLE }
    }

    pub fn relative(&self) -> f64 {
        self.roundings * if self.is_single() { f32::EPSILON.into() } else { f64::EPSILON }
    }

    pub fn value_error(&self, size: f64) -> f64 {
        self.usual(size) + UNSEEN * self.excess * (size + self.first_size.unwrap_or(0.0))
    }

    pub fn slope_error(&self) -> f64 {
        self.relative() + UNSEEN * self.excess
    }

    fn usual(&self, size: f64) -> f64 {
        let grain = if self.has_evidence() && self.grain.is_finite() { self.grain } else { 0.0 };
        self.relative() * size + self.roundings * grain + self.accuracy + f64::MIN_POSITIVE
    }

    fn has_evidence(&self) -> bool {
        self.evidence > ROUND_DIGITS
    }

    pub fn is_single(&self) -> bool {
        self.fits_float && self.has_evidence()
    }
}

fn fits_float(number: &f64) -> bool {
    f64::from(*number as f32) == *number
}

fn is_long(number: &f64) -> bool {
    binary_digits(*number).0 > ROUND_DIGITS
}

/// How many digits a number has up to its last 1, and the worth of that one.
fn binary_digits(number: f64) -> (u32, f64) {
    if !number.is_normal() {
        return (0, f64::INFINITY);
    }
    let leading = 1 << (f64::MANTISSA_DIGITS - 1);
    let significand = number.to_bits() & (leading - 1) | leading;
    let odd = significand >> significand.trailing_zeros();
    (odd.ilog2() + 1, number.abs() / odd as f64)
}
