use proxhost_bundle::Cut;
use proxhost_plugin_api::Task;
use proxhost_plugin_api::testing::{Rehearsal, with_oracle};
use proxhost_qp::SimplexQp;
use proxhost_trials::functions::{bowl, kinked_valley, scaled, taxicab};
use proxhost_trials::{closest_approach, lowest, run};
use proxhost_vector::{difference, distance, dot, step};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::search::{Direction, Step};
use super::triangle::Triangle;
use super::*;
use crate::methods::lmbm::{Lmbm, memory::LimitedMemory};
use crate::methods::pvar::{Pvar, matrix::Matrix};

const CENTER: [f64; 3] = [3.0, -2.0, 1.0];

type Function = fn(&[f64], &mut [f64]) -> f64;

fn point(f: Function, x: Vec<f64>) -> Point {
    let mut gradient = vec![0.0; x.len()];
    let value = f(&x, &mut gradient);
    Point::new(x, value, gradient)
}

fn step_along(f: Function, kind: Kind, center: &Point, t: f64, d: &[f64]) -> Step {
    let mut x = center.x.clone();
    step(&center.x, t, d, &mut x);
    let trial = point(f, x);
    Step { kind, t, cut: Cut::between(center, &trial), trial }
}

/// Checks that `H u = t d`, and by Sylvester's criterion that H is positive definite.
#[track_caller]
fn assert_secant_and_definite(metric: &impl Metric, center: &Point, step: &Step) {
    let (mut u, mut moved) = ([0.0; 3], [0.0; 3]);
    difference(&step.trial.gradient, &center.gradient, &mut u);
    difference(&step.trial.x, &center.x, &mut moved);
    assert!(distance(&metric.times(&u), &moved) < 1e-9 * norm(&moved));
    let [a, b, c] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]].map(|e| metric.times(&e));
    let cross = [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - a[j] * b[i]);
    assert!(a[0] > 0.0 && cross[2] > 0.0 && dot(&cross, &c) > 0.0);
    assert!(distance(&[a[1], a[2], b[2]], &[b[0], c[0], c[1]]) < 1e-14);
}

#[test]
fn a_serious_step_leaves_a_definite_metric_that_fits_it() {
    take_serious_steps(Matrix::new(3, 0.01));
    take_serious_steps(LimitedMemory::new(2, 0.01));
}

fn take_serious_steps(metric: impl Metric) {
    let mut center = point(bowl, CENTER.to_vec());
    let mut model = Model::new(&center, metric, 0.01, 0.0);
    for _ in 0..6 {
        let direction = model.direction().unwrap();
        let step = step_along(bowl, Kind::Serious, &center, 0.5, &direction.d);
        model.advance(&center, &direction, &step, None);
        assert_secant_and_definite(&model.metric, &center, &step);
        center = step.trial;
    }
}

#[test]
fn null_steps_keep_the_metric_definite_and_never_raise_the_predicted() {
    take_null_steps(Matrix::new(3, 1.0));
    take_null_steps(LimitedMemory::new(2, 1.0));
}

fn take_null_steps(metric: impl Metric) {
    let center = point(taxicab, vec![0.03, -0.02, 0.01]);
    let mut model = Model::new(&center, metric, 1.0, 0.0);
    let mut promises = Vec::new();
    let mut updates = 0;
    for _ in 0..8 {
        let direction = model.direction().unwrap();
        promises.push(direction.predicted);
        let step = step_along(taxicab, Kind::Null, &center, 1.0, &direction.d);
        let before = model.metric.times(&CENTER);
        model.absorb(&center, &direction, &step, step.cut.locality(0.0));
        if model.metric.times(&CENTER) != before {
            assert_secant_and_definite(&model.metric, &center, &step);
            updates += 1;
        }
    }
    assert!(updates >= 2, "{updates}");
    assert!(promises.is_sorted_by(|a, b| a + 1e-15 >= *b), "{promises:?}");
    assert!(promises[7] < 0.1 * promises[0], "{promises:?}");
}

