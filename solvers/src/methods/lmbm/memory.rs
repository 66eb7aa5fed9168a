//! H as a few pairs, read as a BFGS matrix after a serious step and as SR1 after a null step.

use proxhost_vector::axpy;

use super::pairs::{Pair, bfgs_times};
use super::sr1::Sr1;
use crate::shared::variable_metric::{Metric, Secant};

/// The most by which SR1's diagonal exceeds BFGS's.
const MAX_LEAD: f64 = 1e5;

pub struct LimitedMemory {
    /// From old to new.
    pairs: Vec<Pair>,
    capacity: usize,
    /// Follows the newest pair, so a step across a kink makes it tiny.
    bfgs_diagonal: f64,
    /// Stays large, since SR1 only shrinks H. It is what lengthens the steps again after a kink.
    sr1_diagonal: f64,
    /// H, during a run of null steps.
    sr1: Option<Sr1>,
    /// The multiple of the identity that was added since the last update.
    shift: f64,
}

impl LimitedMemory {
    pub fn new(capacity: usize, diagonal: f64) -> Self {
        let (bfgs_diagonal, sr1_diagonal) = (diagonal, diagonal);
        Self { pairs: Vec::new(), capacity, bfgs_diagonal, sr1_diagonal, sr1: None, shift: 0.0 }
    }

    fn forget_surplus(&mut self) {
        self.pairs.drain(..self.pairs.len().saturating_sub(self.capacity));
    }
}

impl Metric for LimitedMemory {
    fn times(&self, v: &[f64]) -> Vec<f64> {
        let mut image = match &self.sr1 {
            Some(sr1) => sr1.times(&self.pairs, v),
            None => bfgs_times(&self.pairs, self.bfgs_diagonal, v),
        };
        axpy(self.shift, v, &mut image);
        image
    }

    fn reset(&mut self, diagonal: f64) {
        *self = Self::new(self.capacity, diagonal);
    }

    fn shift(&mut self, amount: f64) {
        self.shift += amount;
    }

    fn after_serious(&mut self, secant: Secant, _: Option<f64>) -> bool {
        if secant.curves_upward() {
            self.pairs.push(Pair::new(secant, &self.pairs));
            self.forget_surplus();
        }
        if let Some(flatness) = self.pairs.last().map(Pair::flatness) {
            self.bfgs_diagonal = flatness;
            self.sr1_diagonal = self.sr1_diagonal.min(MAX_LEAD * flatness).max(flatness);
        }
        (self.sr1, self.shift) = (None, 0.0);
        true
    }

    fn after_null(&mut self, secant: Secant, r: Option<&[f64]>, p: &[f64]) -> bool {
        if r.is_some() {
            self.pairs.push(Pair::new(secant, &self.pairs));
        } else if self.sr1.is_some() {
            return false;
        }
        let kept = &self.pairs[self.pairs.len().saturating_sub(self.capacity)..];
        let next = Sr1::new(kept, self.sr1_diagonal);
        // Losing the oldest pair can raise p'Hp, and then null steps might never end.
        if let Some(sr1) = self.sr1.as_ref().filter(|_| kept.len() < self.pairs.len())
            && next.reduction(kept, p) < sr1.reduction(&self.pairs, p)
        {
            self.pairs.pop();
            return false;
        }
        self.forget_surplus();
        (self.sr1, self.shift) = (Some(next), 0.0);
        true
    }
}
