//! The bounds against exact arithmetic, closed forms and figures worked by hand.

mod aggregates;
mod constraints;
mod cuts;
mod master;
mod optimality;
mod rounding;
mod runs;
mod worked_bounds;

use proxhost_plugin_api::Task;

use crate::Certificate;

/// A fixed sequence that is spread over -1 to 1, with all of a double's digits.
fn draws(seed: usize) -> impl FnMut() -> f64 {
    let mut count = 1000.0 * seed as f64;
    move || {
        count += 1.0;
        (count * count * 0.618_033_988_749_895 % 6.0 - 3.0) / 3.0
    }
}

fn convex(center: &[f64], prox_parameter: f64) -> Certificate {
    Certificate::new(&Task::new(center, prox_parameter, 0), 0.0, 0.0)
}

#[track_caller]
fn assert_just_below(lower: f64, upper: f64) {
    let slack = 1e-11 * upper.abs().max(1.0);
    assert!(lower <= upper && upper - lower < slack, "{lower} is not just below {upper}");
}

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64], tolerance: f64) {
    let is_near = found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(is_near && found.len() == expected.len(), "{found:?} is not {expected:?}");
}
