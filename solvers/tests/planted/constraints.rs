use proxhost_solvers::{Linear, Method, Problem, Status};
use proxhost_trials::constrained::drawn;
use proxhost_vector::{distance, dot, norm};

use crate::{INF, audit, one_norm, solve, wave};

#[test]
fn mosaic_solves_drawn_convex_problems_and_makes_no_false_claim() {
    let mut converged = 0;
    for seed in 0..300 {
        let (solution, instance) = solve(drawn(seed, 24), |problem| problem);
        let error = audit(seed, &solution, &instance);
        assert!(solution.maxcv <= 1e-8 && error < 3e-8, "seed {seed}: {error:e} {solution:?}");
        converged += usize::from(solution.status == Status::Converged);
    }
    assert!(converged >= 295, "{converged}");
}

#[test]
fn mosaic_needs_no_claim_of_convexity() {
    for seed in 300..360 {
        let (solution, instance) = solve(drawn(seed, 24), |problem| problem.convex(false));
        let error = audit(seed, &solution, &instance);
        assert!(solution.maxcv <= 1e-8 && error < 3e-8, "seed {seed}: {error:e} {solution:?}");
    }
}

#[test]
fn a_run_stops_on_a_true_gap() {
    for seed in 400..460 {
        let (solution, instance) = solve(drawn(seed, 24), |problem| problem.gap_rtol(1e-5));
        audit(seed, &solution, &instance);
        assert_eq!(solution.status, Status::Converged, "seed {seed}: {}", solution.reason);
        assert!(solution.gap.unwrap() <= 1e-5 * solution.objective.abs(), "seed {seed}");
    }
}

#[test]
fn bfgs_sqp_gets_near_and_makes_no_false_claim() {
    let mut near = 0;
    for seed in 500..540 {
        let (solution, instance) =
            solve(drawn(seed, 24), |problem| problem.solver(Method::BFGS_SQP));
        let error = audit(seed, &solution, &instance);
        assert!(solution.status != Status::Converged || error < 1e-7, "seed {seed}: {error:e}");
        near += usize::from(solution.maxcv <= 1e-8 && error < 1e-4);
    }
    assert!(near >= 24, "{near}");
}

/// `|x - middle|^2 - 1`, where each coordinate of the middle is the same.
fn sphere(middle: f64) -> impl FnMut(&[f64], &mut [f64], &mut [f64]) {
    move |x, value, row| {
        row.iter_mut().zip(x).for_each(|(slope, x)| *slope = 2.0 * (x - middle));
        value[0] = 0.25 * dot(row, row) - 1.0;
    }
}

#[test]
fn the_projection_on_a_ball_has_many_digits() {
    for n in [2, 10, 60] {
        let center = wave(n);
        let solution =
            Problem::new(&center, 1.0).inequalities(1, sphere(0.0)).solve(|_, _| 0.0).unwrap();
        let exact: Vec<f64> = center.iter().map(|x| x / norm(&center)).collect();
        assert_eq!(solution.status, Status::Converged, "{}", solution.reason);
        assert!(distance(&solution.x, &exact) < 1e-8 && solution.calls < 60, "{solution:?}");
    }
}

#[test]
fn the_projection_on_a_simplex_is_certified() {
    let (center, n) = (wave(30), 30);
    let mut sorted = center.clone();
    sorted.sort_by(|a, b| b.total_cmp(a));
    let level = |k: usize| (sorted[..k].iter().sum::<f64>() - 1.0) / k as f64;
    let level = (1..=n).map(level).fold(-INF, f64::max);
    let exact: Vec<f64> = center.iter().map(|x| (x - level).max(0.0)).collect();
    let sum = Linear::dense(n, &vec![1.0; n], &[1.0], &[1.0]).unwrap();
    let (lower, upper) = (vec![0.0; n], vec![INF; n]);
    let problem = Problem::new(&center, 1.0).bounds(&lower, &upper).linear(sum).convex(true);
    let solution = problem.solve(one_norm).unwrap();
    assert!(distance(&solution.x, &exact) < 1e-12, "{solution:?}");
    assert!(solution.error_bound.unwrap() < 1e-5, "{solution:?}");
}

