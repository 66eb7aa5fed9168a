//! A memory saves calls along a proximal gradient iteration, and notices a changed weight.

mod penalties;

use proxhost_solvers::{Memory, Method, Problem, Solution, Status};
use proxhost_vector::{axpy, distance, dot, scale};

use crate::penalties::*;

const STEPS: usize = 40;
const LOOSE: f64 = 1e-3;

/// Least squares with 2N rows, whose solution has N/3 entries far from zero.
struct Fit {
    rows: Vec<Vec<f64>>,
    responses: Vec<f64>,
}

impl Fit {
    fn new(n: usize, seed: u64) -> Self {
        let (rows, noise) = (drawn_rows(2 * n, n, seed), drawn_rows(1, 2 * n, !seed).remove(0));
        let truth: Vec<f64> = noise[..n / 3].iter().map(|noise| 1.5 + 0.3 * noise).collect();
        let response = |(row, noise): (&Vec<f64>, f64)| dot(&row[..n / 3], &truth) + 0.3 * noise;
        Self { responses: rows.iter().zip(noise).map(response).collect(), rows }
    }

    fn gradient_step(&self, x: &[f64]) -> Vec<f64> {
        let mut center = x.to_vec();
        for (row, response) in self.rows.iter().zip(&self.responses) {
            axpy((response - dot(row, x)) / self.rows.len() as f64, row, &mut center);
        }
        center
    }
}

fn assert_same_point(warm: &Solution, cold: &Solution) {
    let bounds = [warm, cold].map(|solution| solution.error_bound.unwrap());
    assert!(distance(&warm.x, &cold.x) <= bounds[0] + bounds[1], "{warm:?} {cold:?}");
    let enough = if warm.reason.contains("tolerance") { LOOSE } else { 1e-6 };
    assert!(bounds[0] <= bounds[1].max(enough), "{warm:?} {cold:?}");
    assert!(warm.status == Status::Converged || warm.status == cold.status, "{warm:?}");
}

/// The calls with a memory, without one, and with the memory at each center for a second time. Free
/// ones are included. `adjust` gets each step's number.
fn iterate(
    fit: &Fit,
    f: &Penalty,
    r: impl Fn(usize) -> f64,
    adjust: impl Fn(usize, Problem) -> Problem,
) -> [usize; 3] {
    let (mut x, mut memory, mut calls) = (vec![0.0; fit.rows[0].len()], Memory::default(), [0; 3]);
    for step in 0..STEPS {
        let center = fit.gradient_step(&x);
        let problem = || adjust(step, Problem::new(&center, r(step)).convex(true));
        let warm = problem().memory(&mut memory).solve(f).unwrap();
        let cold = problem().solve(f).unwrap();
        let again = problem().memory(&mut memory.clone()).solve(f).unwrap();
        assert_same_point(&warm, &cold);
        assert_same_point(&again, &cold);
        calls.iter_mut().zip([&warm, &cold, &again]).for_each(|(sum, run)| *sum += run.calls + 1);
        x = warm.x;
    }
    calls
}

/// `make results` reads what this prints, for `docs/performance.md`.
#[test]
fn a_memory_saves_calls() {
    let mut failures = Vec::new();
    for n in [12, 30] {
        let cases = [
            ("1-norm", one_norm(), 0.0, 13.0, 0.3),
            ("total variation", total_variation(), 0.0, 13.0, 0.3),
            ("maximum of planes", maximum(4 * n, 0.0, n), 0.0, 4.0, 0.6),
            ("elastic net", elastic_net(), 0.0, 13.0, 0.5),
            ("MCP", mcp(), 1.0 / 3.0, 13.0, 0.6),
            ("maximum of quadratics", maximum(n, 1.0, n), 0.0, 4.0, 0.6),
            // These two gain only at a center that comes again. At a new one they must lose little.
            ("group norms", group_norms(), 0.0, 8.0, 1.2),
            ("nuclear norm", nuclear_norm(), 0.0, 5.0, 1.2),
        ];
        for (name, f, rho, r, most) in cases {
            let runs = [1, 2].map(|seed| {
                iterate(&Fit::new(n, seed), &f, |_| r, |_, problem| problem.weak_convexity(rho))
            });
            let [warm, cold, again] =
                [0, 1, 2].map(|i| (runs[0][i] + runs[1][i]) as f64 / (2 * STEPS) as f64);
            println!("{name}, N = {n}: {warm:.0} of {cold:.0} calls, and {again:.1} again");
            if warm > most * cold || again > 0.5 * cold {
                failures.push((name, n));
            }
        }
    }
    assert_eq!(failures, []);
}

