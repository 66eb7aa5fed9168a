use proxhost_plugin_api::Task;
use proxhost_trials::functions::{bowl, taxicab};
use proxhost_trials::{assert_robust, closest_approach, run};
use proxhost_vector::distance;

use super::*;

#[test]
fn it_is_robust() {
    assert_robust::<Ralg>();
}

/// From (2, 0.1) on `|x| + 2 |y|`, g goes from (1, 2) to (1, -2). Dilating y by 3 gives
/// `B'g = (1, -2/3)`, so the next step is along `-B B'g = (-1, 2/9)`, over `|B'g|`.
#[test]
fn space_is_dilated_across_a_kink() {
    let calls = run::<Ralg>(Task::new(&[2.0, 0.1], 0.0, 2), taxicab).calls;
    let length = 0.95 * distance(&calls[0].x, &calls[1].x) / (13f64.sqrt() / 3.0);
    let expected = [calls[1].x[0] - length, calls[1].x[1] + length * 2.0 / 9.0];
    assert!(distance(&calls[2].x, &expected) < 1e-15, "{:?}", calls[2].x);
}

#[test]
fn values_steer_nothing() {
    let history = |wobble: f64| {
        let f = |x: &[f64], g: &mut [f64]| taxicab(x, g) + wobble * libm::sin(1e3 * x[0]);
        let calls = run::<Ralg>(Task::new(&[3.0, -1.0, 2.0], 1.0, 50), f).calls;
        calls.into_iter().map(|call| call.x).collect::<Vec<_>>()
    };
    assert_eq!(history(0.0), history(0.1));
}

#[test]
fn it_converges_on_a_bowl_and_on_kinks() {
    for (f, r, solution) in [
        (bowl as fn(&_, &mut _) -> _, 1.0, [1.5, -1.0]),
        (taxicab, 1.0, [2.0, -1.0]),
        (taxicab, 0.0, [0.0; 2]),
    ] {
        let run = run::<Ralg>(Task::new(&[3.0, -3.0], r, 1000), f);
        assert!(closest_approach(&run, &solution) < 1e-12);
        assert_eq!(run.outcome, Ok(Converged));
    }
}
