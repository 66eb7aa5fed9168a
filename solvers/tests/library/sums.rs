//! Sums and primal solutions, as a program gives them to the library.

use proxhost_plugin_api::{Converged, Oracle, Requirements, Solver, Stop};
use proxhost_solvers::{
    Answer, Error, InputError, Layout, Memory, Method, Parts, Problem, Solution,
};
use proxhost_vector::distance;

const CENTER: [f64; 3] = [3.0, -2.0, 0.25];

/// The 1-norm by coordinates. Each is the largest `s x` over `|s| <= 1`.
fn magnitudes(x: &[f64], answer: &mut Answer) {
    for (i, x) in x.iter().enumerate() {
        answer.parts.push(x.abs(), [(i, x.signum())]);
    }
}

fn one_norm(x: &[f64], subgradient: &mut [f64]) -> f64 {
    subgradient.iter_mut().zip(x).for_each(|(slope, x)| *slope = x.signum());
    x.iter().map(|x| x.abs()).sum()
}

fn problem<'a>() -> Problem<'a> {
    Problem::new(&CENTER, 2.0).convex(true)
}

fn solve_sum(
    problem: Problem<'_>,
    mut f: impl FnMut(&[f64], &mut Answer),
) -> Result<Solution, Error<()>> {
    problem.try_solve_answers(Layout::default().parts(3), |x, answer| {
        f(x, answer);
        Ok(())
    })
}

#[test]
fn a_solver_that_takes_no_parts_runs_as_on_the_sum() {
    for &method in Method::STOCK.iter().filter(|it| !it.manifest().requirements.takes_parts) {
        let by_parts = solve_sum(problem().solver(method), magnitudes).unwrap();
        assert_eq!(by_parts, problem().solver(method).solve(one_norm).unwrap(), "{method:?}");
    }
}

#[test]
fn a_solver_that_needs_parts_gets_convex_ones_or_else_one() {
    struct Reporter;

    impl Solver for Reporter {
        const NAME: &str = "reporter";
        const VERSION: &str = "0";
        const DESCRIPTION: &str = "Says what R and the parts at one point are";
        const REQUIREMENTS: Requirements = Requirements::NONE.needs_parts();
        type Options = ();

        fn solve(oracle: &mut Oracle, (): &()) -> Result<Converged, Stop> {
            let answer = oracle.answer(&[5.0, -2.0, 0.25])?;
            let values: Vec<f64> = answer.parts.iter().map(|part| part.value).collect();
            Err(Stop::GaveUp(format!("{} {values:?}", oracle.prox_parameter())))
        }
    }

    let problem = || problem().solver(Method::of::<Reporter>());
    assert_eq!(solve_sum(problem(), magnitudes).unwrap().reason, "2 [5.0, 2.0, 0.25]");
    assert_eq!(problem().solve(one_norm).unwrap().reason, "2 [7.25]");
    assert_eq!(solve_sum(problem().weak_convexity(0.5), magnitudes).unwrap().reason, "1.5 [8.25]");
}

#[test]
fn a_wrong_answer_is_named_and_keeps_the_best_point() {
    type Spoil = fn(&mut Answer);
    let spoils: [(Spoil, &str); 7] = [
        (|it| it.parts.clear(), "f returned 0 parts, but `parts` is 3"),
        (|it| it.parts.push(0.0, []), "`parts` a length of 4, and not 3"),
        (|it| it.parts = Parts::new(9), "`parts` a length of 9, and not 3"),
        (|it| it.subgradient.clear(), "`subgradient` a length of 0, and not 3"),
        (|it| it.constraints.push(0.0), "`constraints` a length of 1, and not 0"),
        (|it| it.primal.truncate(2), " primals"),
        (|it| it.primal.iter_mut().skip(1).for_each(Vec::clear), "primal 1, counting from 0"),
    ];
    for (case, (spoil, words)) in spoils.into_iter().enumerate() {
        // The first answer sets the primals' lengths.
        for bad in [0, 2].into_iter().skip(usize::from(case == 6)) {
            let mut calls = 0..;
            let outcome = solve_sum(problem(), |x, answer| {
                magnitudes(x, answer);
                answer.primal = vec![vec![1.0]; 3];
                if calls.next() == Some(bad) {
                    spoil(answer);
                }
            });
            let Err(Error::Input(InputError::Answer { cause, best })) = outcome else {
                panic!("{outcome:?}")
            };
            assert!(cause.contains(words), "{cause}");
            assert_eq!((best.is_some(), calls.start), (bad > 0, bad + 1));
        }
    }
    let layout = Layout::default().parts(usize::MAX);
    let outcome = problem().try_solve_answers::<()>(layout, |_, _| unreachable!());
    assert_eq!(outcome, Err(InputError::TooManyParts(usize::MAX).into()));
}

#[test]
fn a_memory_serves_runs_with_and_without_parts_and_primals_in_turn() {
    let mut memory = Memory::default();
    for (method, has_primal) in [(None, false), (None, true), (Some(Method::MOSAIC), true)] {
        for _ in 0..2 {
            problem().memory(&mut memory).solve(one_norm).unwrap();
            let problem = method.into_iter().fold(problem(), Problem::solver);
            let solution = solve_sum(problem.gap_atol(1e-12).memory(&mut memory), |x, answer| {
                magnitudes(x, answer);
                answer.primal.extend(x.iter().filter(|_| has_primal).map(|x| vec![x.signum()]));
            });
            let solution = solution.unwrap();
            assert!(distance(&solution.x, &[2.5, -1.5, 0.0]) < 1e-5, "{solution:?}");
            assert_eq!(solution.primal.is_some(), has_primal);
            // At the proximal point, `s = R (center - x)`.
            let is_right = |s: &Vec<Vec<f64>>| distance(&s.concat(), &[1.0, -1.0, 0.5]) < 1e-5;
            assert!(solution.primal.iter().all(is_right), "{solution:?}");
        }
    }
}
