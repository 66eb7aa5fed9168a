//! Runs that the caller's loop drives.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};

use proxhost_solvers::{
    Answer, InputError, Layout, Memory, Method, Problem, Run, RunError, Solution, Status,
};
use proxhost_trials::functions::taxicab;

use crate::problem;

fn start() -> Run {
    Run::new(|relay| relay.solve(problem(Method::MOSAIC))).unwrap()
}

fn step(run: &mut Run) -> Option<Vec<f64>> {
    let (x, mut subgradient) = (run.ask()?, [0.0; 3]);
    run.tell(taxicab(&x, &mut subgradient), &subgradient).unwrap();
    Some(x)
}

fn finish(mut run: Run) -> Solution {
    while step(&mut run).is_some() {}
    run.solution().unwrap().clone()
}

#[test]
fn every_solver_makes_the_calls_of_solve_and_ends_alike() {
    for &method in Method::STOCK {
        let mut points = Vec::new();
        let solution = problem(method).budget(40).solve(|x, subgradient| {
            points.push(x.to_vec());
            taxicab(x, subgradient)
        });
        let mut run = Run::new(move |relay| relay.solve(problem(method).budget(40))).unwrap();
        assert_eq!(std::iter::from_fn(|| step(&mut run)).collect::<Vec<_>>(), points);
        assert_eq!(run.solution(), solution.as_ref().ok());
        assert_eq!(run.best().unwrap().x, solution.unwrap().x);
    }
}

#[test]
fn whole_answers_hold_parts_constraints_and_primals_and_a_bad_one_loses_nothing() {
    let layout = Layout::default().parts(3).constraints(1, 0);
    let fill = |x: &[f64], answer: &mut Answer| {
        for (i, x) in x.iter().enumerate() {
            answer.parts.push(x.abs(), [(i, x.signum())]);
            answer.primal.push(vec![x.signum()]);
        }
        (answer.constraints[0], answer.jacobian[0]) = (x[0] - 1.0, 1.0);
        Ok::<_, ()>(())
    };
    let spoilers: [fn(&mut Answer); 4] = [
        |answer| answer.primal.truncate(2),
        |answer| answer.jacobian.clear(),
        |answer| answer.parts.clear(),
        |answer| answer.parts.push(0.0, [(7, 1.0)]),
    ];
    let mut run = Run::new(move |it| it.solve_answers(layout, problem(Method::MOSAIC))).unwrap();
    while let Some(x) = run.ask() {
        let mut answer = Answer::new(3, 1).with_parts(3);
        fill(&x, &mut answer).unwrap();
        for spoil in spoilers {
            let mut spoilt = answer.clone();
            spoil(&mut spoilt);
            assert!(matches!(run.tell_answer(spoilt), Err(RunError::Answer(_))));
        }
        run.tell_answer(answer).unwrap();
    }
    let solution = problem(Method::MOSAIC).try_solve_answers(layout, fill).unwrap();
    assert!((solution.x[0] - 1.0).abs() < 1e-6 && solution.primal.is_some());
    assert_eq!(run.solution(), Some(&solution));
}

#[test]
fn misuse_is_an_error_that_leaves_the_run_as_it_was() {
    let mut run = start();
    assert_eq!((run.best(), run.solution()), (None, None));
    assert_eq!(run.tell(0.0, &[0.0; 3]), Err(RunError::NotAsked));
    assert_eq!(run.ask(), run.ask());
    let short = run.tell(0.0, &[0.0; 2]).unwrap_err();
    assert_eq!(short.to_string(), "f gave `subgradient` a length of 2, and not 3");
    let first = step(&mut run).unwrap();
    assert_eq!((&run.best().unwrap().x, run.solution()), (&first, None));
    assert_eq!(run.tell(0.0, &[0.0; 3]), Err(RunError::NotAsked));
    while step(&mut run).is_some() {}
    assert_eq!(run.tell(0.0, &[0.0; 3]), Err(RunError::Done));
    assert_eq!(run.solution(), problem(Method::MOSAIC).solve(taxicab).as_ref().ok());
}

#[test]
fn a_wrong_problem_gives_the_error_of_solve() {
    let empty = Run::new(|relay| relay.solve(Problem::new(&[], 1.0)));
    assert_eq!(empty.unwrap_err(), RunError::Input(InputError::EmptyCenter));
    assert_eq!(Run::new(drop).unwrap_err(), RunError::NoProblem);

    let mut run = start();
    run.ask();
    let outside = run.tell(f64::INFINITY, &[0.0; 3]);
    assert_eq!(outside, Err(RunError::Input(InputError::ValueNotFinite(f64::INFINITY))));
    assert!(run.is_done() && run.ask().is_none() && run.solution().is_none());
}

#[test]
fn dropping_a_run_joins_its_thread() {
    for calls in [0, 3] {
        let owner = Arc::new(());
        let held = Arc::clone(&owner);
        let mut run = Run::new(move |relay| {
            relay.solve(problem(Method::MOSAIC));
            drop(held);
        })
        .unwrap();
        (0..calls).for_each(|_| _ = step(&mut run));
        assert_eq!(Arc::strong_count(&owner), 2);
        drop(run);
        assert_eq!(Arc::strong_count(&owner), 1);
    }
}

#[test]
fn a_dropped_run_goes_on_from_its_checkpoint() {
    let path = format!("{}/ask-tell-{}", env!("CARGO_TARGET_TMPDIR"), std::process::id());
    let start = || {
        let path = path.clone();
        Run::new(move |relay| relay.solve(problem(Method::MOSAIC).checkpoint(path))).unwrap()
    };
    let mut run = start();
    (0..3).for_each(|_| _ = step(&mut run));
    drop(run);
    let mut run = start();
    let asked = std::iter::from_fn(|| step(&mut run)).count();
    std::fs::remove_file(&path).unwrap();
    let solution = problem(Method::MOSAIC).solve(taxicab).unwrap();
    // The start counts here, and so does the call that checks the file.
    assert_eq!((asked + 3, run.solution()), (solution.calls + 2, Some(&solution)));
}

#[test]
fn the_callback_of_the_problem_may_end_the_run() {
    let stop = |_: &_| ControlFlow::Break(());
    let mut run = Run::new(move |it| it.solve(problem(Method::MOSAIC).on_best(stop))).unwrap();
    let start = step(&mut run).unwrap();
    assert_eq!(
        (&run.best().unwrap().x, run.solution().unwrap().status),
        (&start, Status::Cancelled)
    );
}

#[test]
fn a_shared_memory_warms_the_next_run() {
    let memory = Arc::new(Mutex::new(Memory::default()));
    let [cold, warm] = [memory.clone(), memory].map(|memory| {
        let run = Run::new(move |relay| {
            relay.solve(problem(Method::MOSAIC).memory(&mut memory.lock().unwrap()));
        });
        finish(run.unwrap()).calls
    });
    assert!(warm < cold, "{warm} of {cold}");
}

#[test]
fn a_panic_in_a_constraint_unwinds_to_the_caller_of_tell() {
    let broken = |_: &[f64], _: &mut [f64], _: &mut [f64]| panic!("no such constraint");
    let run = Run::new(move |relay| relay.solve(problem(Method::MOSAIC).inequalities(1, broken)));
    let mut run = run.unwrap();
    let payload = catch_unwind(AssertUnwindSafe(|| step(&mut run))).unwrap_err();
    assert_eq!(payload.downcast_ref(), Some(&"no such constraint"));
    assert!(run.is_done());
}
