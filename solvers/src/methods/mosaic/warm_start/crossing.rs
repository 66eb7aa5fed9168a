//! Where a step has crossed a kink.

use proxhost_bundle::Sample;
use proxhost_vector::{axpy, distance, dot, dot_with_difference, minus};

use super::attempt::{Attempt, Setback};

/// A bracket with less than this share of the first jump in slope holds no kink.
const SMOOTH: f64 = 0.01;

/// Closes in on the lowest point between two samples, for as long as that is a kink. Each trial is
/// where the tangents at the two ends meet.
pub fn find_crossing(
    attempt: &mut Attempt,
    mut from: Sample,
    mut to: Sample,
    resolution: f64,
) -> Result<Vec<f64>, Setback> {
    let way = minus(&to.x, &from.x);
    let rises = |sample: &Sample, attempt: &Attempt| dot(&sample.slope(attempt.oracle), &way) > 0.0;
    let jump = |from: &Sample, to: &Sample| dot_with_difference(&way, &to.gradient, &from.gradient);
    let (least_jump, mut x) = (SMOOTH * jump(&from, &to), to.x.to_vec());
    while rises(&to, attempt) && jump(&from, &to) > least_jump {
        let behind = to.objective_error_at(&from, attempt.oracle).max(0.0);
        let ahead = from.objective_error_at(&to, attempt.oracle).max(f64::MIN_POSITIVE);
        let mut next = from.x.to_vec();
        axpy(behind / (behind + ahead), &minus(&to.x, &from.x), &mut next);
        if distance(&next, &x) <= resolution {
            return Ok(next);
        }
        x.clone_from(&next);
        let sample = attempt.evaluate(next)?;
        let end = if rises(&sample, attempt) { &mut to } else { &mut from };
        *end = sample;
    }
    Ok(x)
}
