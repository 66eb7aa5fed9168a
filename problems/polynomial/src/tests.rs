use proxhost_checks::*;

use super::*;

fn case(n: usize, degree: usize, r: f64, center: &str) -> Parameters {
    Parameters { n, degree, r, center: center.into() }
}

fn build(n: usize, degree: usize, r: f64, center: &str) -> Instance {
    Polynomial::build(&case(n, degree, r, center), 1).unwrap()
}

#[test]
fn cases_are_named_by_every_parameter() {
    assert_eq!(case_name_parameters::<Polynomial>(), ["n", "degree", "r", "center"]);
}

#[test]
fn crossings_are_the_roots_of_a_known_product() {
    // t (t - 1/2) (t - 1) (t - 3/2) is negative just right of zero.
    let roots = roots::crossings(&[0.0, -0.75, 2.75, -3.0, 1.0], 2.0);
    assert_eq!(roots.len(), 3);
    for (root, expected) in roots.into_iter().zip([0.5, 1.0, 1.5]) {
        assert_close(root, expected, 1e-14);
    }
}

#[test]
fn gradients_match_finite_differences() {
    for degree in [1, 2, 3, 9, 30] {
        for x in random_points(4, -2.0..2.0, 1).take(50) {
            assert_gradient_matches_differences(&mut build(4, degree, 1.0, "ones"), &x);
        }
    }
}

#[test]
fn a_zero_coordinate_takes_the_slope_from_the_right() {
    let mut instance = build(2, 5, 10.0, "zeros");
    let (value, slopes) = evaluate(&mut instance, &[0.0, -0.0]);
    assert_eq!(value, 0.0);
    assert_eq!(slopes, evaluate(&mut instance, &[1e-300; 2]).1);
    assert!(slopes.iter().all(|slope| (-1.0..0.0).contains(slope)));
}

#[test]
fn the_optimum_matches_brute_force() {
    let mut seed = 0;
    for degree in [1, 2, 3, 4, 5, 7, 9, 20, 100] {
        for r in [0.0, 5e-324, 0.5, 1.0, 3.0, 10.0, 20.0, 250.0, 1e20, 1e100] {
            for center in ["ones", "zeros"] {
                seed += 1;
                let mut instance = Polynomial::build(&case(2, degree, r, center), seed).unwrap();
                assert_optimum_matches_axis_search(&mut instance, -3.0..3.0);
            }
        }
    }
}

#[test]
fn a_claimed_solution_is_stationary() {
    for (degree, r) in [(3, 10.0), (5, 250.0), (9, 20.0)] {
        let mut instance = build(100, degree, r, "ones");
        let solution = instance.solution.clone().unwrap();
        for (slope, x) in evaluate(&mut instance, &solution).1.into_iter().zip(solution) {
            assert_close(slope, r * (1.0 - x), 1e-12);
        }
    }
}

#[test]
fn a_symmetric_objective_has_no_unique_solution() {
    assert_eq!(build(3, 5, 10.0, "zeros").solution, None);
    assert_eq!(build(3, 5, 0.0, "ones").solution, None);
}

#[test]
fn only_degree_one_is_convex_and_it_soft_thresholds() {
    assert!(!build(3, 2, 1e6, "ones").convex);
    for (r, solution) in [(0.0, 0.0), (0.5, 0.0), (1.0, 0.0), (4.0, 0.75)] {
        let instance = build(2, 1, r, "ones");
        assert!(instance.convex);
        assert_eq!(instance.solution.unwrap(), [solution; 2]);
    }
}

#[test]
fn extreme_points_are_answered() {
    for degree in [1, 2, 9, 100] {
        assert_survives_extreme_points(&mut build(2, degree, 1.0, "ones"));
    }
}

#[test]
fn too_many_coefficients_are_refused() {
    let error = Polynomial::check(&case(1_000_000, 11, 1.0, "ones")).unwrap_err();
    assert_eq!(error.setting(), Some("n"));
}

#[test]
fn the_seed_decides_the_polynomials() {
    assert_seed_decides_instance::<Polynomial>(&Parameters::default());
}
