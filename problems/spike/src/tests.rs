use proxhost_checks::*;

use super::*;

fn build(n: usize, r: f64) -> Instance {
    Spike::build(&Parameters { n, r }, 0).unwrap()
}

#[test]
fn cases_are_named_by_dimension_and_r() {
    assert_eq!(case_name_parameters::<Spike>(), ["n", "r"]);
}

#[test]
fn gradients_match_finite_differences() {
    for n in [1, 2, 10] {
        for x in random_points(n, -2.0..2.0, 1).take(50) {
            assert_gradient_matches_differences(&mut build(n, 1.0), &x);
        }
    }
}

#[test]
fn the_optimum_matches_brute_force() {
    for r in [0.0, 0.1, 0.25, 1.0, 1.83, 1.84, 2.0, 10.0, 1e6, 1e100] {
        assert_optimum_matches_axis_search(&mut build(2, r), -2.0..2.0);
    }
}

#[test]
fn the_solutions_are_the_papers() {
    assert_eq!(build(3, 1.0).center, [1.0, 0.0, 0.0]);
    assert_eq!(build(3, 1.0).solution.unwrap(), [0.0; 3]);
    let mut instance = build(1, 2.0);
    let solution = instance.solution.clone().unwrap();
    assert_close(solution[0], 0.701_515_858_4, 1e-10);
    assert_close(evaluate(&mut instance, &solution).1[0], 2.0 * (1.0 - solution[0]), 1e-15);
}

#[test]
fn the_subgradient_at_the_origin_is_zero() {
    assert_eq!(evaluate(&mut build(2, 1.0), &[0.0, -0.0]), (0.0, vec![0.0; 2]));
}

#[test]
fn the_norm_neither_overflows_nor_vanishes() {
    let mut instance = build(2, 1.0);
    assert_survives_extreme_points(&mut instance);
    for scale in [1e-300_f64, 1e300] {
        let (value, _) = evaluate(&mut instance, &[3.0 * scale, -4.0 * scale]);
        assert_close(value / scale.sqrt(), 5.0_f64.sqrt(), 1e-15);
    }
}
