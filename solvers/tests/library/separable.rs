//! Separable functions, against closed forms.

use proxhost_solvers::{InputError, Method, Problem, Solution, Status};
use proxhost_vector::{distance, norm};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A term's value and slope.
type Term = fn(f64) -> (f64, f64);

const ABSOLUTE: Term = |x| (x.abs(), if x == 0.0 { 0.0 } else { x.signum() });
const BARRIER: Term = |x| (-libm::log(x), -1.0 / x);

fn drawn(seed: u64, count: usize, from: f64, to: f64) -> Vec<f64> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    (0..count).map(|_| random.random_range(from..to)).collect()
}

fn solve(problem: Problem<'_>, term: Term) -> Result<Solution, InputError> {
    problem.separable(true).solve(|x, subgradient| {
        subgradient.iter_mut().zip(x).for_each(|(slope, &x)| *slope = term(x).1);
        x.iter().map(|&x| term(x).0).sum()
    })
}

fn shrink(center: f64, tau: f64) -> f64 {
    center - center.clamp(-tau, tau)
}

fn of_barrier(center: f64, tau: f64) -> f64 {
    let root = (center * center + 4.0 * tau).sqrt();
    if center > 0.0 { (center + root) / 2.0 } else { 2.0 * tau / (root - center) }
}

#[test]
fn closed_forms_are_met_with_exact_zeros_and_true_bounds() {
    type Prox = fn(f64, f64) -> f64;
    let open = f64::NEG_INFINITY;
    let cases: [(Term, f64, Prox); 6] = [
        (ABSOLUTE, open, shrink),
        (ABSOLUTE, -0.5, |c, tau| shrink(c, tau).max(-0.5)),
        (|x| (x.abs() + x * x, x.signum() + 2.0 * x), open, |c, t| shrink(c, t) / (1.0 + 2.0 * t)),
        (
            |x| (x.clamp(-1.0, 1.0) * (x - x.clamp(-1.0, 1.0) / 2.0), x.clamp(-1.0, 1.0)),
            open,
            |c, tau| c - tau * (c / (1.0 + tau)).clamp(-1.0, 1.0),
        ),
        (|x| ABSOLUTE(x - 0.3), open, |c, tau| 0.3 + shrink(c - 0.3, tau)),
        (BARRIER, 0.0, of_barrier),
    ];
    let (center, weights) = (drawn(1, 2000, -5.0, 5.0), drawn(2, 2000, 0.1, 10.0));
    for (k, (term, lower, prox)) in cases.into_iter().enumerate() {
        let lower = [lower];
        let problem = Problem::new(&center, 0.0).bounds(&lower, &[f64::INFINITY]);
        let found = solve(problem.prox_parameters(&weights), term).unwrap();
        let entries = || center.iter().zip(&weights);
        let exact: Vec<_> = entries().map(|(&c, r)| prox(c, 1.0 / r)).collect();
        let least: f64 =
            entries().zip(&exact).map(|((c, r), &x)| term(x).0 + r / 2.0 * (x - c).powi(2)).sum();
        assert!(found.status == Status::Converged && found.calls < 80, "{k}: {}", found.reason);
        let bound = found.error_bound.unwrap();
        assert!(distance(&found.x, &exact) <= bound && bound < 1e-12 * norm(&exact), "{k}");
        assert!(found.lower_bound.unwrap() <= least && found.gap.unwrap() < 1e-8, "{k}");
        assert!(exact.iter().zip(&found.x).all(|(a, b)| (*a == 0.0) == (*b == 0.0)), "{k}");
    }
}

#[test]
fn the_bound_holds_wherever_the_budget_ends_and_a_tolerance_saves_calls() {
    let center = drawn(3, 50, -2.0, 2.0);
    let exact: Vec<_> = center.iter().map(|c| 0.3 + shrink(c - 0.3, 1.0)).collect();
    let run = |problem| solve(problem, |x| ABSOLUTE(x - 0.3)).unwrap();
    let whole = run(Problem::new(&center, 1.0)).calls;
    for budget in 0..whole {
        let found = run(Problem::new(&center, 1.0).budget(budget));
        assert_eq!((found.status, found.calls), (Status::Budget, budget));
        assert!(distance(&found.x, &exact) <= found.error_bound.unwrap());
    }
    let near = run(Problem::new(&center, 1.0).tolerance(1e-3));
    assert!(near.status == Status::Converged && near.error_bound <= Some(1e-3));
    let low = run(Problem::new(&center, 1.0).gap_atol(1e-3));
    assert!(low.status == Status::Converged && low.gap.unwrap() <= 1e-3);
    assert!(near.calls.max(low.calls) < whole / 2);
    assert_eq!(run(Problem::new(&center, 1.0).tolerance(1e-30)).status, Status::Stopped);
}

