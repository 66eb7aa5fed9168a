//! What the answers show of their own precision.

use crate::Consistency;
use crate::cut::Cut;
use crate::rounding::Rounding;

const THIRD: f64 = 1.0 / 3.0;
const FLOAT_THIRD: f64 = THIRD as f32 as f64;

/// After answers `[x, f, g]` in one variable, where a value is right to 17 roundings.
fn after(answers: &[[f64; 3]]) -> Consistency {
    let mut consistency = Consistency::new(1);
    answers.iter().for_each(|&[x, f, g]| consistency.add(&[x], f, &[g]));
    consistency
}

fn answer(x: f64, f: f64, g: f64) -> Cut {
    Cut::new(&[x], f, &[g], None).unwrap()
}

#[track_caller]
fn assert_about(found: f64, expected: f64) {
    assert!((found / expected - 1.0).abs() < 1e-3, "{found:e} is not about {expected:e}");
}

#[test]
fn a_value_is_right_to_16_roundings_of_its_terms_and_the_root_of_n_more() {
    let mut consistency = Consistency::new(9);
    assert_eq!(consistency.value_error(), f64::INFINITY);
    consistency.add(&[2.0; 9], -5.0, &[-3.0; 9]);
    assert_eq!(consistency.value_error(), 19.0 * f64::EPSILON * (5.0 + 54.0));
    assert!(after(&[[0.0; 3]]).value_error() > 0.0);
}

#[test]
fn floats_are_told_from_doubles_and_from_round_numbers() {
    let is_single = |answers: &[[f64; 3]]| after(answers).is_single();
    assert!(is_single(&[[0.0, FLOAT_THIRD, 1.0]]));
    assert!(is_single(&[[0.0, 1.0, FLOAT_THIRD]]));
    assert!(!is_single(&[[0.0, 1.0, THIRD]]));
    assert!(!is_single(&[[0.0, FLOAT_THIRD, 0.0], [0.0, THIRD, 0.0]]));
    assert!(!is_single(&[[0.0, THIRD, 0.0], [0.0, FLOAT_THIRD, 0.0]]));
    assert!(!is_single(&[[3.0, 65535.0, 0.75]; 5]));
    assert!(is_single(&[[3.0, 65537.0, 0.75]]));
    // Short values say little, until there are many at points that are not round.
    assert!(!is_single(&[[THIRD, 255.0, 1.0]; 2]));
    assert!(is_single(&[[THIRD, 255.0, 1.0]; 3]));
    // The value's last digit is worth 2^-25.
    let error = 17.0 * (FLOAT_THIRD + 0.25) * f64::from(f32::EPSILON);
    assert_about(after(&[[0.0, FLOAT_THIRD, 1.0]]).value_error(), error);
}

#[test]
fn values_that_are_left_by_cancellation_are_no_finer_than_their_last_digit() {
    // Doubles near 1e6 are 2^-33 apart.
    let value = 1e6 + THIRD - 1e6;
    assert_about(after(&[[0.0, value, 0.0]]).value_error(), 17.0 / 8_589_934_592.0);
    assert!(after(&[[0.0, 0.0, FLOAT_THIRD]]).value_error() < 1e-300);
}

#[test]
fn a_constraint_that_binds_is_not_taken_for_a_float() {
    let is_single = |mut rounding: Rounding, value: f64| {
        rounding.see(&answer(1e3, value * FLOAT_THIRD, THIRD));
        rounding.is_single()
    };
    let (of_f, tiny) = (Rounding::new(1, 0.5), 1.0 / 4_194_304.0);
    assert!(is_single(of_f.clone(), tiny) && is_single(of_f.of_constraint(), 1.0));
    assert!(!is_single(of_f.of_constraint(), tiny));
    assert_about(of_f.of_constraint().value_error(3.0), 51.0 * f64::EPSILON);
}

#[test]
fn a_cut_a_little_above_f_widens_the_allowance_and_one_far_above_refutes() {
    let dipped = |dip: f64| after(&[[1.0, 3.0, 2.0], [4.0, 9.0 - dip, 2.0]]);
    // Here it is the later cut that passes above the earlier value.
    assert!(after(&[[1.0, 3.0, 2.0], [-2.0, -3.0, 4.0]]).is_refuted());
    assert!(!dipped(0.0).is_refuted());
    // The terms are 11 of the cut, 17 of the answer and 5 of the first.
    assert_about(dipped(1e-9).value_error(), 8.0 * 1e-9 / 33.0 * (17.0 + 5.0));
    assert!(!dipped(32e-9).is_refuted() && dipped(34e-9).is_refuted());

    let of_floats = |dip| after(&[[0.0, FLOAT_THIRD, 0.0], [1.0, FLOAT_THIRD - dip, 0.0]]);
    assert!(!of_floats(1.0 / 16384.0).is_refuted() && of_floats(1.0 / 8192.0).is_refuted());
}

#[test]
fn an_excess_puts_the_slopes_in_doubt_too() {
    let (first, second) = (answer(1.0, 3.0, 2.0), answer(4.0, 9.0 - 1e-9, 2.0));
    let mut rounding = Rounding::new(1, 0.0);
    assert_eq!(rounding.slope_error(), 17.0 * f64::EPSILON);
    rounding.compare(&first, &second, 0.0);
    assert_about(rounding.slope_error(), 8.0 * 1e-9 / 28.0);
}

#[test]
fn a_stated_accuracy_excuses_twice_itself_and_the_rest_lowers_the_cut() {
    let measure = |mut rounding: Rounding, value: f64| {
        let measured = rounding.measure(&answer(1.0, 3.0, 0.0), &answer(4.0, value, 0.0), 0.0);
        (measured, rounding.is_refuted())
    };
    let inexact = Rounding::new(1, 0.25);
    let ((error, downshift), is_refuted) = measure(inexact.clone(), 2.5);
    assert_about(error, -0.25);
    assert_eq!((downshift, is_refuted), (0.0, false));
    assert!(!measure(inexact.clone(), 2.5 - 1e-10).1 && measure(inexact.clone(), 2.4).1);

    let ((error, downshift), is_refuted) = measure(inexact.forgiving(), 1.0);
    assert_about(error, -2.0 + 3.0 + 0.25);
    assert_eq!((downshift, is_refuted), (3.0, false));
}
