//! The library, as a program uses it.

mod ask_tell;
mod constraints;
mod separable;
mod sums;

use std::ops::ControlFlow;

use proxhost_plugin_api::{Converged, Oracle, Solver, Stop};
use proxhost_solvers::{Error, InputError, Method, Problem, Status, minimise, prox};
use proxhost_trials::functions::{bowl, kinked_valley, taxicab};
use proxhost_vector::distance;

const CENTER: [f64; 3] = [3.0, -2.0, 1.0];
/// The proximal point of `taxicab` at R = 2.
const SOLUTION: [f64; 3] = [2.5, -1.0, 0.0];

fn problem(method: Method) -> Problem<'static> {
    Problem::new(&CENTER, 2.0).solver(method).convex(true)
}

#[test]
fn one_call_gives_a_proximal_point_or_a_minimum() {
    let solution = prox(taxicab, &CENTER, 2.0).unwrap();
    assert_eq!(solution.status, Status::Converged);
    assert!(distance(&solution.x, &SOLUTION) < 1e-12);
    assert!((solution.f - 4.5).abs() < 1e-12 && (solution.objective - 6.75).abs() < 1e-12);

    assert!(distance(&minimise(kinked_valley, &[-1.2, 1.0]).unwrap().x, &[1.0, 1.0]) < 1e-4);
}

#[test]
fn every_stock_solver_can_be_chosen_by_its_name() {
    for stock in Method::STOCK {
        let method = stock.name().to_uppercase().parse().unwrap();
        let solution = problem(method).solve(taxicab).unwrap();
        assert!(distance(&solution.x, &SOLUTION) < 1e-3, "{method:?}: {solution:?}");
    }
    let unknown = "mosiac".parse::<Method>().unwrap_err().to_string();
    assert!(unknown.starts_with("unknown solver `mosiac` (known: mosaic, "), "{unknown}");
}

#[test]
fn the_function_is_called_once_at_the_center_and_then_within_the_budget() {
    for (&method, budget) in Method::STOCK.iter().flat_map(|method| [(method, 0), (method, 3)]) {
        let mut points = Vec::new();
        let solution = problem(method).budget(budget).solve(|x, subgradient| {
            assert_eq!(subgradient, [0.0; 3]);
            points.push(x.to_vec());
            bowl(x, subgradient)
        });
        let solution = solution.unwrap();
        assert_eq!((points.len(), &points[0][..]), (solution.calls + 1, &CENTER[..]));
        assert!(solution.calls <= budget && solution.status != Status::Converged, "{method:?}");
    }
}

#[test]
fn bad_input_is_a_typed_error_before_any_call() {
    let refusal = |problem: Problem| problem.solve(|_, _| unreachable!()).unwrap_err();
    assert_eq!(refusal(Problem::new(&[], 1.0)), InputError::EmptyCenter);
    for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        assert_eq!(
            refusal(Problem::new(&[0.0, bad], 1.0)),
            InputError::CenterNotFinite { index: 1 }
        );
    }
    for bad in [-1e-300, f64::NAN, f64::INFINITY] {
        assert!(matches!(refusal(Problem::new(&CENTER, bad)), InputError::ProxParameter(_)));
        let weakly_convex = Problem::new(&CENTER, 1.0).weak_convexity(bad);
        assert!(matches!(refusal(weakly_convex), InputError::WeakConvexity(_)));
    }
    for (key, value, cause) in [
        ("m0", 0.5, "n1cv2: unknown option `m0` (known: mu, m1, "),
        ("m2", 1.5, "n1cv2: `m2` must be a finite number > 0 and < 1, not 1.5"),
        ("max_trials", 2.5, "n1cv2: `max_trials` must be a whole number"),
        ("m1", 0.95, "n1cv2: `m1` must be below `m2`"),
    ] {
        let error = refusal(problem(Method::N1CV2).option(key, value));
        assert!(error.to_string().starts_with(cause), "{error}");
        assert!(matches!(error, InputError::Option { option: Some(name), .. } if name == key));
    }
    for unsuitable in [
        Problem::new(&CENTER, 0.0).solver(Method::CPROX),
        Problem::new(&[0.0; 1001], 1.0).solver(Method::PNEW),
        problem(Method::N1CV2).convex(false),
    ] {
        assert!(matches!(refusal(unsuitable), InputError::Unsuitable { .. }));
    }
}

