//! Constraints, as a program gives them to the library.

use proxhost_solvers::{
    Error, InputError, Layout, Linear, Memory, Method, Problem, Solution, Status,
};
use proxhost_trials::functions::taxicab;
use proxhost_vector::{distance, dot};

const INFINITY: f64 = f64::INFINITY;
const CENTER: [f64; 3] = [3.0, -2.0, 1.0];

fn cost(x: &[f64], gradient: &mut [f64]) -> f64 {
    gradient.copy_from_slice(&[2.0, -3.0, 4.0]);
    dot(x, gradient)
}

/// `x[1]^2 <= 4`.
fn band(x: &[f64], values: &mut [f64], jacobian: &mut [f64]) {
    (values[0], jacobian[1]) = (x[1] * x[1] - 4.0, 2.0 * x[1]);
}

/// `x[2] = 5`.
fn level(x: &[f64], values: &mut [f64], jacobian: &mut [f64]) {
    (values[0], jacobian[2]) = (x[2] - 5.0, 1.0);
}

/// `x[0] >= 1`, and a row that has room to spare.
fn rows() -> Linear {
    Linear::dense(3, &[1.0, 0.0, 0.0, 1.0, 1.0, 1.0], &[1.0, -20.0], &[INFINITY, 20.0]).unwrap()
}

fn sum_at_least(least: f64) -> Linear {
    Linear::dense(3, &[1.0; 3], &[least], &[INFINITY]).unwrap()
}

/// `cost` under `rows`, `band` and `level` is least at (1, 2, 5).
#[track_caller]
fn assert_at_the_corner(solution: &Solution, multipliers: &[f64]) {
    assert!(distance(&solution.x, &[1.0, 2.0, 5.0]) < 1e-6, "{solution:?}");
    assert!(solution.maxcv <= 1e-8, "{solution:?}");
    let found = solution.multipliers.as_ref().unwrap();
    assert!(found.len() == multipliers.len() && distance(found, multipliers) < 1e-3, "{found:?}");
}

#[test]
fn multipliers_come_for_rows_then_inequalities_then_equalities() {
    for (method, is_convex) in
        [(Method::MOSAIC, true), (Method::MOSAIC, false), (Method::BFGS_SQP, false)]
    {
        let problem = Problem::new(&CENTER, 0.0).solver(method).convex(is_convex);
        let problem = problem.equalities(1, level).inequalities(1, band).linear(rows());
        let solution = problem.solve(cost).unwrap();
        assert_at_the_corner(&solution, &[-2.0, 0.0, 0.75, -4.0]);
        assert_eq!(solution.lower_bound.is_some(), is_convex);
        assert!(solution.lower_bound <= Some(16.0), "{solution:?}");
    }
}

#[test]
fn the_functions_own_constraints_stand_between_those_of_closures() {
    let floor = |x: &[f64], values: &mut [f64], jacobian: &mut [f64]| {
        (values[0], jacobian[0]) = (1.0 - x[0], -1.0);
    };
    let problem = Problem::new(&CENTER, 0.0).inequalities(1, floor).equalities(1, level);
    let solution = problem.try_solve_answers(Layout::default().constraints(1, 0), |x, answer| {
        assert!(answer.constraints.iter().chain(&answer.jacobian).eq(&[0.0; 4]));
        band(x, &mut answer.constraints, &mut answer.jacobian);
        answer.f = cost(x, &mut answer.subgradient);
        Ok::<_, ()>(())
    });
    assert_at_the_corner(&solution.unwrap(), &[2.0, 0.75, -4.0]);
}

#[test]
fn a_memory_serves_runs_with_and_without_constraints_in_turn() {
    // A multiplier of -1/2 moves the center by 1/4 before it is shrunk.
    let answers = [(None, [2.5, -1.0, 0.0]), (Some(2.0), [2.75, -0.75, 0.0])];
    let mut memory = Memory::default();
    for (least, exact) in answers.iter().cycle().take(6) {
        let problem = Problem::new(&CENTER, 2.0).convex(true).memory(&mut memory);
        let problem = least.map(sum_at_least).into_iter().fold(problem, Problem::linear);
        let solution = problem.solve(taxicab).unwrap();
        let bound = solution.error_bound.unwrap();
        assert!(distance(&solution.x, exact) <= bound && bound < 1e-3, "{solution:?}");
        assert_eq!(solution.multipliers.is_some(), least.is_some());
    }
}

