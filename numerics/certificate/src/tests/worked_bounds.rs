//! Bounds from a few answers, whose exact values are known.

use proxhost_plugin_api::{Bounds, Task};

use super::{assert_just_below, assert_near, convex, draws};
use crate::{Certificate, Unproved};

/// At x = `sign (1, 2)`, F is 50 and its gradient is `sign (9, 12)`. R is 5 and mu is 3.
fn one_answer(sign: f64, bounds: Option<&Bounds>, accuracy: f64) -> Certificate {
    let center = [sign * 3.0, -sign];
    let mut task = Task::new(&center, 5.0, 0);
    task.bounds = bounds;
    let mut certificate = Certificate::new(&task, 2.0, accuracy);
    certificate.add(&[sign, sign * 2.0], 17.5, &[sign * 19.0, sign * -3.0], Some(0));
    certificate
}

#[test]
fn one_answer_gives_the_minimum_of_its_own_parabola() {
    let mut certificate = one_answer(1.0, None, 0.0);
    assert_eq!(certificate.known_lower_bound(), Err(Unproved::Open));
    assert_just_below(certificate.lower_bound().unwrap(), 50.0 - 225.0 / 6.0);
    assert_just_below(5.0, certificate.error_bound(&[1.0, 2.0]).unwrap());
    assert_just_below(5.0 + 13.0, certificate.error_bound(&[6.0, 14.0]).unwrap());
    // The parabola is 50 - 42 + 12 there.
    assert_just_below(30.0, certificate.most_gain(&[-1.0, 0.0]));
}

#[test]
fn a_stated_accuracy_widens_both_bounds() {
    let mut certificate = one_answer(1.0, None, 54.0);
    assert_just_below(certificate.lower_bound().unwrap(), 12.5 - 54.0);
    // a = 2.5, and e / mu = 2 * 54 / 3.
    assert_just_below(2.5 + 6.5, certificate.error_bound(&[1.0, 2.0]).unwrap());
    assert_just_below(108.0, certificate.resolution());
    assert_just_below(54.0, certificate.most_gain(&[1.0, 2.0]));
}

#[test]
fn a_box_holds_back_what_would_leave_it_on_either_side() {
    let sides = [(1.0, [0.75, -9.0], [9.0, 9.0]), (-1.0, [-9.0, -9.0], [-0.75, 9.0])];
    for (sign, lower, upper) in sides {
        let bounds = Bounds::new(lower.to_vec(), upper.to_vec()).unwrap();
        let mut certificate = one_answer(sign, Some(&bounds), 0.0);
        let fall = 0.25 * (9.0 - 1.5 * 0.25) + 144.0 / 6.0;
        assert_just_below(certificate.lower_bound().unwrap(), 50.0 - fall);
        // A slope of 0.75 is left, and the other 8.25 over the room of 0.25 go to e.
        let a = (0.75_f64 * 0.75 + 144.0).sqrt() / 6.0;
        let radius = a + (a * a + 8.25 * 0.25 / 3.0).sqrt();
        assert_just_below(radius, certificate.error_bound(&[sign, sign * 2.0]).unwrap());
    }
}

#[test]
fn without_curvature_the_slopes_must_cancel_or_meet_a_box() {
    // max(3x - 1, -7x + 4) is least at 0.5.
    let mut certificate = convex(&[0.0], 0.0);
    certificate.add(&[2.0], 5.0, &[3.0], Some(0));
    assert_eq!(certificate.lower_bound(), Err(Unproved::Open));
    certificate.add(&[-1.0], 11.0, &[-7.0], Some(1));
    assert_just_below(certificate.lower_bound().unwrap(), 0.5);
    assert_near(&certificate.weights(3).unwrap(), &[0.7, 0.3, 0.0], 1e-12);
    assert_eq!(certificate.error_bound(&[2.0]), Err(Unproved::Flat));

    // A slope is no nearer to cancelling for being small, or for being beside a large one.
    let mut certificate = convex(&[0.0; 2], 0.0);
    certificate.add(&[1.0, 0.0], 1e6, &[1e6, 1e-30], None);
    certificate.add(&[-1.0, 0.0], 1e6, &[-1e6, 1e-30], None);
    assert_eq!(certificate.lower_bound(), Err(Unproved::Open));

    let bounds = Bounds::new(vec![-2.0, -5.0], vec![9.0, 7.0]).unwrap();
    let mut task = Task::new(&[0.0; 2], 0.0, 0);
    task.bounds = Some(&bounds);
    let mut certificate = Certificate::new(&task, 0.0, 0.0);
    certificate.add(&[1.0, 2.0], 6.0, &[3.0, -4.0], None);
    certificate.add(&[-3.0, 2.0], -100.0, &[0.0, 0.0], None);
    assert_just_below(certificate.lower_bound().unwrap(), 6.0 - 9.0 - 20.0);
}

#[test]
fn the_slopes_of_floats_never_cancel() {
    let slope = f64::from(0.3_f32);
    let mut certificate = convex(&[0.0], 0.0);
    certificate.add(&[1.0], slope, &[slope], None);
    certificate.add(&[-1.0], slope, &[-slope], None);
    assert_eq!(certificate.lower_bound(), Err(Unproved::Open));
}

