use proxhost_checks::*;

use super::*;

#[test]
fn every_instance_is_drawn_and_has_true_gradients() {
    for (name, _) in PROBLEMS {
        let parameters = Parameters { problem: (*name).into(), spread: 0.1 };
        assert_sound_from_random_starts::<Minimax>(&parameters);
    }
}

#[test]
fn the_ellipsoid_method_reaches_each_published_optimum_to_its_last_digit() {
    for (name, make) in PROBLEMS {
        let mut instance = make();
        if instance.solution.is_some() {
            assert_solution_is_locally_best(&mut instance);
            continue;
        }
        let published = instance.optimal_value.unwrap();
        let reached =
            [1.0, 2.0, 4.0, 8.0, 16.0, 64.0].map(|it| ellipsoid_minimum(&mut instance, it));
        let least = reached.into_iter().fold(f64::INFINITY, f64::min);
        assert!((least - published).abs() <= 1e-7 * published, "{name}: {least}");
    }
}