#[test]
fn many_rows_meet_bounds_in_many_dimensions() {
    // The most weight on a path, where neighbours share a unit, is on every other node.
    let n = 421;
    let rows: Vec<f64> =
        (0..n - 1).flat_map(|i| (0..n).map(move |j| f64::from(j == i || j == i + 1))).collect();
    let rows = Linear::dense(n, &rows, &vec![-INF; n - 1], &vec![1.0; n - 1]).unwrap();
    let (zeros, ones) = (vec![0.0; n], vec![1.0; n]);
    let problem = Problem::new(&zeros, 0.0).bounds(&zeros, &ones).linear(rows).convex(true);
    let solution = problem
        .solve(|x, g| {
            g.fill(-1.0);
            dot(x, g)
        })
        .unwrap();
    assert_eq!(solution.status, Status::Converged, "{}", solution.reason);
    assert!((solution.objective + 211.0).abs() < 1e-9, "{}", solution.objective);
}

#[test]
fn a_start_at_a_maximum_on_the_sphere_is_left() {
    for n in [2, 10] {
        let start: Vec<f64> = (0..n).map(|i| f64::from(i == 0)).collect();
        let f = |x: &[f64], g: &mut [f64]| {
            g.iter_mut().zip(x).zip(1..).for_each(|((g, x), i)| *g = -2.0 * f64::from(i) * x);
            0.5 * dot(x, g)
        };
        let solution = Problem::new(&start, 0.0).equalities(1, sphere(0.0)).solve(f).unwrap();
        assert!((solution.objective + n as f64).abs() < 1e-6, "{solution:?}");
    }
}

#[test]
fn an_equality_may_be_given_twice_and_from_where_it_is_flat() {
    for start in [wave(4), vec![0.0; 4]] {
        let problem =
            Problem::new(&start, 0.0).equalities(1, sphere(0.0)).equalities(1, sphere(0.0));
        let sum = |x: &[f64], g: &mut [f64]| {
            g.fill(1.0);
            dot(x, g)
        };
        let solution = problem.solve(sum).unwrap();
        assert_eq!(solution.status, Status::Converged, "{}", solution.reason);
        assert!((solution.objective + 2.0).abs() < 1e-7 && solution.calls < 100, "{solution:?}");
    }
}

#[test]
fn an_equality_may_have_kinks() {
    let center = [1.5, -1.0, 0.2, -0.1, 0.0];
    let diamond = |x: &[f64], value: &mut [f64], row: &mut [f64]| value[0] = one_norm(x, row) - 1.0;
    let solution = Problem::new(&center, 1.0).equalities(1, diamond).solve(|_, _| 0.0).unwrap();
    assert!(distance(&solution.x, &[0.75, -0.25, 0.0, 0.0, 0.0]) < 1e-4, "{solution:?}");
}

#[test]
fn a_constraint_whose_gradient_vanishes_holds_no_minimum() {
    let idle = |x: &[f64], value: &mut [f64], row: &mut [f64]| {
        (value[0], row[0]) = (-x[0] * x[0], -2.0 * x[0]);
    };
    let f = |x: &[f64], g: &mut [f64]| {
        g[0] = 2.0 * (x[0] - 2.0);
        0.25 * g[0] * g[0]
    };
    let solution = Problem::new(&[-0.4], 0.0).inequalities(1, idle).solve(f).unwrap();
    assert!(solution.objective < 1e-12, "{solution:?}");
}

fn assert_infeasible(problem: Problem, words: &str, least: f64) {
    let nearby = |x: &[f64], g: &mut [f64]| {
        assert!(norm(x) < 1e6, "{x:?}");
        one_norm(x, g)
    };
    let solution = problem.solve(nearby).unwrap();
    assert_eq!(solution.status, Status::Stopped);
    assert!(solution.reason.contains(words) && solution.calls < 300, "{solution:?}");
    assert!((solution.maxcv - least).abs() < 0.01 * least, "{solution:?}");
}

#[test]
fn what_can_not_be_met_is_called_infeasible_at_the_least_violation() {
    let start = wave(4);
    let rows = || Linear::dense(4, &[0.5; 8], &[1.0, -INF], &[INF, 0.0]).unwrap();
    let apart =
        || Problem::new(&start, 0.0).inequalities(1, sphere(1.0)).inequalities(1, sphere(-1.0));
    assert_infeasible(Problem::new(&start, 1.0).linear(rows()), "is infeasible", 0.5);
    assert_infeasible(apart().convex(true), "is infeasible", 3.0);
    assert_infeasible(apart(), "locally infeasible", 3.0);
    let above = |x: &[f64], value: &mut [f64], row: &mut [f64]| {
        sphere(0.0)(x, value, row);
        value[0] += 2.0;
    };
    for r in [0.0, 1.0] {
        assert_infeasible(Problem::new(&start, r).inequalities(1, above), "infeasible", 1.0);
    }
    let spheres = Problem::new(&start, 0.0).equalities(1, sphere(1.0)).equalities(1, sphere(-1.0));
    assert_infeasible(spheres, "locally infeasible", 3.0);
}
