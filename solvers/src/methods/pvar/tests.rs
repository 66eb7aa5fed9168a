use proxhost_plugin_api::Task;
use proxhost_plugin_api::testing::rehearse;
use proxhost_trials::functions::{bowl, taxicab};
use proxhost_trials::{assert_robust, closest_approach, run};

use super::*;
use crate::shared::variable_metric::{Metric, Secant};

const CENTER: [f64; 3] = [3.0, -2.0, 1.0];

#[test]
fn updates_keep_the_matrix_symmetric_to_the_last_bit() {
    let secant =
        || Secant { t: 0.7, d: &[0.3, -1.1, 0.9], u: vec![1.3, -0.2, 2.3], is_steep: true };
    let mut matrix = Matrix::new(3, 0.9);
    assert!(matrix.after_serious(secant(), None));
    assert!(matrix.after_null(secant(), Some(&[0.1, 0.07, -0.03]), &CENTER));
    let [a, b, c] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]].map(|e| matrix.times(&e));
    assert_eq!([a[1], a[2], b[2]], [b[0], c[0], c[1]]);
}

#[test]
fn a_loose_tolerance_ends_the_run_early() {
    let options = Options { tolerance: 1e-6, resolution: 1e-8, ..Options::default() };
    let task = Task::new(&CENTER, 2.0, 1000);
    let loose = rehearse::<Pvar>(task, &options, bowl);
    assert_eq!(loose.outcome, Ok(Converged));
    assert!(closest_approach(&loose, &[2.0, -1.0, 0.4]) < 1e-3);
    assert!(loose.calls.len() < run::<Pvar>(task, bowl).calls.len());
}

#[test]
fn with_a_tolerance_of_zero_rounding_ends_the_run() {
    let options = Options { tolerance: 0.0, ..Options::default() };
    let run = rehearse::<Pvar>(Task::new(&CENTER, 2.0, 10_000), &options, taxicab);
    assert_eq!(run.outcome, Ok(Converged));
    assert!(closest_approach(&run, &[2.5, -1.0, 0.0]) < 1e-6);
}

#[test]
fn only_an_f_that_may_not_be_convex_pays_for_distance() {
    let calls = |convex, gamma| {
        let mut task = Task::new(&CENTER, 0.0, 50);
        task.convex = convex;
        rehearse::<Pvar>(task, &Options { gamma, ..Options::default() }, taxicab).calls
    };
    assert_eq!(calls(true, None), calls(false, Some(0.0)));
    assert_eq!(calls(false, None), calls(true, Some(0.1)));
    assert_ne!(calls(true, None), calls(false, None));
}

#[test]
fn bad_oracles_are_survived() {
    assert_robust::<Pvar>();
}
