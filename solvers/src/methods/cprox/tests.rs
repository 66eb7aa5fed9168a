use proxhost_plugin_api::Task;
use proxhost_plugin_api::testing::rehearse;
use proxhost_trials::functions::{bowl, scaled, spike, taxicab};
use proxhost_trials::{assert_robust, closest_approach, reason, run};

use super::*;

const CENTER: [f64; 4] = [1.0, -0.2, 2.0, 0.7];
/// The proximal point of `bowl` at R = 4, whose coordinates are `R center_i / (R + i)`.
const BOWL_SOLUTION: [f64; 4] = [0.8, -0.8 / 6.0, 8.0 / 7.0, 0.35];

#[test]
fn the_spike_gives_the_published_traces() {
    let traces: [(f64, &[f64]); 4] =
        [(0.1, &[-4.0, 2.0 / 3.0]), (0.25, &[-1.0, 0.0]), (1.0, &[0.5]), (2.0, &[0.75])];
    for (r, trace) in traces {
        let run = run::<Cprox>(Task::new(&[1.0], r, 100), spike);
        assert_eq!(run.calls.len(), 1 + trace.len(), "R = {r}");
        for (call, expected) in run.calls[1..].iter().zip(trace) {
            assert!((call.x[0] - expected).abs() < 1e-15, "R = {r}: {call:?}");
        }
        assert!(reason(&run).unwrap().starts_with("R is too small"), "R = {r}");
    }
}

#[test]
fn the_advice_on_r_follows_the_curvature_seen() {
    // f = -x^2 / 2 needs eta = 1. Growth makes that 2, and the advice is 0.75 R + 2 * 2.
    let run = run::<Cprox>(Task::new(&[1.0], 4.0, 100), scaled(-1.0, bowl));
    assert!(reason(&run).unwrap().ends_with("R > 7.000e0"), "{:?}", run.outcome);
}

#[test]
fn a_polyhedral_proximal_point_is_exact_and_ends_the_run() {
    let run = run::<Cprox>(Task::new(&CENTER, 4.0, 100_000), taxicab);
    assert!(closest_approach(&run, &[0.75, 0.0, 1.25, 0.0]) < 1e-14);
    assert_eq!(run.outcome, Ok(Converged));
    assert!(run.calls.len() < 100, "{} calls", run.calls.len());
}

#[test]
fn a_concave_function_is_convexified() {
    let run = run::<Cprox>(Task::new(&[1.0, 1.0], 20.0, 100), scaled(-1.0, bowl));
    assert!(closest_approach(&run, &[20.0 / 19.0, 20.0 / 18.0]) < 1e-7);
}

#[test]
fn the_smallest_bundle_still_converges() {
    let options = Options { bundle_size: 3, ..Options::default() };
    let run = rehearse::<Cprox>(Task::new(&CENTER, 4.0, 2000), &options, bowl);
    assert!(closest_approach(&run, &BOWL_SOLUTION) < 1e-6);
}

#[test]
fn a_tolerance_is_met_when_convergence_is_claimed() {
    let options = Options { tolerance: Some(1e-3), ..Options::default() };
    let mut run = rehearse::<Cprox>(Task::new(&CENTER, 4.0, 500), &options, bowl);
    assert_eq!(run.outcome, Ok(Converged));
    run.calls.drain(..run.calls.len() - 1);
    assert!(closest_approach(&run, &BOWL_SOLUTION) < 1e-3);
}

#[test]
fn short_steps_can_be_limited() {
    let options = Options { max_short: Some(0), min_length: Some(1e-3), ..Options::default() };
    let run = rehearse::<Cprox>(Task::new(&CENTER, 4.0, 100), &options, bowl);
    assert_eq!(reason(&run), Some("too many short steps"));
}

#[test]
fn the_units_of_x_do_not_change_the_run() {
    // A power of two scales exactly, and `bowl` scales with the proximal term.
    let unit = 2f64.powi(-40);
    let plain = run::<Cprox>(Task::new(&CENTER, 4.0, 100), bowl);
    let small = run::<Cprox>(Task::new(&CENTER.map(|x| unit * x), 4.0, 100), bowl);
    assert_eq!(plain.calls.len(), small.calls.len());
    for (plain, small) in plain.calls.iter().zip(&small.calls) {
        assert_eq!(unit * unit * plain.objective, small.objective);
    }
}

#[test]
fn bad_oracles_are_survived() {
    assert_robust::<Cprox>();
}
