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
    ("goffin", 50, 1225.0, 0.0),
    ("mxhilb", 50, 4.499205338, 0.0),
    ("l1hilb", 50, 68.81721793, 0.0),
    ("shell-dual", 15, 2400.010526, 32.348679),
];

fn build(problem: &str) -> Instance {
    LuksanVlcek::build(&Parameters { problem: problem.into() }, 0).unwrap()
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