#[test]
fn an_answer_that_is_not_finite_at_the_start_is_a_typed_error() {
    let value = prox(|_, _| f64::INFINITY, &CENTER, 1.0);
    assert_eq!(value, Err(InputError::ValueNotFinite(f64::INFINITY)));
    let nan_slope = |_: &[f64], subgradient: &mut [f64]| {
        subgradient[2] = f64::NAN;
        0.0
    };
    assert_eq!(prox(nan_slope, &CENTER, 1.0), Err(InputError::SubgradientNotFinite { index: 2 }));
}

#[test]
fn weak_convexity_makes_the_objective_convex_from_an_r_as_large() {
    let takes = |rho| problem(Method::N1CV2).weak_convexity(rho).solve(taxicab).is_ok();
    assert_eq!([1.9, 2.0, 2.1].map(takes), [true, true, false]);
}

#[test]
fn the_functions_error_comes_back_with_the_best_point_and_ends_the_calls() {
    #[derive(Debug, PartialEq)]
    struct Failure(usize);

    let methods = Method::STOCK.iter().map(|method| (*method, 4));
    // The late failures fall in mosaic's search for a lower minimum.
    for (method, last) in methods.chain((0..50).map(|last| (Method::MOSAIC, last))) {
        let problem = || problem(method).convex(method.name() != "mosaic");
        let mut calls = 0..;
        let outcome = problem().try_solve(|x, subgradient| match calls.next().unwrap() {
            call if call < last => Ok(kinked_valley(&x[..2], &mut subgradient[..2])),
            call => Err(Failure(call)),
        });
        let Err(Error::Function { error, best }) = outcome else { panic!("{outcome:?}") };
        assert_eq!((error, calls.start), (Failure(last), last + 1));
        assert_eq!(best.is_some(), last > 0);
        assert!(best.is_none_or(|best| best.call < last && best.objective <= 92.0));
    }
}

#[test]
fn the_callback_sees_each_best_point_and_may_end_the_run_at_once() {
    let mut seen = Vec::new();
    let watched = problem(Method::PBUN).on_best(|best| {
        seen.push(best.clone());
        ControlFlow::Continue(())
    });
    let solution = watched.solve(taxicab).unwrap();
    assert_eq!((&seen[0].x[..], seen[0].call), (&CENTER[..], 0));
    assert!(seen.is_sorted_by(|a, b| a.call < b.call && b.objective < a.objective + 1e-13));
    assert_eq!(seen.last().unwrap().x, solution.x);

    for last in &seen[..3] {
        let impatient = problem(Method::PBUN).on_best(|best| match best == last {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        });
        let ended = impatient.solve(taxicab).unwrap();
        assert_eq!((ended.status, ended.calls, &ended.x), (Status::Cancelled, last.call, &last.x));
    }
}

#[test]
fn a_solver_of_ones_own_is_held_to_the_rules() {
    struct Careless;

    impl Solver for Careless {
        const NAME: &str = "careless";
        const VERSION: &str = "0";
        const DESCRIPTION: &str = "Asks at NaN, and claims success whatever the answer";
        type Options = ();

        fn solve(oracle: &mut Oracle, (): &()) -> Result<Converged, Stop> {
            let _ = oracle.evaluate(&[f64::NAN; 3], &mut [0.0; 3]);
            Ok(Converged)
        }
    }

    for (budget, status) in [(0, Status::Budget), (1, Status::Failed)] {
        let solution = problem(Method::of::<Careless>()).budget(budget).solve(taxicab).unwrap();
        assert_eq!((solution.status, solution.calls, &solution.x[..]), (status, 0, &CENTER[..]));
    }
}

#[test]
fn the_largest_budget_is_no_overflow() {
    for &method in Method::STOCK {
        let solution = problem(method).budget(usize::MAX).solve(taxicab).unwrap();
        assert!(distance(&solution.x, &SOLUTION) < 1e-3, "{method:?}: {solution:?}");
    }
}