#[test]
fn without_a_proximal_term_it_minimises_or_finds_no_end() {
    let center = drawn(4, 20, -50.0, 50.0);
    let found = solve(Problem::new(&center, 0.0), |x| ABSOLUTE(x - 1e4)).unwrap();
    assert_eq!(
        (found.status, found.x, found.error_bound),
        (Status::Converged, vec![1e4; 20], None)
    );
    let falling = solve(Problem::new(&center, 0.0), |x| (x, 1.0)).unwrap();
    assert!(falling.status == Status::Stopped && falling.reason.contains("unbounded"));
}

#[test]
fn a_domain_that_is_no_bound_is_found_or_asked_for() {
    let center = drawn(5, 200, 0.1, 3.0);
    let tilted: Term = |x| (BARRIER(x).0 + 5.0 * x, BARRIER(x).1 + 5.0);
    let found = solve(Problem::new(&center, 1.0), tilted).unwrap();
    let exact: Vec<_> = center.iter().map(|c| of_barrier(c - 5.0, 1.0)).collect();
    assert!(found.status == Status::Converged && distance(&found.x, &exact) < 1e-13);

    let cut_off: Term = |x| if x < 0.1 { (f64::INFINITY, 0.0) } else { (x, 1.0) };
    let found = solve(Problem::new(&center, 1.0), cut_off).unwrap();
    assert!(found.status == Status::Stopped && found.reason.contains("bounds"), "{}", found.reason);
}

#[test]
fn a_kink_that_joins_two_coordinates_never_gives_a_false_success() {
    let mut refuted = 0;
    for seed in 0..1000 {
        let center = drawn(seed, 2 + seed as usize % 11, -2.0, 2.0);
        let last = center.len() - 1;
        let joined = |x: &[f64], subgradient: &mut [f64]| {
            subgradient.iter_mut().zip(x).for_each(|(slope, &x)| *slope = ABSOLUTE(x).1);
            let excess = 0.4 - x[0] - x[last];
            [0, last].into_iter().for_each(|i| subgradient[i] -= f64::from(excess > 0.0));
            x.iter().map(|x| x.abs()).sum::<f64>() + excess.max(0.0)
        };
        let found = Problem::new(&center, 1.0).separable(true).solve(joined).unwrap();
        if found.status == Status::Converged {
            let general = Problem::new(&center, 1.0).convex(true).solve(joined).unwrap();
            assert!(found.objective <= general.objective + 1e-12, "{seed}");
        } else {
            assert!(found.reason.contains("not separable") && found.error_bound.is_none());
            refuted += 1;
        }
    }
    assert!(refuted > 300, "{refuted}");
}

#[test]
fn a_concave_term_or_a_wrong_slope_is_refuted() {
    let terms: [Term; 2] = [|x| (-x * x / 4.0, -x / 2.0), |x| (x.abs(), 2.0 * x.signum())];
    for term in terms {
        let found = solve(Problem::new(&[3.0, -4.0, 5.0], 1.0), term).unwrap();
        assert_eq!((found.status, found.lower_bound), (Status::Stopped, None));
    }
}

#[test]
fn settings_that_do_not_fit_are_refused_by_name() {
    let problem = || Problem::new(&[1.0, 2.0], 1.0);
    for (problem, cause) in [
        (problem().solver(Method::PBUN), "`solver`"),
        (problem().accuracy(1e-3), "`accuracy`"),
        (problem().inequalities(1, |_, _, _| ()), "constraints"),
        (problem().prox_parameters(&[1.0]), "R has 1 entries in dimension 2"),
        (problem().prox_parameters(&[1.0, f64::NAN]), "not NaN"),
    ] {
        let error = solve(problem, ABSOLUTE).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    let joint = problem().prox_parameters(&[1.0, 2.0]).solve(|_, _| 0.0);
    assert_eq!(joint, Err(InputError::NotSeparable));
}

#[test]
fn any_solver_with_bounds_starts_inside_a_barrier() {
    for (method, lower) in [(Method::MOSAIC, 0.0), (Method::MOSAIC, 1e-300), (Method::PBUN, 0.0)] {
        let (lower, mut calls) = ([lower], 0);
        let problem = Problem::new(&[-1.0, 2.0], 1.0).bounds(&lower, &[f64::INFINITY]);
        let found = problem.solver(method).convex(true).solve(|x, gradient| {
            calls += 1;
            gradient.copy_from_slice(&[BARRIER(x[0]).1, BARRIER(x[1]).1]);
            BARRIER(x[0]).0 + BARRIER(x[1]).0
        });
        let found = found.unwrap();
        assert!(distance(&found.x, &[of_barrier(-1.0, 1.0), of_barrier(2.0, 1.0)]) < 1e-5);
        let weights = found.weights.unwrap();
        assert_eq!((found.calls + 1, weights.len(), weights[0]), (calls, calls, 0.0));
    }
}
