//! The solvers under constraints and on sums, against answers that are known independently.

mod constraints;
mod sums;

use proxhost_plugin_api::Instance;
use proxhost_solvers::{Answer, Layout, Problem, Solution, Status};
use proxhost_vector::{distance, dot};

const INF: f64 = f64::INFINITY;

fn solve(mut instance: Instance, adjust: impl FnOnce(Problem) -> Problem) -> (Solution, Instance) {
    let Instance { function, center, prox_parameter, bounds, constraints, parts, .. } =
        &mut instance;
    let mut problem = Problem::new(center, *prox_parameter).convex(true);
    if let Some(bounds) = bounds {
        problem = problem.bounds(bounds.lower(), bounds.upper());
    }
    if let Some(rows) = &constraints.linear {
        problem = problem.linear(rows.clone());
    }
    let layout = Layout::default()
        .parts(*parts)
        .constraints(constraints.inequalities, constraints.equalities);
    let fill = |x: &[f64], answer: &mut Answer| answer.fill(&mut **function, x);
    let solution = adjust(problem).try_solve_answers(layout, fill).unwrap();
    (solution, instance)
}

/// Returns the error in F, after checking that no bound or claim is false.
fn audit(seed: u64, solution: &Solution, instance: &Instance) -> f64 {
    let optimum = instance.optimal_value.unwrap();
    let size = 1.0 + optimum.abs();
    let bound = solution.lower_bound.unwrap_or(-INF);
    assert!(bound <= optimum + 1e-13 * size, "seed {seed}: {bound} is above {optimum}");
    if let (Some(bound), Some(x)) = (solution.error_bound, &instance.solution) {
        assert!(distance(x, &solution.x) <= bound, "seed {seed}: the error exceeds {bound}");
    }
    assert!(solution.status != Status::Converged || solution.maxcv <= 1e-8, "seed {seed}");
    (solution.objective - optimum) / size
}

fn wave(n: usize) -> Vec<f64> {
    (0..n).map(|i| 2.0 * libm::sin(1.0 + 2.3 * i as f64)).collect()
}

fn one_norm(x: &[f64], g: &mut [f64]) -> f64 {
    g.iter_mut().zip(x).for_each(|(g, x)| *g = x.signum());
    dot(x, g)
}