#[test]
fn a_memory_saves_calls_under_a_loose_tolerance() {
    for (f, r) in [(one_norm(), 13.0), (elastic_net(), 13.0), (maximum(30, 1.0, 30), 4.0)] {
        let [warm, cold, _] = iterate(&Fit::new(30, 1), &f, |_| r, |_, it| it.tolerance(LOOSE));
        assert!(2 * warm < cold, "{warm} of {cold} calls");
    }
}

#[test]
fn a_memory_serves_any_r_and_bounds() {
    const UPPER: [f64; 2] = [1.2, 1.21];
    for f in [one_norm(), elastic_net()] {
        let r = |step| 13.0 + (step % 3) as f64;
        let [warm, cold, _] = iterate(&Fit::new(12, 3), &f, r, |step, problem| {
            problem.bounds(&[-0.1], &UPPER[step / 20..][..1])
        });
        assert!(3 * warm < 2 * cold, "{warm} of {cold} calls");
    }
}

#[test]
fn a_memory_of_another_function_or_dimension_does_no_harm() {
    let stretched = |factor: f64, f: Penalty| -> Penalty {
        Box::new(move |x, g| {
            let value = f(x, g);
            scale(factor, g);
            factor * value
        })
    };
    let all = [
        one_norm(),
        stretched(1.0 + 1e-6, one_norm()),
        stretched(0.5, one_norm()),
        total_variation(),
        elastic_net(),
        stretched(1.0 - 1e-6, elastic_net()),
        group_norms(),
    ];
    let centers = drawn_rows(1, 9, 4).remove(0);
    for earlier in &all {
        let mut memory = Memory::default();
        for r in [2.0, 2.01, 2.02] {
            Problem::new(&centers[..6], r).convex(true).memory(&mut memory).solve(earlier).unwrap();
        }
        for (f, n) in all.iter().flat_map(|f| [(f, 3), (f, 6), (f, 9)]) {
            let problem = || Problem::new(&centers[..n], 2.02).convex(true);
            let warm = problem().memory(&mut memory.clone()).solve(f).unwrap();
            assert_same_point(&warm, &problem().solve(f).unwrap());
        }
    }
}

/// The old proximal point is zero, where f is the same under any weights.
#[test]
fn a_change_in_any_one_weight_is_noticed() {
    let lighter_at = |changed: usize| {
        move |x: &[f64], g: &mut [f64]| {
            g.iter_mut().zip(x).for_each(|(g, x)| *g = x.signum());
            g.get_mut(changed).into_iter().for_each(|g| *g *= 0.1);
            dot(g, x)
        }
    };
    let center = [0.5, -0.6, 0.7, -0.3, 0.4];
    let (problem, mut memory) = (|| Problem::new(&center, 1.0).convex(true), Memory::default());
    problem().memory(&mut memory).solve(lighter_at(5)).unwrap();
    for changed in 0..5 {
        let warm = problem().memory(&mut memory.clone()).solve(lighter_at(changed)).unwrap();
        assert_same_point(&warm, &problem().solve(lighter_at(changed)).unwrap());
    }
}

#[test]
fn a_memory_changes_nothing_for_other_solvers_or_without_convexity() {
    fn is_send(_: &impl Send) {}
    let (center, mut memory) = (drawn_rows(1, 5, 5).remove(0), Memory::default());
    is_send(&memory);
    for (method, is_convex) in
        [(Method::MOSAIC, true), (Method::PBUN, true), (Method::MOSAIC, false)]
    {
        let problem = || Problem::new(&center, 2.0).solver(method).convex(is_convex);
        assert_eq!(problem().memory(&mut memory).solve(one_norm()), problem().solve(one_norm()));
    }
}
