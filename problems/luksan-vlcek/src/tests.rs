use proxhost_checks::*;

use super::*;

/// The published name, dimension, value at the start and best known value.
const TABLE: &[(&str, usize, f64, f64)] = &[
    ("rosenbrock", 2, 24.2, 0.0),
    ("crescent", 2, 4.25, 0.0),
    ("cb2", 2, 5.41, 1.9522245),
    ("cb3", 2, 20.0, 2.0),
    ("dem", 2, 6.0, -3.0),
    ("ql", 2, 56.0, 7.2),
    ("lq", 2, 1.0, -SQRT_2),
    ("mifflin1", 2, -0.8, -1.0),
    ("mifflin2", 2, 4.75, -1.0),
    ("wolfe", 2, 60.20797289, -8.0),
    ("rosen-suzuki", 4, 0.0, -44.0),
    ("shor", 5, 80.0, 22.600162),
    ("colville1", 5, 20.0, -32.348679),
    ("hs78", 5, 72.75, -2.9197004),
    ("el-attar", 6, 24.25441596, 0.5598131),
    ("maxquad", 10, 5337.066429, -0.8414083),
    ("gill", 10, 189.0225176, 9.7857721),
    ("steiner2", 12, 25.73270345, 16.703838),
    ("maxq", 20, 400.0, 0.0),
    ("maxl", 20, 20.0, 0.0),
    ("tr48", 48, -464816.0, -638565.0),
    ("goffin", 50, 1225.0, 0.0),
    ("mxhilb", 50, 4.499205338, 0.0),
    ("l1hilb", 50, 68.81721793, 0.0),
    ("shell-dual", 15, 2400.010526, 32.348679),
];

fn build(problem: &str) -> Instance {
    LuksanVlcek::build(&Parameters { problem: problem.into(), spread: 0.0 }, 0).unwrap()
}

fn instances() -> impl Iterator<Item = Instance> {
    PROBLEMS.iter().map(|(name, _)| build(name))
}

#[test]
fn starts_and_optima_match_the_published_table() {
    assert_eq!(TABLE.len(), PROBLEMS.len());
    for &(name, n, start_value, best_value) in TABLE {
        let mut instance = build(name);
        let start = instance.center.clone();
        assert_eq!((start.len(), instance.prox_parameter), (n, 0.0), "{name}");
        assert_close(objective(&mut instance, &start), start_value, 5e-10);
        assert_eq!(instance.optimal_value, Some(best_value), "{name}");
    }
}

#[test]
fn gradients_match_finite_differences() {
    for mut instance in instances() {
        for radius in [0.5, 3.0] {
            for x in random_points(instance.center.len(), -radius..radius, 2).take(40) {
                assert_gradient_matches_differences(&mut instance, &x);
            }
        }
    }
}

#[test]
fn no_point_makes_an_oracle_panic_or_return_nan() {
    instances().for_each(|mut instance| assert_survives_extreme_points(&mut instance));
}

#[test]
fn solutions_attain_the_optimum_and_nothing_nearby_beats_them() {
    instances().for_each(|mut instance| assert_solution_is_locally_best(&mut instance));
}

#[test]
fn convexity_is_claimed_exactly_where_tangents_stay_below() {
    for (name, _) in PROBLEMS {
        let mut instance = build(name);
        assert_eq!(tangents_stay_below(&mut instance), instance.convex, "{name}");
    }
}

#[test]
fn tr48_attains_its_optimum_at_the_prices_of_the_linear_program() {
    let prices: [i32; 48] = [
        0, 113, -144, 339, -55, -309, -216, -396, -232, -322, 167, -18, -137, -279, 14, 65, -43,
        -236, 85, -64, -49, -73, -388, -42, -156, -12, 193, -83, -40, -103, 117, -26, -45, -390,
        12, -414, 186, -274, 808, -206, 17, 340, -22, 330, 942, 717, -314, 62,
    ];
    for shift in [0.0, 1e15] {
        let x = prices.map(|price| f64::from(price) + shift);
        assert_eq!(objective(&mut build("tr48"), &x), -638_565.0);
    }
}

#[test]
fn the_precision_of_an_unbounded_problem_covers_lower_values() {
    for (name, x) in
        [("colville1", [0.0, 0.0, -1e3, 0.0, 0.0]), ("hs78", [-1e3, 1e3, 1e3, 1e3, 1e3])]
    {
        let mut instance = build(name);
        let value = objective(&mut instance, &x);
        assert!(value < -1e9, "{name}");
        assert!(value > instance.optimal_value.unwrap() - instance.optimum_precision, "{name}");
    }
}

#[test]
fn the_ellipsoid_method_reaches_each_printed_optimum_to_its_last_digit() {
    for (name, radius, last_digit) in [
        ("cb2", 2.0, 1e-7),
        ("shor", 3.0, 1e-6),
        ("colville1", 2.0, 1e-6),
        ("hs78", 0.5, 1e-7),
        ("el-attar", 4.0, 1e-7),
        ("maxquad", 5.0, 1e-7),
        ("gill", 2.0, 1e-7),
        ("steiner2", 5.0, 1e-6),
        ("shell-dual", 100.0, 1e-6),
    ] {
        let mut instance = build(name);
        let gap = ellipsoid_minimum(&mut instance, radius) - instance.optimal_value.unwrap();
        assert!(gap.abs() <= last_digit, "{name} is off by {gap:e}");
    }
}

#[test]
fn a_spread_moves_the_start_by_the_seed_and_within_its_reach() {
    let parameters = Parameters { problem: "goffin".into(), spread: 0.1 };
    assert_seed_decides_instance::<LuksanVlcek>(&parameters);
    let moved = LuksanVlcek::build(&parameters, 1).unwrap().center;
    for (moved, standard) in moved.iter().zip(build("goffin").center) {
        assert!(*moved != standard && (moved - standard).abs() <= 0.1 * standard.abs().max(1.0));
    }
}
