//! Bounds and multipliers under constraints.

use proxhost_plugin_api::{Answer, Constraints, Linear, Task};
use proxhost_vector::dot;

use super::runs::descend;
use super::{assert_just_below, assert_near};
use crate::{Certificate, Unproved};

fn constraints(inequalities: usize, equalities: usize, linear: Option<Linear>) -> Constraints {
    let mut it = Constraints::default();
    (it.inequalities, it.equalities, it.linear) = (inequalities, equalities, linear);
    it
}

fn task<'a>(center: &'a [f64], r: f64, constraints: &'a Constraints) -> Task<'a> {
    let mut task = Task::new(center, r, 100);
    task.constraints = Some(constraints);
    task
}

/// After answers `[x, f, f', c, c']` in one variable, with the center at zero.
fn after(r: f64, constraints: &Constraints, answers: &[[f64; 5]]) -> Certificate {
    let mut certificate = Certificate::new(&task(&[0.0], r, constraints), 0.0, 0.0);
    for &[x, f, g, c, normal] in answers {
        certificate.add_constrained(&[x], f, &[g], [(c, &[normal][..])], None);
    }
    certificate
}

#[test]
fn a_cut_of_an_inequality_stops_a_slope() {
    // 6x with x^2 <= 4, whose tangent at -4 allows x >= -2.5.
    let answers = [[1.0, 6.0, 6.0, -3.0, 2.0], [-4.0, -24.0, 6.0, 12.0, -8.0]];
    let mut certificate = after(0.0, &constraints(1, 0, None), &answers);
    assert_just_below(certificate.lower_bound().unwrap(), -15.0);
    assert_near(&certificate.constraint_multipliers().unwrap(), &[0.75], 1e-12);
    assert!(certificate.excludes(&[-2.5001]) && !certificate.excludes(&[-2.5]));
}

#[test]
fn an_equality_stops_a_slope_of_either_sign() {
    for slope in [6.0, -6.0] {
        let answers = [[2.0, 7.0, slope, 0.0, 4.0]];
        let mut certificate = after(0.0, &constraints(0, 1, None), &answers);
        assert_near(&certificate.constraint_multipliers().unwrap(), &[-slope / 4.0], 1e-9);
        assert_just_below(certificate.lower_bound().unwrap(), 7.0);
        assert_near(&certificate.constraint_multipliers().unwrap(), &[-slope / 4.0], 1e-12);
    }
}

#[test]
fn nothing_is_proved_without_a_feasible_point_or_of_constraints_that_are_not_convex() {
    let (inequality, equality) = (constraints(1, 0, None), constraints(0, 1, None));
    let mut infeasible = after(1.0, &inequality, &[[0.0, 0.0, 1.0, 1e-7, 1.0]]);
    assert_eq!(infeasible.lower_bound(), Err(Unproved::Infeasible));
    assert_eq!(infeasible.constraint_multipliers(), None);

    let parabola =
        |sign: f64| [1.0, 3.0].map(|x| [x, x, 1.0, sign * (x * x - 1.0), sign * 2.0 * x]);
    assert!(after(1.0, &inequality, &parabola(1.0)).lower_bound().is_ok());
    for (kind, sign) in [(&inequality, -1.0), (&equality, -1.0), (&equality, 1.0)] {
        assert_eq!(after(1.0, kind, &parabola(sign)).lower_bound(), Err(Unproved::Refuted));
    }
}

#[test]
fn the_error_bound_covers_a_point_that_is_only_nearly_feasible() {
    // -60x + 1.5x^2 with 5x <= 5, at 1.01, where the multiplier is 11.4 and the excess 0.05.
    let row = Linear::dense(1, &[5.0], &[f64::NEG_INFINITY], &[5.0]).unwrap();
    for mut constraints in [constraints(1, 0, None), constraints(1, 0, Some(row))] {
        constraints.feasibility = 0.1;
        let [c, normal] = if constraints.linear.is_some() { [-1.0, 0.0] } else { [0.05, 5.0] };
        let mut certificate = after(3.0, &constraints, &[[1.01, -60.6, -60.0, c, normal]]);
        let radius = 0.005 + (0.005_f64 * 0.005 + (4.0 - 1.0) * 11.4 * 0.05 / 3.0).sqrt();
        assert_near(&[certificate.error_bound(&[1.01]).unwrap()], &[radius], 1e-9);
        assert_just_below(certificate.lower_bound().unwrap(), -58.5);
    }
}

#[test]
fn the_slope_of_a_constraint_in_floats_never_cancels_and_is_in_doubt() {
    let (inequality, normal) = (constraints(1, 0, None), f64::from(0.3_f32));
    let answers = [[0.0, 0.0, -6.0, 0.0, normal]];
    assert_eq!(after(0.0, &inequality, &answers).lower_bound(), Err(Unproved::Open));
    let doubt = 17.0 * f64::from(f32::EPSILON) * 12.0;
    let bound = after(3.0, &inequality, &answers).error_bound(&[0.0]).unwrap();
    assert_near(&[bound], &[doubt / 3.0], 1e-7);
}

