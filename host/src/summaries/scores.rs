//! The scores of one run. All come from the ledger, and none from the solver.

use super::{InstanceResults, Scored};
use crate::record::{Facts, Improvement, SOLVED_WITHIN, Status, digits, rounding};

const MOST_ANYTIME_DIGITS: f64 = 8.0;

impl InstanceResults {
    /// Whether it was built, and came without an optimal value.
    pub fn lacks_optimum(&self) -> bool {
        self.facts.as_ref().is_some_and(|facts| facts.optimal_value.is_none())
    }

    /// The optimal decrease or, where that is unknown, the greatest that any solver reached.
    /// `None` if it is unknown and no solver lowered F.
    pub fn reference_decrease(&self) -> Option<f64> {
        let facts = self.facts.as_ref()?;
        facts.optimal_decrease().or_else(|| Some(facts.objective_start - self.lowest_reached()?))
    }

    /// min F, or what stands in for it.
    pub(super) fn reference_value(&self) -> Option<f64> {
        self.facts.as_ref()?.optimal_value.or_else(|| self.lowest_reached())
    }

    /// `None` unless it is below F at the center by more than rounding or, with constraints, unless
    /// some point was feasible.
    fn lowest_reached(&self) -> Option<f64> {
        let start = self.facts.as_ref()?.objective_start;
        let is_progress = if self.is_constrained() {
            self.lowest.is_finite()
        } else {
            start - self.lowest > rounding(start)
        };
        is_progress.then_some(self.lowest)
    }

    /// Whether min F is unknown, and one solver's own run is all that could stand in for it.
    pub fn has_one_judge(&self) -> bool {
        self.lacks_optimum() && self.judges < 2
    }

    /// Against min F or, where that is unknown, the lowest F that any solver reached.
    pub(super) fn gap(&self, point: Improvement) -> Option<f64> {
        let facts = self.facts.as_ref()?;
        if self.lacks_optimum() {
            facts.gap_to_stand_in(self.lowest_reached()?, point)
        } else {
            facts.relative_gap(point)
        }
    }

    fn gap_digits(&self, point: Improvement) -> Option<f64> {
        self.gap(point).filter(|_| !self.has_one_judge()).map(digits)
    }

    /// Over the calls from 1 to the budget. A run that has ended keeps its last point.
    pub(super) fn mean_gap_digits(&self, trace: &[Improvement]) -> Option<f64> {
        let facts = self.facts.as_ref()?;
        let has_diverged = trace.last().is_some_and(|&best| facts.has_diverged(best));
        let points =
            [facts.center()].into_iter().chain(trace.iter().copied().filter(|_| !has_diverged));
        let (mut sum, mut end) = (0.0, self.budget + 1);
        for point in points.rev() {
            let first = point.call.clamp(1, end);
            sum += (end - first) as f64 * self.gap_digits(point)?.min(MOST_ANYTIME_DIGITS);
            end = first;
        }
        Some(sum / self.budget as f64)
    }
}

impl<'a> Scored<'a> {
    /// The best point, even of a run that diverged. One that was lost before its first call still
    /// has the center.
    pub fn best(self) -> Option<(&'a Facts, Improvement)> {
        let facts =
            self.instance.facts.as_ref().filter(|_| self.outcome.status != Status::Skipped)?;
        Some((facts, self.outcome.best.unwrap_or(facts.center())))
    }

    fn credited(self) -> Option<(&'a Facts, Improvement)> {
        self.best().map(|(facts, best)| (facts, facts.credited(best)))
    }

    pub fn has_diverged(self) -> bool {
        self.best().is_some_and(|(facts, best)| facts.has_diverged(best))
    }

    pub fn objective(self) -> Option<f64> {
        self.credited().map(|(_, point)| point.objective)
    }

    pub fn relative_accuracy(self) -> Option<f64> {
        self.credited().and_then(|(facts, point)| facts.accuracy(point))
    }

    pub fn total_decrease(self) -> Option<f64> {
        self.credited().and_then(|(facts, point)| facts.decrease(point))
    }

    /// `None` without constraints.
    pub fn is_feasible(self) -> Option<bool> {
        let (facts, best) = self.best()?;
        facts.is_constrained().then(|| facts.is_feasible(best))
    }

    /// `None` for a run that diverged or is infeasible, which reaches no tolerance.
    pub fn value_error(self) -> Option<f64> {
        let (facts, best) = self.best().filter(|_| !self.has_diverged())?;
        facts.value_error(best).filter(|_| facts.is_feasible(best))
    }

    /// `None` if it had no target, or missed it.
    pub fn calls_to_target(self) -> Option<usize> {
        let (facts, best) = self.best()?;
        self.instance.target()?.is_met(facts, best).then_some(best.call)
    }

    pub fn is_solved(self) -> bool {
        self.value_error().is_some_and(|error| error <= SOLVED_WITHIN)
    }

    /// The part of the reference decrease that it reached; all of it, if the center is optimal.
    /// With constraints, what its gap leaves of 1.
    pub fn share(self) -> Option<f64> {
        if self.instance.is_constrained() {
            return Some(1.0 - self.instance.gap(self.credited()?.1)?);
        }
        let (decrease, reference) = (self.total_decrease()?, self.instance.reference_decrease()?);
        Some(if reference > 0.0 {
            (decrease / reference).clamp(0.0, 1.0)
        } else {
            f64::from(!self.has_diverged())
        })
    }

    pub fn gap_digits(self) -> Option<f64> {
        self.instance.gap_digits(self.credited()?.1)
    }

    pub fn anytime_digits(self) -> Option<f64> {
        self.best().and(self.instance.anytime_digits[self.entrant])
    }
}
