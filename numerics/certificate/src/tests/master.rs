//! The programmes that suggest an aggregate. A fault in them costs a bound that the cuts do give.

use proxhost_plugin_api::{Bounds, Constraints, Linear, Task};

use super::{assert_just_below, assert_near, convex};
use crate::{Certificate, LevelMethod, Unproved};

#[test]
fn a_step_predicts_the_decrease_of_the_model_up_to_a_bound_and_a_row() {
    let bounds = Bounds::new(vec![-9.0, -0.5, -9.0], vec![9.0; 3]).unwrap();
    let mut constraints = Constraints::default();
    constraints.linear = Linear::dense(3, &[0.0, 0.0, 4.0], &[-1.0], &[9.0]).ok();
    let mut task = Task::new(&[0.0; 3], 3.0, 0);
    (task.bounds, task.constraints) = (Some(&bounds), Some(&constraints));
    let mut certificate = Certificate::new(&task, 0.0, 0.0);
    certificate.add(&[0.0; 3], 1.0, &[14.0, 20.0, 30.0], None);
    certificate.prepare();
    let step = certificate.step(4.0).unwrap();
    assert_near(&step.x, &[-2.0, -0.5, -0.25], 1e-12);
    let decrease = 28.0 + 10.0 + 7.5 - 1.5 * (4.0 + 0.25 + 0.0625);
    assert_near(&[step.predicted_decrease], &[decrease], 1e-12);
}

#[test]
fn a_programme_that_fails_leaves_the_cut_of_the_lowest_point() {
    let mut certificate = convex(&[0.0], 1.0);
    certificate.add(&[-1.0], 11.0, &[-7.0], None);
    certificate.add(&[2.0], 5.0, &[3.0], None);
    assert_eq!(certificate.multipliers(f64::NEG_INFINITY), [0.0, 1.0]);
}

#[test]
fn the_limit_of_a_step_proves_what_the_step_itself_does_not() {
    // F is max(3x - 1, -7x + 4, y - 0.3) + 6z, with z >= -0.25. In the limit y's piece has no weight.
    let mut constraints = Constraints::default();
    constraints.linear = Linear::dense(3, &[0.0, 0.0, 4.0], &[-1.0], &[9.0]).ok();
    for r in [0.0, 3.0] {
        let mut task = Task::new(&[5.0, -2.0, 1.0], r, 0);
        task.constraints = Some(&constraints);
        let mut certificate = Certificate::new(&task, r, 0.0);
        for (x, objective, mut slope) in [
            ([0.7, 1.3, 0.0], 1.1, [3.0, 0.0, 6.0]),
            ([-1.0, 0.0, 0.0], 11.0, [-7.0, 0.0, 6.0]),
            ([0.5, 3.0, 0.0], 2.7, [0.0, 1.0, 6.0]),
        ] {
            let pull = certificate.pull(r, &x);
            slope.iter_mut().zip(pull).for_each(|(slope, pull)| *slope -= pull);
            certificate.add(&x, objective - certificate.objective(&x, 0.0), &slope, None);
        }
        let multipliers = certificate.multipliers(0.5);
        assert!(multipliers.iter().all(|it| *it > 0.0), "{multipliers:?}");
        certificate.offer(&multipliers);
        assert_eq!(certificate.known_lower_bound(), Err(Unproved::Open));
        certificate.offer_limit();
        assert_just_below(certificate.known_lower_bound().unwrap(), 0.5 - 1.5);
    }
}

#[test]
fn the_cuts_that_are_dropped_leave_their_aggregate() {
    // The largest entry of x, whose proximal point needs a cut for each.
    let mut certificate = Certificate { capacity: 6, ..convex(&[0.0; 6], 3.0) };
    for i in [0, 1, 2, 3, 4, 5, 0] {
        let unit = [0, 1, 2, 3, 4, 5].map(|j| f64::from(i == j));
        certificate.add(&unit, 1.0, &unit, None);
    }
    assert!(certificate.cuts().len() < 6);
    assert_just_below(certificate.lower_bound().unwrap(), -1.0 / 36.0);
}

#[test]
fn level_steps_end_if_their_answers_are_of_no_use_or_refute_convexity() {
    let (mut certificate, mut method) = (convex(&[0.0], 0.0), LevelMethod::default());
    certificate.add(&[0.0], 0.0, &[1.0], None);
    let x = method.propose(&mut certificate, 0.1).unwrap();
    method.take(&certificate, &x);
    certificate.add(&x, f64::NAN, &[1.0], None);
    assert_eq!(method.propose(&mut certificate, 0.1), None);

    certificate.add(&[-1.0], -5.0, &[1.0], None);
    assert_eq!(LevelMethod::default().propose(&mut certificate, 0.1), None);
}
