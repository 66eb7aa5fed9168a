//! What the method asks of H, which stands for the inverse of F's curvature.

use proxhost_vector::{dot, norm};

/// A step `t d`, over which the subgradient changed by `u`.
pub struct Secant<'a> {
    pub t: f64,
    pub d: &'a [f64],
    pub u: Vec<f64>,
    /// Whether `-d'u - t p'd < 0`, so that even SR1 would leave H positive definite.
    pub is_steep: bool,
}

impl Secant<'_> {
    /// Whether F curved upward by more than rounding, which BFGS needs.
    pub fn curves_upward(&self) -> bool {
        dot(&self.u, self.d) > 1e-12 * norm(&self.u) * norm(self.d)
    }
}

/// A symmetric, positive definite H. Each update says whether it changed H.
pub trait Metric {
    /// `H v`.
    fn times(&self, v: &[f64]) -> Vec<f64>;

    /// `H = diagonal I`.
    fn reset(&mut self, diagonal: f64);

    /// `H += amount I`.
    fn shift(&mut self, amount: f64);

    /// Takes in a serious step. `growth` is the factor by which steps have been too short, if any.
    fn after_serious(&mut self, secant: Secant, growth: Option<f64>) -> bool;

    /// Takes in a null step, after which the aggregate is `p`. `r` is given if the SR1 update
    /// `H -= r r'` is sound.
    fn after_null(&mut self, secant: Secant, r: Option<&[f64]>, p: &[f64]) -> bool;
}
