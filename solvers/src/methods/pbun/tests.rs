use proxhost_line_search::Step;
use proxhost_plugin_api::Task;
use proxhost_plugin_api::testing::{rehearse, with_oracle};
use proxhost_trials::functions::{bowl, kinked_valley, scaled, taxicab};
use proxhost_trials::{assert_robust, closest_approach, lowest, run};

use super::*;

const CENTER: [f64; 3] = [3.0, -2.0, 1.0];
const NULL_STEP: Step = Step {
    taken: 0.0,
    tried: 1.0,
    rise: 0.0,
    first_slope: -1.0,
    last_slope: 0.0,
    rejected: None,
    descended: false,
    null_steps_before: 0,
};

#[test]
fn the_weight_follows_curvature_by_at_most_a_factor_of_ten() {
    let start = Point::new(vec![0.0], 0.0, vec![-1.0]);
    for (curvature, expected) in [(4.0, 4.0), (1000.0, 5.0), (0.0, 0.05), (-1.0, 0.5)] {
        let (_, mut weight) = with_oracle(Task::new(&start.x, 1.0, 100), bowl, |oracle| {
            Weight::new(&start, oracle, &Options::default())
        });
        let step = Step { rise: 0.5 * curvature - 1.0, last_slope: curvature - 1.0, ..NULL_STEP };
        weight.follow_curvature(&step, 1.0);
        assert_eq!(weight.value(), expected);
    }
}

#[test]
fn with_r_zero_the_weight_falls_after_good_steps_and_rises_only_after_remote_cuts() {
    let start = Point::new(vec![0.0], 5.0, vec![-1.0]);
    // The model predicts a decrease of 1 each time.
    for (rise, error, expected) in [
        (-0.75, 0.0, [0.5, 0.25, 0.125, 0.0625, 0.03125]),
        (-0.25, 0.0, [0.5, 0.5, 0.5, 0.5, 0.25]),
        (1.0, 9.0, [0.5; 5]),
        (1.0, 11.0, [0.5, 0.5, 0.5, 0.5, 2.0]),
    ] {
        let (_, mut weight) = with_oracle(Task::new(&start.x, 0.0, 100), bowl, |oracle| {
            Weight::new(&start, oracle, &Options::default())
        });
        let step = Step { rise, descended: rise < 0.0, ..NULL_STEP };
        let weights = expected.map(|_| {
            weight.follow_agreement(&step, 0.5, 0.5, error);
            weight.value()
        });
        assert_eq!(weights, expected);
    }
}

#[test]
fn many_kinks_are_resolved_in_any_units() {
    for unit in [1e-6, 1.0, 1e6] {
        let offsets = |x: &[f64], g: &mut [f64]| {
            let x: Vec<f64> =
                (1..).zip(x).map(|(i, x)| x / unit - libm::sin(f64::from(i))).collect();
            scaled(1.0 / unit, taxicab)(&x, g) * unit
        };
        let mut task = Task::new(&[0.0; 40], 0.0, 400);
        task.convex = true;
        let lowest = lowest(&run::<Pbun>(task, offsets));
        assert!(lowest < 1e-8, "{lowest} in units of {unit}");
    }
}

#[test]
fn the_trials_of_a_search_lie_on_a_line() {
    let run = run::<Pbun>(Task::new(&[1.0, 1.0], 1.0, 2), scaled(100.0, bowl));
    assert_eq!(run.calls.len(), 3);
    for call in &run.calls[1..] {
        assert!(((call.x[1] - 1.0) / (call.x[0] - 1.0) - 2.0).abs() < 1e-12, "{call:?}");
    }
}

#[test]
fn a_distant_cut_with_no_error_does_not_prove_a_minimum() {
    // The first step goes from 0 to 1. The cut from 0 is exact there, and opposes the slope.
    let dip = |x: &[f64], g: &mut [f64]| {
        let x = x[0];
        g[0] = -1.0 - 4.0 * x + 6.0 * x * x;
        -x - 2.0 * x * x + 2.0 * x * x * x - 4.0
    };
    let with_locality = |locality| {
        let options = Options { locality: Some(locality), first_weight: 1.0, ..Options::default() };
        lowest(&rehearse::<Pbun>(Task::new(&[0.0], 0.0, 100), &options, |x, g| dip(x, g) - 1.0))
    };
    assert_eq!(with_locality(0.0), -6.0);
    let least = dip(&[(2.0 + 10f64.sqrt()) / 6.0], &mut [0.0]) - 1.0;
    assert!(with_locality(0.25) - least < 1e-10);
}

#[test]
fn it_finds_a_proximal_point_on_a_kink() {
    let mut task = Task::new(&CENTER, 2.0, 100);
    task.convex = true;
    let run = run::<Pbun>(task, taxicab);
    assert_eq!(run.outcome, Ok(Converged));
    assert!(closest_approach(&run, &[2.5, -1.0, 0.0]) < 1e-7);
}

#[test]
fn it_follows_a_kinked_valley_to_the_minimum() {
    assert!(lowest(&run::<Pbun>(Task::new(&[-1.2, 1.0], 0.0, 1000), kinked_valley)) < 1e-8);
}

#[test]
fn the_aggregate_and_one_cut_are_enough() {
    let options = Options { bundle_size: Some(2), ..Options::default() };
    assert!(lowest(&rehearse::<Pbun>(Task::new(&CENTER, 0.0, 300), &options, bowl)) < 1e-8);
}

#[test]
fn scaling_f_changes_no_point() {
    let points = |factor| {
        let run = run::<Pbun>(Task::new(&[-1.2, 1.0], 0.0, 60), scaled(factor, kinked_valley));
        run.calls.into_iter().map(|call| call.x).collect::<Vec<_>>()
    };
    assert_eq!(points(1.0), points(2f64.powi(-30)));
}

#[test]
fn bad_oracles_are_survived() {
    assert_robust::<Pbun>();
}
