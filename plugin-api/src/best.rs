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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_later_point_wins_a_tie_within_rounding() {
        let wins = |units: f64| is_best(1.0, 1.0 + units * f64::EPSILON, 1.0);
        assert!(wins(0.0) && wins(4.0) && !wins(5.0));
    }

    #[test]
    fn a_value_that_is_not_finite_is_never_best() {
        assert!(![f64::NAN, f64::NEG_INFINITY, f64::INFINITY].iter().any(|&f| is_best(f, f, 1.0)));
    }
}