#[test]
fn feasibility_says_which_points_count() {
    // The start falls short of 2.5 by a fifth of that.
    let start = |feasibility| {
        let problem = Problem::new(&CENTER, 2.0).linear(sum_at_least(2.5)).cutoff(100.0);
        problem.feasibility(feasibility).budget(0).solve(taxicab).unwrap()
    };
    let (loose, strict) = (start(0.25), start(0.15));
    assert_eq!((loose.status, loose.maxcv), (Status::Target, 0.2));
    assert_eq!((strict.status, strict.maxcv), (Status::Budget, 0.2));
    assert!(strict.reason.contains("infeasible by 2.0e-1"), "{strict:?}");
}

#[test]
fn rows_without_a_finite_side_suit_any_solver() {
    let problem = Problem::new(&CENTER, 2.0).solver(Method::BFGS).linear(sum_at_least(-INFINITY));
    assert_eq!(problem.solve(taxicab).unwrap().multipliers, Some(vec![0.0]));
}

#[test]
fn bfgs_sqp_is_bfgs_without_constraints_and_still_takes_bounds() {
    let problem = |method| Problem::new(&CENTER, 2.0).solver(method);
    assert_eq!(problem(Method::BFGS_SQP).solve(taxicab), problem(Method::BFGS).solve(taxicab));
    let boxed = problem(Method::BFGS_SQP).bounds(&[-0.5], &[2.0]).solve(taxicab).unwrap();
    assert!(distance(&boxed.x, &[2.0, -0.5, 0.0]) < 1e-6, "{boxed:?}");
}

#[test]
fn bad_constraints_are_refused_by_name_before_any_call() {
    let problem = || Problem::new(&CENTER, 1.0);
    let never = |_: &[f64], _: &mut [f64], _: &mut [f64]| unreachable!();
    for (problem, words) in [
        (Problem::new(&[0.0; 2], 1.0).linear(rows()), "rows have length 3, and the center 2"),
        (problem().feasibility(f64::NAN), "`feasibility` must be"),
        (problem().inequalities(usize::MAX, never).equalities(9, never), "the most in dimension 3"),
        (problem().solver(Method::RALG).linear(rows()), "linear constraints"),
        (problem().solver(Method::RALG).equalities(1, never), "inequalities or equalities"),
    ] {
        let error = problem.solve(|_, _| unreachable!()).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn a_constraint_that_is_not_finite_at_the_start_is_named() {
    let problem = Problem::new(&CENTER, 1.0).inequalities(1, band);
    let outcome = problem.equalities(2, |_, _, jacobian| jacobian[4] = f64::NAN).solve(cost);
    assert_eq!(outcome, Err(InputError::ConstraintNotFinite { name: "equality 1".into() }));
}

#[test]
fn an_error_keeps_the_point_of_least_violation() {
    let mut violations = Vec::new();
    let problem = Problem::new(&[0.0, 90.0, 0.0], 1.0);
    let outcome = problem.try_solve_answers(Layout::default().constraints(1, 0), |x, answer| {
        if violations.len() == 3 {
            return Err("worn out");
        }
        band(x, &mut answer.constraints, &mut answer.jacobian);
        violations.push(answer.constraints[0].max(0.0));
        answer.f = -cost(x, &mut answer.subgradient);
        Ok(())
    });
    let Err(Error::Function { error, best: Some(best) }) = outcome else { panic!("{outcome:?}") };
    assert_eq!((error, best.violation), ("worn out", violations[best.call]));
    assert!(best.call > 0 && violations.iter().all(|&it| it >= best.violation));
}
