use std::convert::Infallible;

use proxhost_plugin_api::Parts;
use proxhost_solvers::dbun::Dbun;
use proxhost_solvers::{Answer, Layout, Linear, Method, Problem, Solution, Status};
use proxhost_trials::constrained::drawn_sum;
use proxhost_vector::distance;

use crate::{INF, audit, solve, wave};

const DBUN: Method = Method::of::<Dbun>();

#[test]
fn dbun_solves_drawn_sums_and_makes_no_false_claim() {
    let mut converged = 0;
    for seed in 0..80 {
        let (solution, instance) = solve(drawn_sum(seed, 10), |problem| problem.solver(DBUN));
        let error = audit(seed, &solution, &instance);
        assert!(solution.maxcv <= 1e-8 && error < 1e-9, "seed {seed}: {error:e} {solution:?}");
        converged += usize::from(solution.status == Status::Converged);
    }
    assert!(converged >= 78, "{converged}");
}

#[test]
fn dbun_proves_a_gap_in_fewer_calls_than_mosaic() {
    let mut calls = [0, 0];
    for seed in 100..130 {
        for (method, calls) in [DBUN, Method::MOSAIC].into_iter().zip(&mut calls) {
            let (solution, instance) =
                solve(drawn_sum(seed, 20), |it| it.solver(method).gap_rtol(1e-6));
            audit(seed, &solution, &instance);
            assert_eq!(solution.status, Status::Converged, "seed {seed}: {}", solution.reason);
            assert!(solution.gap.unwrap() <= 1e-6 * solution.objective.abs(), "seed {seed}");
            *calls += solution.calls;
        }
    }
    assert!(2 * calls[0] < calls[1], "{calls:?}");
}

/// Each part is `bend` of one coordinate less its target.
fn separable(
    problem: Problem,
    targets: &[f64],
    bend: impl Fn(usize, f64) -> (f64, f64),
) -> Solution {
    let push = |x: &[f64], parts: &mut Parts| {
        for (i, (x, target)) in x.iter().zip(targets).enumerate() {
            let (value, slope) = bend(i, x - target);
            parts.push(value, [(i, slope)]);
        }
    };
    let answer = |x: &[f64], answer: &mut Answer| {
        push(x, &mut answer.parts);
        Ok::<_, Infallible>(())
    };
    let layout = Layout::default().parts(targets.len());
    problem.convex(true).solver(DBUN).try_solve_answers(layout, answer).unwrap()
}

#[test]
fn the_units_of_f_and_of_each_variable_hardly_matter() {
    let (start, unit) = (vec![0.0; 20], |i: usize| libm::exp10(i as f64 % 9.0 - 4.0));
    let targets: Vec<f64> = wave(20).iter().enumerate().map(|(i, it)| it * unit(i)).collect();
    for size in [1e-9, 1.0, 1e9] {
        let bend = |i, d: f64| (size * (1.0 + d.abs() / unit(i)), size * d.signum() / unit(i));
        let solution = separable(Problem::new(&start, 0.0), &targets, bend);
        assert_eq!(solution.status, Status::Converged, "{}", solution.reason);
        assert!(solution.objective < size * (20.0 + 1e-8) && solution.calls < 30, "{solution:?}");
    }
}

#[test]
fn a_proximal_point_is_exact_and_certified() {
    let center = wave(50);
    let solution = separable(Problem::new(&center, 1.0), &[0.0; 50], |_, d| (d.abs(), d.signum()));
    let exact: Vec<f64> = center.iter().map(|x| x.signum() * (x.abs() - 1.0).max(0.0)).collect();
    assert!(distance(&solution.x, &exact) < 1e-7 && solution.calls < 15, "{solution:?}");
    assert!(solution.error_bound.unwrap() < 1e-5, "{solution:?}");
}

#[test]
fn a_part_that_is_not_convex_is_named() {
    let bend = |i, d: f64| match i {
        3 => ((1.0 + d.abs()).sqrt(), 0.5 * d.signum() / (1.0 + d.abs()).sqrt()),
        _ => (d * d, 2.0 * d),
    };
    let solution = separable(Problem::new(&[9.0; 5], 0.0), &wave(5), bend);
    assert_eq!((solution.status, solution.lower_bound), (Status::Stopped, None));
    assert!(solution.reason.contains("part 3,"), "{}", solution.reason);
}

#[test]
fn a_sum_without_a_minimum_says_why() {
    let falling = separable(Problem::new(&[0.0; 3], 0.0), &wave(3), |_, d| (d, 1.0));
    assert!(falling.reason.contains("unbounded") && falling.calls < 50, "{falling:?}");
    let rows = Linear::dense(3, &[1.0; 6], &[1.0, -INF], &[INF, 0.0]).unwrap();
    let problem = Problem::new(&[0.0; 3], 0.0).linear(rows);
    let empty = separable(problem, &wave(3), |_, d| (d.abs(), d.signum()));
    assert!(empty.reason.contains("infeasible") && empty.status == Status::Stopped, "{empty:?}");
}

#[test]
fn a_step_out_of_the_domain_is_shortened() {
    let entropy = |_, d: f64| match d > 0.0 {
        true => (d * libm::log(d), 1.0 + libm::log(d)),
        false => (INF, 0.0),
    };
    let solution = separable(Problem::new(&[50.0; 4], 0.0), &[0.0; 4], entropy);
    assert!((solution.objective + 4.0 / libm::exp(1.0)).abs() < 1e-8, "{solution:?}");
}

#[test]
fn float32_parts_get_no_false_bound() {
    let single = |_, d: f64| (f64::from((1.0 + d.abs()) as f32), d.signum());
    let (lower, upper) = ([-5.0; 30], [5.0; 30]);
    let solution =
        separable(Problem::new(&[0.0; 30], 0.0).bounds(&lower, &upper), &wave(30), single);
    assert!((29.999..=30.0).contains(&solution.lower_bound.unwrap()), "{solution:?}");
}