#[test]
fn three_weights_agree_with_the_general_programme() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for case in 0..1000 {
        let mut draw = || [(); 3].map(|()| rng.random_range(-1.0..1.0));
        let mut corners = [draw(), draw(), draw()];
        if case % 4 == 0 {
            corners[2] = corners[0];
        }
        let costs = draw().map(|cost| 0.2 * cost);
        let gram = corners.map(|a| corners.map(|b| dot(&a, &b)));
        let weights = Triangle { gram, costs }.solve();
        let blend = [0, 1, 2].map(|i| dot(&weights, &corners.map(|corner| corner[i])));
        let mut qp = SimplexQp::new(3);
        corners.iter().for_each(|corner| qp.push(corner));
        qp.solve(|j| costs[j]).unwrap();
        assert!(distance(&blend, qp.aggregate()) < 1e-9, "case {case}");
    }
}

#[test]
fn the_first_trial_stops_at_a_remembered_kink() {
    let center = point(taxicab, vec![1.0]);
    let mut recent = RecentCuts::new(&center, 4);
    assert_eq!(recent.along(&[-4.0], -4.0, 0.0).best_step(Kind::Serious, 1e-10, 9.0), 1.0);
    recent.record(&center, &step_along(taxicab, Kind::Null, &center, 1.0, &[-4.0]));
    let t = recent.along(&[-4.0], -4.0, 0.0).best_step(Kind::Null, 1e-10, 9.0);
    assert!((t - 0.25).abs() < 1e-8, "{t}");
}

/// On `|x|` from 1 the step -4 ends above the center, and the parabola's next trial is at -1/3.
#[test]
fn a_search_that_follows_a_null_step_may_retry() {
    let (center, rules) = (point(taxicab, vec![1.0]), Rules { retries: 1, ..Rules::USUAL });
    let direction = Direction { d: vec![-4.0], slope: -4.0, predicted: 4.0 };
    let (_, steps) = with_oracle(Task::new(&center.x, 0.0, 9), taxicab, |oracle| {
        let mut history = History::begin(oracle).unwrap();
        let mut search = Search::new(&rules, 0.0, &mut history);
        [(); 2].map(|()| search.run(oracle, &center, &direction, 1.0).unwrap())
    });
    assert_eq!(
        steps.map(|step| (step.kind, step.t)),
        [(Kind::Null, 1.0), (Kind::Serious, 1.0 / 3.0)]
    );
}

type Solve = fn(Task<'_>, &dyn Fn(&[f64], &mut [f64]) -> f64) -> Rehearsal;

const SOLVERS: [Solve; 2] = [|task, f| run::<Pvar>(task, f), |task, f| run::<Lmbm>(task, f)];

#[test]
fn both_converge_to_a_proximal_point_on_a_kink() {
    for solve in SOLVERS {
        let run = solve(Task::new(&CENTER, 2.0, 300), &taxicab);
        assert!(closest_approach(&run, &[2.5, -1.0, 0.0]) < 1e-6);
        assert_eq!(run.outcome, Ok(Converged));
    }
}

#[test]
fn both_follow_a_kinked_valley_to_the_minimum() {
    for (solve, budget) in SOLVERS.into_iter().zip([500, 1000]) {
        let run = solve(Task::new(&[-1.2, 1.0], 0.0, budget), &kinked_valley);
        assert!(lowest(&run) < 1e-8, "{:e}", lowest(&run));
    }
}

#[test]
fn both_reach_a_minimum_that_is_a_billion_first_steps_away() {
    let f = |x: &[f64], g: &mut [f64]| taxicab(&[x[0] - 1e9, x[1] + 2e9], g);
    for solve in SOLVERS {
        assert!(lowest(&solve(Task::new(&[0.0; 2], 0.0, 200), &f)) < 1e-3);
    }
}

#[test]
fn the_scale_of_f_does_not_change_a_trajectory() {
    for (solve, r) in SOLVERS.into_iter().flat_map(|solve| [(solve, 0.0), (solve, 1.0)]) {
        let at = |factor: f64| {
            let run =
                solve(Task::new(&[-1.2, 1.0], factor * r, 200), &scaled(factor, kinked_valley));
            run.calls.into_iter().map(|call| call.x).collect::<Vec<_>>()
        };
        assert_eq!(at(1.0), at(2f64.powi(-40)));
        assert_eq!(at(1.0), at(2f64.powi(40)));
    }
}