#[test]
fn the_bounds_of_a_float_hold_for_the_worst_f_that_it_may_stand_for() {
    let (slope, error) = (f64::from(30.3_f32), 17.0 * f64::from(f32::EPSILON));
    for sign in [1.0, -1.0] {
        let mut certificate = convex(&[0.0], 3.0);
        certificate.add(&[0.0], 0.0, &[sign * slope], None);
        let steepest = slope * (1.0 + error);
        assert_just_below(certificate.lower_bound().unwrap(), -steepest * steepest / 6.0);
        assert_just_below(steepest / 3.0, certificate.error_bound(&[0.0]).unwrap());
    }
    // At a stationary point all that is left is the error of the value, and of the argument.
    let mut certificate = Certificate::new(&Task::new(&[700.0], 5.0, 0), 2.0, 0.0);
    certificate.add(&[700.0], slope, &[0.0], None);
    let of_value = (2.0 * certificate.rounding.value_error(slope) / 3.0).sqrt();
    let of_argument = error * 700.0 * (1.0 + 5.0 / 3.0);
    assert_just_below(of_value + of_argument, certificate.error_bound(&[700.0]).unwrap());
}

#[test]
fn a_concave_f_refutes_every_rho_below_its_own() {
    let of_rho = |rho| {
        let mut certificate = Certificate::new(&Task::new(&[1.0], 9.0, 0), rho, 0.0);
        for x in [1.0, 4.0] {
            certificate.add(&[x], -1.5 * x * x, &[-3.0 * x], None);
        }
        certificate
    };
    assert_just_below(of_rho(3.0).lower_bound().unwrap(), -2.25);
    assert_eq!(of_rho(2.999).lower_bound(), Err(Unproved::Refuted));
    assert_eq!(of_rho(2.999).error_bound(&[1.0]), Err(Unproved::Refuted));
}

#[test]
fn a_local_certificate_puts_a_cut_as_far_below_f_as_it_was_above() {
    let mut certificate = convex(&[0.0], 0.0).local();
    certificate.add(&[0.0], 0.0, &[1.0], None);
    // This is 3 - x, and counts as -3 - x.
    certificate.add(&[-2.0], 5.0, &[-1.0], None);
    assert_just_below(certificate.lower_bound().unwrap(), -1.5);
    assert_just_below(1.0, certificate.most_gain(&[-2.0]));
}

#[test]
fn answers_that_are_not_finite_or_too_large_prove_nothing() {
    let mut certificate = convex(&[0.0], 1.0);
    let answers = [[0.0, f64::NAN, 1.0], [0.0, 1e290, 1.0], [0.0, 1.0, 1e150], [1e200, 0.0, 0.0]];
    answers.iter().for_each(|&[x, f, g]| certificate.add(&[x], f, &[g], Some(0)));
    assert_eq!(certificate.lower_bound(), Err(Unproved::Overflow));
    assert_eq!(certificate.error_bound(&[0.0]), Err(Unproved::Overflow));
    assert_eq!((certificate.weights(1), certificate.wanted_points()), (None, vec![]));
}

#[test]
fn with_a_positive_rho_the_wanted_points_tighten_the_bound_at_a_kink() {
    let of_rho = |rho| {
        let mut certificate = Certificate::new(&Task::new(&[3.1], 5.0, 0), rho, 0.0);
        certificate.add(&[3.0], 0.0, &[2.0], None);
        certificate.add(&[2.5], 1.0, &[-2.0], None);
        certificate
    };
    assert!(of_rho(0.0).wanted_points().is_empty() && of_rho(5.0).wanted_points().is_empty());
    let mut certificate = of_rho(2.0);
    assert!(certificate.error_bound(&[3.0]).unwrap() > 0.1);
    let [wanted] = &certificate.wanted_points()[..] else { panic!("one point") };
    assert_near(wanted, &[3.0 - 1e-7 * (0.1 + 2.0 / 5.0)], 1e-14);
    certificate.add(wanted, 2.0 * (3.0 - wanted[0]), &[-2.0], None);
    assert!(certificate.error_bound(&[3.0]).unwrap() < 1e-6);
    assert!(certificate.wanted_points().is_empty());
}

#[test]
fn a_box_that_is_out_of_reach_changes_nothing() {
    let bounds = Bounds::new(vec![-4.0, -3.0], vec![9.0; 2]).unwrap();
    let mut certificate = one_answer(1.0, Some(&bounds), 0.0);
    assert_just_below(certificate.lower_bound().unwrap(), 12.5);
    assert_just_below(5.0, certificate.error_bound(&[1.0, 2.0]).unwrap());
}

#[test]
fn the_bounds_of_a_zero_f_survive_their_own_rounding() {
    // Its minimiser is the center, and its minimum 0. Whole numbers have exact squares in `i128`.
    let mut draw = draws(4);
    for _ in 0..50 {
        let far = [(); 2].map(|_| (1e15 * draw()).round());
        let squared_distance = far.iter().map(|&it| (it as i128).pow(2)).sum();
        for (center, x) in [([0.0; 2], far), (far, [0.0; 2])] {
            let mut certificate = convex(&center, 0.3);
            certificate.add(&[0.0; 2], 0.0, &[0.0; 2], None);
            let bound = (8.0 * certificate.error_bound(&x).unwrap()) as i128;
            assert!(bound * bound / 64 >= squared_distance);
            assert!(certificate.lower_bound().unwrap() <= 0.0);
        }
    }
}

#[test]
fn answers_refute_each_other_although_each_agrees_with_the_lowest() {
    let mut certificate = convex(&[0.0], 0.0);
    for [x, f, g] in [[0.0, 0.0, 0.0], [1.0, 1.0, 5.0], [-1.0, 1.0, -2.0], [2.0, 4.0, 3.0]] {
        certificate.add(&[x], f, &[g], None);
    }
    assert_eq!(certificate.lower_bound(), Err(Unproved::Refuted));
}
