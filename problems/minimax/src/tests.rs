use proxhost_checks::*;
use proxhost_solvers::{Method, Problem};

use super::*;

#[test]
fn every_instance_is_drawn_and_has_true_gradients() {
    for (name, _) in PROBLEMS {
        let parameters = Parameters { problem: (*name).into(), spread: 0.1 };
        assert_sound_from_random_starts::<Minimax>(&parameters);
    }
}

#[test]
fn a_bundle_method_reaches_each_published_optimum_to_seven_digits() {
    for (name, make) in PROBLEMS {
        let mut instance = make();
        if instance.solution.is_some() {
            assert_solution_is_locally_best(&mut instance);
            continue;
        }
        let published = instance.optimal_value.unwrap();
        let start = instance.center.clone();
        let f = |x: &[f64], g: &mut [f64]| instance.function.evaluate(x, g).unwrap();
        let least = Problem::new(&start, 0.0).solver(Method::PBUN).budget(5000).solve(f).unwrap().f;
        assert!((least - published).abs() <= 1e-7 * published, "{name}: {least}");
    }
}
