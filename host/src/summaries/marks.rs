//! By how much one run beats another, once rounding is set aside. Places and wins both go by this.

use super::Scored;
use super::measures::{Definition, POINT_ROUNDING, ROUNDING};
use crate::suite::Measure;

/// A run's score, with the quantity that it was computed from and the rounding in that.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    score: f64,
    source: f64,
    rounding: f64,
}

impl Mark {
    /// A score that no run on the instance has counts as no progress.
    pub fn of(run: Scored, measure: Measure) -> Self {
        Self::known(run, measure).unwrap_or_default()
    }

    /// Fewer are better.
    pub fn of_calls(calls: usize) -> Self {
        Self { score: -(calls as f64), source: calls as f64, rounding: 0.0 }
    }

    fn known(run: Scored, measure: Measure) -> Option<Self> {
        let (start, best) = (run.instance.facts.as_ref()?.objective_start, run.objective()?);
        let Definition { score, source, .. } = measure.definition();
        let score = (score.of)(run)?;
        let (source, rounding) = if run.instance.is_constrained() && measure == Measure::Gap {
            // Two points of one F don't tie if only one of them is feasible.
            (libm::exp10(-score), POINT_ROUNDING)
        } else {
            source(score, start, best)
        };
        Some(Self { score, source, rounding })
    }

    pub fn margin_over(self, other: Self) -> f64 {
        let is_tie = (self.source - other.source).abs() <= self.rounding.max(other.rounding);
        if is_tie { 0.0 } else { self.score - other.score }
    }
}

/// The mean of the margins, which is zero if they cancel but for rounding, and their number.
pub fn net(margins: impl Iterator<Item = f64>) -> Option<(f64, usize)> {
    let (count, sum, size) = margins.fold((0, 0.0, 0.0), |(count, sum, size), margin| {
        (count + 1, sum + margin, size + margin.abs())
    });
    let sum = if f64::abs(sum) <= ROUNDING * size { 0.0 } else { sum };
    (count > 0).then(|| (sum / count as f64, count))
}
