//! The lower bound on min F, and the goals that end a run on it.

use proxhost_solvers::{GoalError, InputError, Method, Problem, Solution, Status};
use proxhost_trials::awkward::Awkward;
use proxhost_trials::functions::taxicab;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// `1 + sum |x_i - i|`, whose minimum is 1.
fn staircase(x: &[f64], subgradient: &mut [f64]) -> f64 {
    let offsets: Vec<f64> = x.iter().enumerate().map(|(i, x)| x - i as f64).collect();
    1.0 + taxicab(&offsets, subgradient)
}

fn convex(start: &[f64]) -> Problem<'_> {
    Problem::new(start, 0.0).convex(true)
}

#[test]
fn the_bound_is_never_above_the_minimum_in_awkward_units_at_any_budget() {
    let (mut dice, mut proved) = (ChaCha8Rng::seed_from_u64(1), 0);
    let methods = [Method::MOSAIC, Method::PBUN, Method::RALG, Method::BFGS];
    for seed in 0..1120 {
        let drawn = Awkward::draw(seed);
        let problem = Problem::new(&drawn.center, drawn.prox_parameter).convex(true);
        let problem = problem.solver(methods[dice.random_range(0..4)]);
        let problem = problem.budget(1 << dice.random_range(0..11));
        let problem = if dice.random() { problem.gap_rtol(1e-6) } else { problem };
        let solution = problem.solve(|x, g| drawn.evaluate(x, g)).unwrap();
        let Some(bound) = solution.lower_bound else { continue };
        proved += usize::from(solution.gap <= Some(1e-6 * solution.objective.abs()));
        let least = drawn.objective(&drawn.solution);
        assert!(bound <= least, "seed {seed}: {bound} > {least}, {solution:?}");
    }
    assert!(proved > 100, "{proved}");
}

/// `max (x - c) - min (x - c)` is 0 all along one line.
#[test]
fn a_direction_in_which_f_is_constant_leaves_a_proof() {
    let mut dice = ChaCha8Rng::seed_from_u64(2);
    for n in 2..30 {
        let [c, units] =
            [(); 2].map(|()| Vec::from_iter((0..n).map(|_| dice.random_range(0.1..9.0))));
        let spread = |x: &[f64], g: &mut [f64]| {
            let entry = |i: usize| -> f64 { units[i] * x[i] - c[i] };
            let order = |a: &usize, b: &usize| entry(*a).total_cmp(&entry(*b));
            let (low, high) = ((0..n).min_by(order).unwrap(), (0..n).max_by(order).unwrap());
            g[high] += units[high];
            g[low] -= units[low];
            entry(high) - entry(low)
        };
        let solution = convex(&vec![0.0; n]).gap_atol(1e-6).solve(spread).unwrap();
        assert_eq!(solution.status, Status::Converged, "{solution:?}");
        assert!((-1e-6..=0.0).contains(&solution.lower_bound.unwrap()), "{solution:?}");
    }
}

#[test]
fn every_solver_stops_on_a_gap_whose_weights_cancel_the_subgradients() {
    for &method in Method::STOCK.iter().filter(|it| !it.name().starts_with("cpr")) {
        let mut subgradients = Vec::new();
        let f = |x: &[f64], g: &mut [f64]| {
            let value = staircase(x, g);
            subgradients.push(g.to_vec());
            value
        };
        let solution = convex(&[0.3; 4]).solver(method).gap_rtol(1e-4).solve(f).unwrap();
        let Solution { status, gap, objective, weights, .. } = solution;
        assert!(status == Status::Converged && gap.unwrap() <= 1e-4 * objective, "{method:?}");
        let weights = weights.unwrap();
        assert_eq!(weights.len(), subgradients.len());
        assert!((weights.iter().sum::<f64>() - 1.0).abs() < 1e-12);
        for i in 0..4 {
            let mean: f64 = weights.iter().zip(&subgradients).map(|(w, g)| w * g[i]).sum();
            assert!(mean.abs() < 1e-13, "{method:?}: {mean}");
        }
    }
}

#[test]
fn a_float_needs_a_finite_box() {
    let single = |x: &[f64], g: &mut [f64]| f64::from(staircase(x, g) as f32);
    let free = convex(&[0.3; 3]).gap_atol(1e-2).solve(single).unwrap();
    assert!(free.status != Status::Converged && free.lower_bound.is_none(), "{free:?}");
    let boxed = convex(&[0.3; 3]).bounds(&[-5.0], &[5.0]).gap_atol(1e-2).solve(single).unwrap();
    assert!(boxed.status == Status::Converged && boxed.lower_bound <= Some(1.0), "{boxed:?}");
}

#[test]
fn an_inexact_oracle_ends_the_run_with_a_bound_that_allows_for_it() {
    for seed in 0..20 {
        let mut dice = ChaCha8Rng::seed_from_u64(seed);
        let mut rough = |x: &[f64], g: &mut [f64]| staircase(x, g) + dice.random_range(-1e-3..1e-3);
        let solution = convex(&[0.3; 8]).accuracy(1e-3).solve(&mut rough).unwrap();
        assert!(solution.status == Status::Converged && solution.calls < 200, "{solution:?}");
        assert!(solution.reason.contains("accuracy"));
        assert!((0.995..=1.0).contains(&solution.lower_bound.unwrap()), "{solution:?}");

        let short = convex(&[0.3; 8]).accuracy(1e-3).gap_atol(1e-6).solve(rough).unwrap();
        assert!(short.status != Status::Converged || short.objective <= 1.0 + 1e-6, "{short:?}");
        assert!(short.calls < 200 && short.lower_bound <= Some(1.0), "{short:?}");
    }
}

#[test]
fn a_cutoff_ends_the_run_at_the_first_point_that_is_low_enough() {
    let mut values = Vec::new();
    let f = |x: &[f64], g: &mut [f64]| {
        values.push(staircase(x, g));
        values[values.len() - 1]
    };
    let solution = Problem::new(&[9.0; 3], 0.0).cutoff(5.0).solve(f).unwrap();
    assert_eq!(solution.status, Status::Target);
    assert_eq!(values.iter().position(|&value| value <= 5.0), Some(values.len() - 1));
}

#[test]
fn an_unbounded_function_is_named_and_a_remote_minimum_is_found() {
    let slide = |end: f64| {
        move |x: &[f64], g: &mut [f64]| {
            g.copy_from_slice(&[(x[0] - end).signum(), x[1].signum()]);
            x[1].abs() + (-x[0]).max(x[0] - 2.0 * end)
        }
    };
    let endless = convex(&[0.0, 0.0]).solve(slide(f64::INFINITY)).unwrap();
    assert!(endless.status == Status::Stopped && endless.calls < 100, "{endless:?}");
    assert!(endless.reason.contains("unbounded") && endless.lower_bound.is_none());
    let remote = convex(&[0.0, 0.0]).solve(slide(1e12)).unwrap();
    assert!(remote.status == Status::Converged && remote.f < 1.0 - 1e12, "{remote:?}");
}

#[test]
fn goals_that_make_no_sense_are_refused() {
    let refusal = |problem: Problem| problem.solve(taxicab).unwrap_err();
    let unclaimed = Problem::new(&[1.0], 0.0).gap_rtol(1e-3);
    assert_eq!(refusal(unclaimed), InputError::Goal(GoalError::NoLowerBound));
    assert_eq!(refusal(convex(&[1.0]).cutoff(f64::NAN)), InputError::Goal(GoalError::Cutoff));
    let message = refusal(convex(&[1.0]).accuracy(-1.0)).to_string();
    assert_eq!(message, "`accuracy` must be finite and at least 0, not -1");
}
