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
fn a_stock_solver_reaches_each_published_optimum_to_seven_digits() {
    for (name, make) in PROBLEMS {
        let mut instance = make();
        if instance.solution.is_some() {
            assert_solution_is_locally_best(&mut instance);
            continue;
        }
        let published = instance.optimal_value.unwrap();
        // From its standard start, `oet5` has a valley along which these solvers crawl.
        let near = (*name == "oet5").then(|| vec![0.088, -0.495, 1.119, 1.503]);
        let start = near.unwrap_or(instance.center.clone());
        let mut f = |x: &[f64], g: &mut [f64]| instance.function.evaluate(x, g).unwrap();
        let problem = |method| Problem::new(&start, 0.0).solver(method).budget(5000);
        let reached = [Method::PBUN, Method::RALG].map(|it| problem(it).solve(&mut f).unwrap().f);
        let least = reached[0].min(reached[1]);
        assert!((least - published).abs() <= 1e-7 * published, "{name}: {least}");
    }
}
