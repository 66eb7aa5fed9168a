use proxhost_checks::*;

use super::*;

fn build(problem: &str, n: usize) -> Instance {
    Haarala::build(&Parameters { problem: problem.into(), n, spread: 0.0 }, 0).unwrap()
}

fn instances() -> impl Iterator<Item = Instance> {
    PROBLEMS.into_iter().flat_map(|(name, _)| [2, 3, 8].map(|n| build(name, n)))
}

#[test]
fn cases_are_named_by_problem_and_dimension() {
    assert_eq!(case_name_parameters::<Haarala>(), ["problem", "n"]);
}

#[test]
fn start_values_match_the_formulas() {
    // At n = 50 a chain has 49 links. The crescents' are worth 4.25 and 7.75 in turn.
    let crescents = 25.0 * 4.25 + 24.0 * 7.75;
    for (name, value) in [
        ("maxq", 2500.0),
        ("mxhilb", 4.499_205_338),
        ("chained-lq", 49.0),
        ("chained-cb3-1", 49.0 * 20.0),
        ("chained-cb3-2", 49.0 * 20.0),
        ("active-faces", libm::log(51.0)),
        ("brown2", 49.0 * 2.0),
        ("chained-mifflin2", 49.0 * 4.75),
        ("chained-crescent-1", crescents),
        ("chained-crescent-2", crescents),
    ] {
        let mut instance = build(name, 50);
        let start = instance.center.clone();
        assert_close(objective(&mut instance, &start), value, 1e-10);
    }
}

#[test]
fn gradients_match_finite_differences() {
    for mut instance in instances() {
        for x in random_points(instance.center.len(), -2.0..2.0, 1).take(50) {
            assert_gradient_matches_differences(&mut instance, &x);
        }
    }
}

#[test]
fn solutions_attain_the_optimum_and_nothing_nearby_beats_them() {
    instances().for_each(|mut instance| assert_solution_is_locally_best(&mut instance));
}

#[test]
fn convexity_is_claimed_exactly_where_tangents_stay_below() {
    for (name, _) in PROBLEMS {
        let mut instance = build(name, 3);
        assert_eq!(tangents_stay_below(&mut instance), instance.convex, "{name}");
    }
}

#[test]
fn a_long_chain_does_not_drift_from_its_optimum() {
    let mut instance = build("chained-lq", 1_000_000);
    let solution = instance.solution.clone().unwrap();
    assert_close(objective(&mut instance, &solution), -999_999.0 * SQRT_2, 1e-15);
}

#[test]
fn the_optimum_of_a_mifflin_chain_is_left_open() {
    assert_eq!(build("chained-mifflin2", 3).optimal_value, None);
}

#[test]
fn brown2_has_a_slope_where_a_base_is_zero() {
    assert_eq!(evaluate(&mut build("brown2", 2), &[0.0, -3.0]), (3.0, vec![0.0, -1.0]));
}

#[test]
fn only_mxhilb_has_a_lower_limit_on_size() {
    let check = |problem: &str| {
        Haarala::check(&Parameters { problem: problem.into(), n: 20_001, spread: 0.0 })
    };
    assert!(check("mxhilb").is_err());
    assert!(check("maxq").is_ok());
}

#[test]
fn no_point_makes_an_oracle_panic_or_return_nan() {
    instances().for_each(|mut instance| assert_survives_extreme_points(&mut instance));
}
