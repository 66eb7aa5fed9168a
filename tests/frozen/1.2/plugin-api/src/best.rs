//! Which point is a run's result. The host and `proxhost-solvers` both go by this.

/// F, at a point where f has this value and that is this far from the center.
#[inline]
pub fn objective(f: f64, prox_parameter: f64, squared_distance: f64) -> f64 {
    // With R = 0, a distance that overflows must not turn F into NaN.
    if prox_parameter == 0.0 { f } else { f + 0.5 * prox_parameter * squared_distance }
}

/// Whether a new point becomes the best one, where `lowest` is the least F of those before it.
///
/// It does if its F is finite and no higher, up to rounding. Without that tie, rounding in F would
/// hide any accuracy beyond about eight digits.
#[inline]
pub fn is_best(f: f64, objective: f64, lowest: f64) -> bool {
    let rounding = 4.0 * f64::EPSILON * objective.abs().max(f.abs());
    objective.is_finite() && objective <= lowest + rounding
}

/// What a new point must match to become the best one of a problem that may have constraints. That is
/// the feasible one of lowest F, and until there is one, that of least violation.
#[derive(Clone, Copy, Debug)]
pub struct Incumbent {
    feasibility: f64,
    /// Zero once a point is feasible.
    violation: f64,
    lowest: f64,
}

impl Incumbent {
    /// Before any point. One is feasible up to a violation of `feasibility`.
    pub fn new(feasibility: f64) -> Self {
        Self { feasibility, violation: f64::INFINITY, lowest: f64::INFINITY }
    }

    /// Takes in a point, and says whether it is now the best.
    #[inline]
    pub fn admit(&mut self, f: f64, objective: f64, violation: f64) -> bool {
        let violation = if violation <= self.feasibility { 0.0 } else { violation };
        let lowest = if violation < self.violation { f64::INFINITY } else { self.lowest };
        let wins = violation <= self.violation && is_best(f, objective, lowest);
        if wins {
            (self.violation, self.lowest) = (violation, lowest.min(objective));
        }
        wins
    }

    /// Whether the best point is feasible.
    pub fn is_feasible(&self) -> bool {
        self.violation == 0.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_later_point_wins_a_tie_within_rounding() {
        let wins = |units: f64| is_best(1.0, 1.0 + units * f64::EPSILON, 1.0);
        assert!(wins(0.0) && wins(4.0) && !wins(5.0));
    }

    #[test]
    fn violation_decides_until_a_point_is_feasible_and_then_f_does() {
        let mut incumbent = Incumbent::new(1e-8);
        let points = [(0.0, 2.0), (9.0, 1.0), (-9.0, 1.5), (20.0, 0.0), (5.0, 1e-8), (1.0, 2e-8)];
        let wins = points.map(|(f, violation)| incumbent.admit(f, f, violation));
        assert_eq!(wins, [true, true, false, true, true, false]);
        assert!(!incumbent.admit(6.0, 6.0, 0.0) && incumbent.is_feasible());
    }

    #[test]
    fn a_value_that_is_not_finite_is_never_best() {
        assert!(![f64::NAN, f64::NEG_INFINITY, f64::INFINITY].iter().any(|&f| is_best(f, f, 1.0)));
    }
}
