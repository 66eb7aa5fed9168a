//! The bound on the distance to the minimiser of a strongly convex F.
//!
//! An aggregate says `F(x + d) >= F(x) - e + p'd + (mu/2) |d|^2`. At the minimiser, also
//! `F(x) >= F(x + d) + (mu/2) |d|^2`. The sum of the two gives
//!
//! ```text
//! |d| <= a + sqrt(a^2 + e / mu),   where a = |p| / (2 mu)
//! ```

use proxhost_vector::{axpy, distance, is_finite, norm};

use crate::cut::Cut;
use crate::{Certificate, Unproved};

/// The distance of a wanted point, as a share of the problem's own length.
const NEAR: f64 = 1e-7;
/// A point that is only nearly feasible may lie below min F. The true multipliers, which tell by how
/// much, are taken to be at most this many times the aggregate's.
const PRICE: f64 = 4.0;

impl Certificate {
    /// The minimiser is no further than this from `x`. It is tightest at the lowest point.
    pub fn error_bound(&mut self, x: &[f64]) -> Result<f64, Unproved> {
        if self.mu() == 0.0 {
            return Err(Unproved::Flat);
        }
        self.cuts().first().ok_or(Unproved::Overflow)?;
        let weights = self.multipliers(0.0);
        self.objection()?;
        let radius = self.radius(&self.aggregate(&weights));
        let bound = (radius + distance(x, &self.base().x)) * (1.0 + self.base().arithmetic(0));
        if bound.is_finite() { Ok(bound) } else { Err(Unproved::Overflow) }
    }

    /// Points whose answers would tighten the bound. With rho > 0 a remote answer counts for little,
    /// even if f is straight all the way to it. A point much nearer on that way counts in full.
    pub fn wanted_points(&mut self) -> Vec<Vec<f64>> {
        if self.rho == 0.0 || self.mu() == 0.0 || self.cuts().is_empty() {
            return Vec::new();
        }
        let (weights, base) = (self.multipliers(0.0), self.base());
        let near = NEAR * (distance(&base.x, &self.center) + base.steepness / self.prox_parameter);
        let nearer = |(cut, weight): (&Cut, f64)| {
            let away = distance(&cut.x, &base.x);
            (weight * away * away > 4.0 * near * near).then(|| {
                cut.x.iter().zip(&base.x).map(|(to, x)| x + near / away * (to - x)).collect()
            })
        };
        self.cuts().iter().zip(weights).filter_map(nearer).collect()
    }

    /// The bound for the lowest point, from an aggregate that is stated about it.
    fn radius(&self, cut: &Cut) -> f64 {
        let (base, mu) = (self.base(), self.mu());
        let mut slope = self.pull(self.prox_parameter, &base.x);
        let blur = cut.blur * cut.steepness
            + self.slope_error(cut) * cut.steepness
            + base.arithmetic(0) * (norm(&slope) + cut.steepness);
        axpy(1.0, &cut.slope, &mut slope);
        let error = (base.value - cut.value + PRICE * self.gain_by_excess(cut)).max(0.0)
            + self.rounding.value_error(cut.size)
            + self.rounding.value_error(base.size)
            + self.lean_on_bounds(&mut slope);
        if !(is_finite(&slope) && cut.value.is_finite()) {
            return f64::INFINITY;
        }
        let (a, b) = (0.5 * (norm(&slope) + blur) / mu, error.sqrt() / mu.sqrt());
        // f may round its argument, and so answer for a point nearby.
        let slip = self.rounding.relative() * norm(&base.x) * (1.0 + self.prox_parameter / mu);
        a + norm(&[a, b]) + slip
    }

    /// Takes from the slope what the box holds back, and returns what that adds to the error.
    fn lean_on_bounds(&self, slope: &mut [f64]) -> f64 {
        let (mu, mut error) = (self.mu(), 0.0);
        for (i, (slope, &x)) in slope.iter_mut().zip(&self.base().x).enumerate() {
            let room = self.room(x, i)[usize::from(*slope <= 0.0)];
            if slope.abs() > mu * room {
                error += (slope.abs() - mu * room) * room;
                *slope = (mu * room).copysign(*slope);
            }
        }
        error * (1.0 + slope.len() as f64 * f64::EPSILON)
    }
}
