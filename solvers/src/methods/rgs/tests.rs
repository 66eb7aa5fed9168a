use proxhost_plugin_api::Task;
use proxhost_plugin_api::testing::{Rehearsal, rehearse};
use proxhost_trials::functions::{bowl, kinked_valley, taxicab};
use proxhost_trials::{assert_robust, closest_approach, lowest, run};
use proxhost_vector::{difference, distance, dot};

use super::*;

const CENTER: [f64; 3] = [3.0, -2.0, 1.0];

fn points(run: &Rehearsal) -> Vec<&[f64]> {
    run.calls.iter().map(|call| &call.x[..]).collect()
}

#[test]
fn the_seed_decides_the_trajectory() {
    let with_seed = |seed| {
        let mut task = Task::new(&CENTER, 0.0, 100);
        task.seed = seed;
        run::<Rgs>(task, taxicab)
    };
    assert_eq!(with_seed(1), with_seed(1));
    assert_ne!(points(&with_seed(1)), points(&with_seed(2)));
}

#[test]
fn samples_fill_the_ball_uniformly() {
    let options = Options { samples: Some(4000), radius: Some(0.5), ..Options::default() };
    let run = rehearse::<Rgs>(Task::new(&CENTER, 0.0, 4000), &options, bowl);
    let share = |test: fn(&[f64]) -> bool| {
        run.calls[1..].iter().filter(|call| test(&call.x)).count() as f64 / 4000.0
    };
    assert_eq!(share(|x| distance(x, &CENTER) <= 0.5), 1.0);
    assert!((share(|x| distance(x, &CENTER) <= 0.25) - 1.0 / 8.0).abs() < 0.02);
    assert!((share(|x| x[0] > CENTER[0] && x[2] < CENTER[2]) - 1.0 / 4.0).abs() < 0.03);
}

#[test]
fn sampled_values_do_not_affect_the_direction() {
    let options = Options { samples: Some(6), ..Options::default() };
    let task = Task::new(&CENTER, 0.0, 7);
    let mut calls = 0.0;
    let distorted = rehearse::<Rgs>(task, &options, |x, g| {
        calls += 1.0;
        bowl(x, g) / calls
    });
    assert_eq!(points(&distorted), points(&rehearse::<Rgs>(task, &options, bowl)));
}

#[test]
fn with_a_tiny_radius_the_first_trial_is_a_unit_step_of_steepest_descent() {
    let options = Options { samples: Some(6), radius: Some(1e-9), ..Options::default() };
    let run = rehearse::<Rgs>(Task::new(&CENTER, 0.0, 7), &options, bowl);
    let (mut gradient, mut step) = ([0.0; 3], [0.0; 3]);
    bowl(&CENTER, &mut gradient);
    difference(&run.calls[7].x, &CENTER, &mut step);
    assert!((norm(&step) - 1.0).abs() < 1e-12);
    assert!((dot(&step, &gradient) / norm(&gradient) + 1.0).abs() < 1e-12);
}

#[test]
fn it_follows_a_kinked_valley_to_the_minimum() {
    for seed in 0..5 {
        let mut task = Task::new(&[-1.2, 1.0], 0.0, 5000);
        task.seed = seed;
        let run = run::<Rgs>(task, kinked_valley);
        assert!(lowest(&run) < 1e-5, "seed {seed}: {:e}", lowest(&run));
    }
}

#[test]
fn it_finds_a_proximal_point_on_a_kink() {
    let run = run::<Rgs>(Task::new(&CENTER, 2.0, 2000), taxicab);
    assert!(closest_approach(&run, &[2.5, -1.0, 0.0]) < 1e-4);
}

#[test]
fn a_sharp_minimum_is_certified() {
    let options = Options { samples: Some(30), ..Options::default() };
    let run = rehearse::<Rgs>(Task::new(&CENTER, 0.0, 100_000), &options, taxicab);
    assert_eq!(run.outcome, Ok(Converged));
    assert!(lowest(&run) < 1e-7);
}

#[test]
fn bad_oracles_are_survived() {
    assert_robust::<Rgs>();
}
