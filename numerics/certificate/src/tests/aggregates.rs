//! Aggregates that are made elsewhere, and the weights and primal solutions behind a bound.

use proxhost_plugin_api::{Answer, Constraints, Linear, Task};

use super::{assert_just_below, assert_near, convex};
use crate::{Aggregate, Certificate, Unproved};

fn at_origin(value: f64, slope: f64) -> Aggregate {
    Aggregate {
        x: vec![0.0],
        value,
        slope: vec![slope],
        terms: vec![20.0],
        size: 1.0,
        blur: 0.0,
        is_single: false,
        calls: vec![(Some(1), 0.25), (Some(2), 0.75)],
        primal: Some(vec![vec![value]]),
        multipliers: Vec::new(),
    }
}

/// With one answer at the origin, where f is 10 and its slope 90.
fn started(task: &Task) -> Certificate {
    let mut certificate = Certificate::new(task, 0.0, 0.0);
    certificate.add(&[0.0], 10.0, &[90.0], Some(0));
    certificate
}

#[test]
fn the_highest_bound_is_kept_with_its_weights_and_primal() {
    let mut certificate = started(&Task::new(&[0.0], 0.0, 0));
    certificate.add_aggregate(Aggregate { is_single: true, ..at_origin(8.0, 0.0) });
    certificate.add_aggregate(at_origin(9.0, 1e-11));
    assert_eq!(certificate.known_lower_bound(), Err(Unproved::Open));
    assert_eq!(certificate.primal(), Some(vec![vec![9.0]]));
    for (value, slope) in [(3.0, 0.0), (7.0, 1e-13), (5.0, 0.0)] {
        certificate.add_aggregate(at_origin(value, slope));
    }
    assert_just_below(certificate.known_lower_bound().unwrap(), 7.0);
    assert_eq!(certificate.primal(), Some(vec![vec![7.0]]));
    assert_eq!(certificate.weights(3), Some(vec![0.0, 0.25, 0.75]));

    certificate.refute_part(4);
    assert_eq!(certificate.lower_bound(), Err(Unproved::RefutedPart(4)));
    assert!(Unproved::RefutedPart(4).to_string().contains("part 4"));
}

#[test]
fn both_bounds_hold_for_the_steepest_slope_within_the_blur() {
    for slope in [7.0, -7.0] {
        let mut certificate = started(&Task::new(&[0.0], 3.0, 0));
        certificate.add_aggregate(Aggregate { blur: 0.25, ..at_origin(10.0, slope) });
        assert_just_below(certificate.known_lower_bound().unwrap(), 10.0 - 144.0 / 6.0);
    }
    let mut certificate = started(&Task::new(&[0.0], 3.0, 0));
    certificate.add_aggregate(Aggregate { blur: 0.25, ..at_origin(1.0, 7.0) });
    // a = (7 + 5) / 6, and e / mu = 3.
    assert_just_below(2.0 + 7.0_f64.sqrt(), certificate.error_bound(&[0.0]).unwrap());
}

#[test]
fn the_multiplier_of_a_row_is_positive_at_its_upper_side() {
    let mut constraints = Constraints::default();
    constraints.linear = Some(Linear::dense(1, &[2.0], &[-3.0], &[5.0]).unwrap());
    let mut task = Task::new(&[0.0], 0.0, 0);
    task.constraints = Some(&constraints);
    for (slope, multiplier, least) in [(6.0, -3.0, 1.0 - 9.0), (-6.0, 3.0, 1.0 - 15.0)] {
        let mut certificate = started(&task);
        let multipliers = vec![multiplier];
        certificate.add_aggregate(Aggregate { multipliers, ..at_origin(1.0, slope) });
        assert_just_below(certificate.known_lower_bound().unwrap(), least);
        assert_eq!(certificate.constraint_multipliers(), Some(vec![multiplier]));
    }
}

#[test]
fn a_primal_is_the_mean_over_the_calls_unless_one_lacks_it_or_has_another_shape() {
    let with = |primal: Vec<Vec<f64>>, call| {
        let mut certificate = convex(&[0.0], 0.0);
        let mut answer = Answer::new(1, 0);
        (answer.f, answer.subgradient, answer.primal) = (5.0, vec![3.0], vec![vec![10.0, 0.0]]);
        certificate.add_answer(&[2.0], &answer, Some(0));
        (answer.f, answer.subgradient, answer.primal) = (11.0, vec![-7.0], primal);
        certificate.add_answer(&[-1.0], &answer, call);
        certificate.lower_bound().unwrap();
        (certificate.primal(), certificate.weights(2))
    };
    assert_near(&with(vec![vec![0.0, 20.0]], Some(1)).0.unwrap()[0], &[7.0, 6.0], 1e-12);
    assert_eq!(with(vec![vec![0.0]], Some(1)).0, None);
    assert_eq!(with(vec![], None), (None, None));
}

#[test]
fn an_aggregate_is_as_uncertain_as_its_terms_are_large_and_is_no_answer() {
    let mut certificate = convex(&[0.0], 3.0);
    certificate.add_aggregate(Aggregate { size: 1.0 / f64::EPSILON, ..at_origin(1.0, 0.0) });
    assert_eq!(certificate.error_bound(&[0.0]), Err(Unproved::Overflow));
    certificate.add(&[0.0], 10.0, &[90.0], Some(0));
    assert_just_below(certificate.known_lower_bound().unwrap(), 1.0 - 17.0);
}
