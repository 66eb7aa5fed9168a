use proxhost_plugin_api::Task;
use proxhost_plugin_api::testing::{rehearse, with_oracle};
use proxhost_trials::functions::{bowl, kinked_valley, scaled, taxicab};
use proxhost_trials::{assert_robust, closest_approach, lowest, reason, run};
use proxhost_vector::{distance, dot};

use super::metric::Metric;
use super::*;

const CENTER: [f64; 3] = [3.0, -2.0, 1.0];

/// `x'Ax / 2`, for a symmetric A.
fn quadratic(matrix: [[f64; 3]; 3]) -> impl Fn(&[f64], &mut [f64]) -> f64 {
    move |x, gradient| {
        gradient.copy_from_slice(&matrix.map(|row| dot(&row, x)));
        0.5 * dot(gradient, x)
    }
}

#[test]
fn call_n_plus_two_minimises_a_quadratic() {
    let f = quadratic([[4.0, 1.0, -1.0], [1.0, 3.0, 0.5], [-1.0, 0.5, 2.0]]);
    let run = run::<Pnew>(Task::new(&CENTER, 0.0, 4), f);
    assert!(run.calls[1..4].iter().all(|call| distance(&call.x, &CENTER) < 1e-7));
    assert!(norm(&run.calls[4].x) < 1e-6);
}

#[test]
fn each_iteration_pays_n_calls_for_a_hessian() {
    let quartic = |x: &[f64], gradient: &mut [f64]| {
        let value = bowl(x, gradient);
        proxhost_vector::scale(2.0 * value, gradient);
        value * value
    };
    let run = run::<Pnew>(Task::new(&CENTER, 0.0, 12), quartic);
    let is_step = |k: &usize| distance(&run.calls[*k].x, &run.calls[k - 1].x) > 1e-6;
    assert_eq!((1..=12).filter(is_step).collect::<Vec<_>>(), [4, 8, 12]);
}

#[test]
fn a_budget_too_small_for_a_step_is_not_spent() {
    let run = run::<Pnew>(Task::new(&CENTER, 1.0, 3), bowl);
    assert_eq!(run.calls.len(), 1);
    assert!(reason(&run).is_some_and(|reason| reason.contains("budget")));
}

#[test]
fn the_metric_of_an_indefinite_hessian_only_raises_its_diagonal() {
    let f = quadratic([[1.0, 3.0, -2.0], [3.0, -1.0, 0.5], [-2.0, 0.5, 0.0]]);
    let (_, hessian) = with_oracle(Task::new(&CENTER, 0.0, 3), f, |oracle| {
        let start = Point::at_center(oracle)?;
        Hessian::by_differences(oracle, &start, 1.0)
    });
    let hessian = hessian.unwrap();
    let metric = Metric::new(&hessian, 1.0, 1e-4);
    // From (H + E) d = -p, each entry of the diagonal E is the same for any p.
    let raises = |p: [f64; 3]| {
        let mut whitened = p;
        metric.whiten(&mut whitened);
        let direction = metric.direction(&whitened);
        assert!(dot(&direction, &p) < 0.0);
        let bend = hessian.times(&direction);
        [0, 1, 2].map(|i| -(p[i] + bend[i]) / direction[i])
    };
    assert!(raises(CENTER).iter().all(|&raise| raise > -1e-9));
    assert!(distance(&raises(CENTER), &raises([1.0, 5.0, -4.0])) < 1e-9);
}

#[test]
fn it_finds_a_proximal_point_on_a_kink() {
    let run = run::<Pnew>(Task::new(&CENTER, 2.0, 100), taxicab);
    assert!(closest_approach(&run, &[2.5, -1.0, 0.0]) < 1e-7);
}

#[test]
fn it_follows_a_kinked_valley_with_a_full_bundle() {
    let options = Options { bundle_size: Some(5), ..Options::default() };
    let run = rehearse::<Pnew>(Task::new(&[-1.2, 1.0], 0.0, 1000), &options, kinked_valley);
    assert!(lowest(&run) < 1e-8, "{:e}", lowest(&run));
}

#[test]
fn scaling_f_changes_no_point() {
    let calls = |factor| run::<Pnew>(Task::new(&CENTER, 0.0, 60), scaled(factor, taxicab)).calls;
    let (plain, tiny) = (calls(1.0), calls(2f64.powi(-30)));
    assert!(plain.iter().map(|call| &call.x).eq(tiny.iter().map(|call| &call.x)));
}

#[test]
fn no_option_lifts_the_limit_on_memory() {
    let options = Options { bundle_size: Some(10_000), ..Options::default() };
    assert_eq!(options.capacity(1000), 100);
}

#[test]
fn bad_oracles_are_survived() {
    assert_robust::<Pnew>();
}
