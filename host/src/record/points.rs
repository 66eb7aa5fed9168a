//! The scores of one point. Reports rest on them, and so does a run's target.

use super::{Facts, Improvement, violation_slack};

const MAX_DIGITS: f64 = 16.0;
pub const LEAST_GAP: f64 = 1e-16;
/// Of a gap to a value that is not known to be min F.
const LEAST_UNSURE_GAP: f64 = 1e-8;
pub const SOLVED_WITHIN: f64 = 1e-4;
/// A family marks its optimal value as local with a precision that allows any lower F.
const LOCAL_PRECISION: f64 = 1e300;

impl Facts {
    /// Whether the solution is known, and is not the center.
    pub fn has_accuracy(&self) -> bool {
        self.start_distance.is_some_and(|distance| distance > 0.0)
    }

    pub fn optimal_decrease(&self) -> Option<f64> {
        Some(self.objective_start - self.optimal_value?)
    }

    pub fn center(&self) -> Improvement {
        let violation = self.constraints.map_or(0.0, |it| it.start_violation);
        Improvement {
            call: 0,
            objective: self.objective_start,
            distance: self.start_distance,
            violation,
        }
    }

    pub fn is_constrained(&self) -> bool {
        self.constraints.is_some()
    }

    pub fn is_feasible(&self, point: Improvement) -> bool {
        self.constraints.is_none_or(|it| point.violation <= it.feasibility)
    }

    /// `None` without constraints.
    pub fn violation(&self, point: Improvement) -> Option<f64> {
        self.constraints.map(|_| point.violation)
    }

    /// An infeasible point has no digits, and a feasible one never has fewer than that.
    pub fn accuracy(&self, point: Improvement) -> Option<f64> {
        let ratio = point.distance? / self.start_distance.filter(|_| self.has_accuracy())?;
        let worst = if self.is_constrained() { 1.0 } else { f64::MAX };
        let ratio = if self.is_feasible(point) { ratio.min(worst) } else { worst };
        Some(digits(ratio).min(MAX_DIGITS))
    }

    /// `None` if the point is infeasible.
    pub fn decrease(&self, point: Improvement) -> Option<f64> {
        self.is_feasible(point).then_some(self.objective_start - point.objective)
    }

    /// `F - min F`, on the scale by which a point counts as solved.
    pub fn value_error(&self, point: Improvement) -> Option<f64> {
        Some(self.error_over(self.optimal_value?, point))
    }

    /// The same, with `least` for min F. That of an infeasible point is infinite.
    pub fn error_over(&self, least: f64, point: Improvement) -> f64 {
        let objective = if self.is_feasible(point) { point.objective } else { f64::INFINITY };
        (objective - least) / (1.0 + least.abs())
    }

    /// F at a feasible point, plus all that it may have gained by its violation.
    pub fn objective_at_no_violation(&self, point: Improvement) -> Option<f64> {
        let optimum = self.optimal_value.filter(|_| self.is_constrained());
        let gain = optimum.map_or(0.0, |optimum| violation_slack(optimum, point.violation));
        self.is_feasible(point).then_some(point.objective + gain)
    }

    /// Whether the point lies too far below a local optimal value to be that minimum.
    pub fn has_diverged(&self, point: Improvement) -> bool {
        let objective = self.objective_at_no_violation(point).filter(|_| self.is_optimum_local());
        let error =
            objective.and_then(|it| self.value_error(Improvement { objective: it, ..point }));
        error.is_some_and(|error| error < -SOLVED_WITHIN)
    }

    /// The point that is scored in its place: to diverge is to make no progress, at best.
    pub fn credited(&self, point: Improvement) -> Improvement {
        if !self.has_diverged(point) {
            return point;
        }
        let distance = point.distance.zip(self.start_distance).map(|(own, start)| own.max(start));
        Improvement { distance, ..self.center() }
    }

    /// The part of the optimal decrease that remains, as far as that can be known. `None` unless
    /// min F is known, and is below F at the start. With constraints F at the start is no yardstick,
    /// so the gap is the [value error](Self::value_error).
    pub fn relative_gap(&self, point: Improvement) -> Option<f64> {
        let optimum = self.optimal_value?;
        let gap = point.objective - optimum;
        if self.is_constrained() {
            let precision = if self.is_optimum_local() { 0.0 } else { self.optimum_precision };
            let objective = point.objective.max(optimum + precision);
            Some(self.constrained_gap(optimum, Improvement { objective, ..point }))
        } else if self.is_optimum_local() {
            // Its true precision is not stated, and a point below it is no nearer to it.
            Some(self.part_left(gap.abs(), optimum)?.max(LEAST_UNSURE_GAP))
        } else {
            Some(self.part_left(gap.max(self.optimum_precision), optimum)?.max(LEAST_GAP))
        }
    }

    /// The same, where the `lowest` F that any solver reached stands in for min F.
    pub fn gap_to_stand_in(&self, lowest: f64, point: Improvement) -> Option<f64> {
        let gap = if self.is_constrained() {
            self.constrained_gap(lowest, point)
        } else {
            self.part_left(point.objective - lowest, lowest)?
        };
        Some(gap.max(LEAST_UNSURE_GAP))
    }

    /// A feasible point may gain about its violation, so a smaller gap says nothing.
    fn constrained_gap(&self, least: f64, point: Improvement) -> f64 {
        let feasibility = self.constraints.map_or(0.0, |it| it.feasibility);
        self.error_over(least, point).max(feasibility).clamp(LEAST_GAP, 1.0)
    }

    /// `gap` as a part of the way from F at the start down to `least`.
    fn part_left(&self, gap: f64, least: f64) -> Option<f64> {
        let whole = self.objective_start - least;
        (whole > 0.0).then(|| (gap.max(rounding(least)) / whole).min(1.0))
    }

    fn is_optimum_local(&self) -> bool {
        self.optimum_precision >= LOCAL_PRECISION
    }
}

pub fn digits(ratio: f64) -> f64 {
    // Subtracting from zero gives 0 for no progress, where negating would give -0.
    0.0 - libm::log10(ratio)
}

/// The least difference from a value of F that means anything.
pub fn rounding(objective: f64) -> f64 {
    8.0 * f64::EPSILON * objective.abs()
}