#[test]
fn level_steps_find_the_multipliers_of_rows_a_disc_and_an_equality() {
    // The minimiser is (3, 4, 2, -1, 5): on the disc of radius 5, on a side of each of the first two
    // rows, and at 2 x_4 = 10. The slope of f is whatever gives it these multipliers.
    let (minimiser, multipliers) = ([3.0, 4.0, 2.0, -1.0, 5.0], [1.5, -0.5, 0.0, 0.25, -3.0]);
    let rows = [[0.0, 0.0, 3.0, 0.0, 0.0], [0.0, 0.0, 1.0, 4.0, 0.0], [1.0; 5]];
    let linear = Linear::dense(5, rows.as_flattened(), &[-9.0, -2.0, -99.0], &[6.0, 9.0, 99.0]);
    let constraints = constraints(1, 1, linear.ok());
    let center = [0.0, 0.0, 0.0, 0.0, 5.0];
    for (r, capacity) in [(0.0, 45), (0.5, 45), (0.5, 4)] {
        let held = [1.5, 2.0, 4.0, -2.0, -6.0];
        let slope = [0, 1, 2, 3, 4].map(|i| -held[i] - r * (minimiser[i] - center[i]));
        let oracle = |x: &[f64]| {
            let mut answer = Answer::new(5, 2);
            (answer.f, answer.subgradient) = (dot(&slope, x), slope.to_vec());
            answer.constraints = vec![x[0] * x[0] + x[1] * x[1] - 25.0, 2.0 * x[4] - 10.0];
            answer.jacobian = vec![2.0 * x[0], 2.0 * x[1], 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 2.0];
            answer
        };
        let task = task(&center, r, &constraints);
        let certificate = &mut Certificate { capacity, ..Certificate::new(&task, 0.0, 0.0) };
        let minimum = dot(&slope, &minimiser) + 15.0 * r;
        descend(certificate, &task, oracle, (&minimiser, minimum), 1e-6);
        assert_near(&certificate.constraint_multipliers().unwrap(), &multipliers, 1e-2);
    }
}

#[test]
fn of_many_halfspaces_the_nearest_are_kept() {
    let tangent = |x: f64| [x, 6.0 * x, 6.0, x * x - 4.0, 2.0 * x];
    let points = [1.0, -4.0].into_iter().chain((5..200).map(|k| -f64::from(k)));
    let answers: Vec<_> = points.map(tangent).collect();
    let mut certificate = after(0.0, &constraints(1, 0, None), &answers);
    assert!(certificate.master.halfspaces().len() < 60);
    assert_just_below(certificate.lower_bound().unwrap(), -15.0);
}

#[test]
fn the_units_of_f_of_a_constraint_and_of_x_do_not_matter() {
    for [of_f, of_c, of_x] in [[1e14 / 3.0, 0.7, 1.0], [0.7, 1e-7, 1e7], [0.7, 0.7, 1e-40]] {
        let answers = [[1.0, 6.0, 6.0, -3.0, 2.0], [-4.0, -24.0, 6.0, 12.0, -8.0]];
        let units = [of_x, of_f, of_f / of_x, of_c, of_c / of_x];
        let answers = answers.map(|it| [0, 1, 2, 3, 4].map(|i| it[i] * units[i]));
        let bound = after(0.0, &constraints(1, 0, None), &answers).lower_bound();
        assert_near(&[bound.unwrap() / of_f], &[-15.0], 1e-6);
    }
}

#[test]
fn a_cut_never_replaces_that_of_another_constraint() {
    // -6x with x <= 1 and x <= 2.
    let constraints = constraints(2, 0, None);
    let mut certificate = Certificate::new(&task(&[0.0], 0.0, &constraints), 0.0, 0.0);
    for x in [0.0, 3.0] {
        let cuts = [(x - 1.0, &[1.0][..]), (x - 2.0, &[1.0][..])];
        certificate.add_constrained(&[x], -6.0 * x, &[-6.0], cuts, None);
    }
    assert_just_below(certificate.lower_bound().unwrap(), -6.0);
    assert_near(&certificate.constraint_multipliers().unwrap(), &[6.0, 0.0], 1e-12);
}

#[test]
fn a_local_certificate_lowers_a_cut_that_passes_above_its_constraint() {
    let constraints = constraints(1, 0, None);
    let mut certificate = Certificate::new(&task(&[0.0], 0.0, &constraints), 0.0, 0.0).local();
    // The second cut is x - 1. At zero it is 2 above the constraint, so it counts as x - 5.
    for [x, c, normal] in [[0.0, -3.0, 0.0], [4.0, 3.0, 1.0]] {
        certificate.add_constrained(&[x], -6.0 * x, &[-6.0], [(c, &[normal][..])], None);
    }
    assert_just_below(certificate.lower_bound().unwrap(), -30.0);
}

#[test]
fn constraints_that_agree_only_within_the_tolerance_keep_their_multipliers_small() {
    // 6x with x >= 1e-9 and x <= -1e-9.
    let constraints = constraints(2, 0, None);
    let mut certificate = Certificate::new(&task(&[0.0], 3.0, &constraints), 0.0, 0.0);
    let cuts = [(1e-9, &[-1.0][..]), (1e-9, &[1.0][..])];
    certificate.add_constrained(&[0.0], 0.0, &[6.0], cuts, None);
    assert_near(&[certificate.lower_bound().unwrap()], &[0.0], 1e-7);
    assert_near(&certificate.constraint_multipliers().unwrap(), &[6.0, 0.0], 1e-6);
}
