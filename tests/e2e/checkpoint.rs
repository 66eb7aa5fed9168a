//! Checkpoints, as a program uses them through the library.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use proxhost_checkpoint::{Checkpoint, Kind};
use proxhost_solvers::{Answer, Error, InputError, Layout, Method, Problem, Solution};
use proxhost_tests::{Scratch, assert_contains, repository};

const CENTER: [f64; 2] = [3.0, -0.25];
const HEADER: usize = 64;

type Outcome = Result<Solution, Error<()>>;

/// The 1-norm by coordinates, with each one's sign as its primal, under `x1 >= 2.75` and `x2 = 0`.
/// The frozen file has its answers, so it must not change.
fn whole(x: &[f64], answer: &mut Answer) {
    for (i, x) in x.iter().enumerate() {
        answer.parts.push(x.abs(), [(i, x.signum())]);
        answer.primal.push(vec![x.signum(); i + 1]);
    }
    answer.constraints.copy_from_slice(&[2.75 - x[0], x[1]]);
    answer.jacobian.copy_from_slice(&[-1.0, 0.0, 0.0, 1.0]);
}

fn problem<'a>(path: &Path) -> Problem<'a> {
    Problem::new(&CENTER, 2.0).convex(true).checkpoint(path)
}

/// With the number of calls of `f`.
fn counted(
    problem: Problem<'_>,
    layout: Layout,
    f: impl Fn(&[f64], &mut Answer),
) -> (Outcome, usize) {
    let mut calls = 0;
    let outcome = problem.try_solve_answers(layout, |x, answer| {
        calls += 1;
        f(x, answer);
        Ok(())
    });
    (outcome, calls)
}

fn solve_whole(problem: Problem<'_>) -> (Outcome, usize) {
    counted(problem, Layout::default().parts(2).constraints(1, 1), whole)
}

/// `weight |x|_1`, whose value and subgradient are zero at the origin.
fn norm(weight: f64) -> impl Fn(&[f64], &mut Answer) {
    move |x, answer| {
        answer.f = weight * x.iter().map(|x| x.abs()).sum::<f64>();
        let slope = |x: &f64| if *x == 0.0 { 0.0 } else { weight * x.signum() };
        answer.subgradient = x.iter().map(slope).collect();
    }
}

fn solve_norm(problem: Problem<'_>, weight: f64) -> (Outcome, usize) {
    counted(problem, Layout::default(), norm(weight))
}

/// Where each record ends, by the manual's description of the format.
fn ends(bytes: &[u8]) -> Vec<usize> {
    let length = |at: usize| usize::from_le_bytes(bytes[at..at + 8].try_into().unwrap());
    let next = |&at: &usize| (at < bytes.len()).then(|| at + 24 + length(at));
    std::iter::successors(Some(HEADER), next).skip(1).collect()
}

#[track_caller]
fn assert_refused(path: &Path, cause: &str, run: impl FnOnce() -> (Outcome, usize)) {
    let before = fs::read(path).unwrap();
    let (outcome, calls) = run();
    let Err(Error::Input(InputError::CheckpointRefused(message))) = outcome else {
        panic!("{cause}: {outcome:?}")
    };
    assert_contains(&message, cause);
    assert_contains(&message, path.to_str().unwrap());
    assert!(calls <= 1 && fs::read(path).unwrap() == before, "{cause}");
}

#[test]
fn a_file_that_is_cut_at_any_byte_leads_to_the_same_solution_and_file() {
    let scratch = Scratch::new();
    let path = scratch.path("calls");
    let (unbroken, calls) = solve_whole(Problem::new(&CENTER, 2.0).convex(true).budget(4));
    assert!(unbroken.as_ref().is_ok_and(|it| it.primal.is_some() && it.weights.is_some()));
    assert_eq!(solve_whole(problem(&path).budget(4)), (unbroken.clone(), calls));
    let bytes = fs::read(&path).unwrap();
    assert!(calls > 2 && ends(&bytes).len() == calls);
    for length in 0..=bytes.len() {
        fs::write(&path, &bytes[..length]).unwrap();
        let kept = ends(&bytes).iter().filter(|end| **end <= length).count();
        let expected = (unbroken.clone(), calls - kept + kept.min(1));
        assert_eq!(solve_whole(problem(&path).budget(4)), expected, "{length}");
        assert!(fs::read(&path).unwrap() == bytes, "{length}");
    }
    // A machine that dies may leave zeros, or anything, where it had yet to write.
    for filler in [0, 0xa5] {
        fs::write(&path, [&bytes[..], &[filler; 1000]].concat()).unwrap();
        assert_eq!(solve_whole(problem(&path).budget(4)), (unbroken.clone(), 1));
        assert!(fs::read(&path).unwrap() == bytes);
    }
}

#[test]
fn every_solver_goes_on_under_a_larger_budget_and_pays_for_no_call_twice() {
    let scratch = Scratch::new();
    for &method in Method::STOCK {
        let path = scratch.path(method.name());
        let (unbroken, calls) =
            solve_norm(Problem::new(&CENTER, 2.0).convex(true).solver(method), 1.0);
        let (_, first) = solve_norm(problem(&path).solver(method).budget(2), 1.0);
        let resumed = solve_norm(problem(&path).solver(method), 1.0);
        assert_eq!(resumed, (unbroken, calls - first + 1), "{method:?}");
    }
}

#[test]
fn runs_that_ask_at_other_points_share_the_file() {
    let scratch = Scratch::new();
    let path = scratch.path("calls");
    let sum = |problem| {
        counted(problem, Layout::default().parts(2), |x, answer| {
            (0..2).for_each(|i| answer.parts.push(x[i].abs(), [(i, x[i].signum())]));
        })
    };
    let problems: [fn() -> Problem<'static>; 5] = [
        || Problem::new(&CENTER, 2.0).solver(Method::MOSAIC),
        || Problem::new(&CENTER, 2.0).convex(true).solver(Method::DBUN),
        || Problem::new(&CENTER, 0.5),
        || Problem::new(&[-1.0, 4.0], 2.0),
        || Problem::new(&CENTER, 2.0).solver(Method::RGS).seed(7).budget(30),
    ];
    for problem in problems {
        assert_eq!(sum(problem().checkpoint(&path)).0, sum(problem()).0);
    }
    for problem in problems {
        assert_eq!(sum(problem().checkpoint(&path)), (sum(problem()).0, 1));
    }
}

#[test]
fn an_edit_of_f_shows_though_f_is_zero_at_the_start_and_at_the_end() {
    let scratch = Scratch::new();
    let path = scratch.path("calls");
    for center in [&[0.0, 0.0], &CENTER, &[0.0, 0.0]] {
        solve_norm(Problem::new(center, 0.0).checkpoint(&path), 1.0).0.unwrap();
    }
    let at_origin = || Problem::new(&[0.0, 0.0], 0.0).checkpoint(&path);
    assert_refused(&path, "another function", || solve_norm(at_origin(), 1.0 + 1e-9));
    assert_refused(&path, "another function", || solve_norm(at_origin().accuracy(1e-3), 1.1));
    assert_refused(&path, "another function", || {
        counted(at_origin(), Layout::default(), |x, answer| {
            norm(1.0)(x, answer);
            answer.f += x[0] * x[0] + x[1] * x[1];
        })
    });
    assert_refused(&path, "of the subgradient", || {
        counted(at_origin(), Layout::default(), |x, answer| {
            norm(1.0)(x, answer);
            answer.subgradient[1] *= 2.0;
        })
    });
    assert!(solve_norm(at_origin(), 1.0 + f64::EPSILON).0.is_ok());
    assert!(solve_norm(at_origin().accuracy(1e-3), 1.0 + 1e-5).0.is_ok());
}

#[test]
fn the_call_that_is_checked_is_within_the_bounds() {
    let scratch = Scratch::new();
    let path = scratch.path("calls");
    solve_norm(problem(&path), 1.0).0.unwrap();
    assert_refused(&path, "no call within the bounds", || {
        solve_norm(problem(&path).bounds(&[100.0], &[101.0]), 1.0)
    });
    let (outcome, _) =
        counted(problem(&path).bounds(&CENTER, &[9.0]), Layout::default(), |x, answer| {
            assert!(x[0] >= CENTER[0] && x[1] >= CENTER[1]);
            norm(1.0)(x, answer);
        });
    outcome.unwrap();
}

#[test]
fn a_file_of_another_kind_is_refused_untouched() {
    let scratch = Scratch::new();
    let path = scratch.path("calls");
    solve_whole(problem(&path)).0.unwrap();
    let sum = Layout::default().parts(2);
    let edited = |edit: fn(&mut Answer)| {
        counted(problem(&path), sum.constraints(1, 1), |x, answer| {
            whole(x, answer);
            edit(answer);
        })
    };
    assert_refused(&path, "coordinates is 2 there, and 3 here", || {
        solve_norm(Problem::new(&[1.0; 3], 1.0).checkpoint(&path), 1.0)
    });
    assert_refused(&path, "parts is 2 there, and 0 here", || solve_norm(problem(&path), 1.0));
    assert_refused(&path, "inequalities is 1 there, and 2 here", || {
        counted(problem(&path), sum.constraints(2, 0), whole)
    });
    assert_refused(&path, "primals is 2 there, and 0 here", || edited(|it| it.primal.clear()));
    assert_refused(&path, "of a primal was", || edited(|it| it.primal[0][0] = 5.0));
    assert_refused(&path, "constraint 1 was", || edited(|it| it.constraints[1] += 1.0));
}

#[test]
fn a_wrong_byte_is_refused_unless_it_is_in_the_last_record() {
    let scratch = Scratch::new();
    let path = scratch.path("calls");
    let solve = || solve_whole(problem(&path).budget(2));
    let (unbroken, bytes) = (solve().0, fs::read(&path).unwrap());
    let last = ends(&bytes)[1];
    for at in 0..bytes.len() {
        let mut damaged = bytes.clone();
        damaged[at] ^= 0x40;
        fs::write(&path, damaged).unwrap();
        match at {
            0..16 => assert_refused(&path, "is no checkpoint", solve),
            16..24 => assert_refused(&path, "needs a newer proxhost", solve),
            _ if at < last => assert_refused(&path, "is damaged at byte", solve),
            _ => assert_eq!(solve(), (unbroken.clone(), 2), "{at}"),
        }
    }
    fs::write(&path, "1").unwrap();
    assert_refused(&path, "is no checkpoint", solve);
}

#[test]
fn a_run_that_could_not_start_does_not_bar_the_mended_one() {
    let scratch = Scratch::new();
    let path = scratch.path("calls");
    solve_norm(problem(&path), f64::NAN).0.unwrap_err();
    assert_eq!(solve_whole(problem(&path)), solve_whole(Problem::new(&CENTER, 2.0).convex(true)));
}

#[test]
fn a_file_that_cannot_be_opened_costs_no_call() {
    let scratch = Scratch::new();
    let kind_of = |path: &Path| match solve_norm(problem(path), 1.0) {
        (Err(Error::Input(InputError::CheckpointIo { kind, best: None, .. })), 0) => kind,
        other => panic!("{other:?}"),
    };
    assert_eq!(kind_of(&scratch.path("absent/calls")), ErrorKind::NotFound);
    assert_eq!(kind_of(&scratch.path("")), ErrorKind::IsADirectory);
    let path = scratch.path("calls");
    let outer = problem(&path).try_solve(|_, _| Err(kind_of(&path)));
    assert_eq!(outer, Err(Error::Function { error: ErrorKind::WouldBlock, best: None }));
}

#[test]
fn a_failed_write_ends_the_run_with_the_answer_that_it_could_not_keep() {
    let scratch = Scratch::new();
    for budget in [1, 1000] {
        let path = scratch.path(&budget.to_string());
        let (outcome, calls) =
            counted(problem(&path).budget(budget), Layout::default(), |x, answer| {
                norm(1.0)(x, answer);
                if x != CENTER {
                    fs::write(&path, "something else").unwrap();
                    answer.f = -1e3;
                }
            });
        let Err(Error::Input(InputError::CheckpointIo { cause, best, .. })) = outcome else {
            panic!("{outcome:?}")
        };
        assert_contains(&cause, "can't be written");
        assert_eq!((calls, best.unwrap().f), (2, -1e3));
        assert_eq!(fs::read_to_string(&path).unwrap(), "something else");
    }
}

#[test]
fn a_file_of_version_1_is_read_whole_and_a_run_goes_on_from_it() {
    let scratch = Scratch::new();
    let path = scratch.path("calls");
    let frozen = fs::read(repository().join("tests/frozen/checkpoints/1.checkpoint")).unwrap();
    fs::write(&path, &frozen).unwrap();
    let truth = |x: &[f64]| {
        let mut answer = Answer::new(2, 2).with_parts(2);
        whole(x, &mut answer);
        answer.f = answer.parts.sum(&mut answer.subgradient).unwrap();
        answer
    };
    let kind = Kind { dimension: 2, parts: 2, inequalities: 1, equalities: 1 };
    let check = |x: &[f64], _| Ok::<_, proxhost_checkpoint::Error>(truth(x));
    let mut checkpoint = Checkpoint::open(&path, kind, None, 0.0, check).unwrap();
    for x in [CENTER, [-1.5, 0.1], [1e-300, 7.0]] {
        let mut answer = Answer::new(2, 2).with_parts(2);
        assert!(checkpoint.recall(&x, &mut answer).unwrap());
        assert_eq!(answer, truth(&x));
    }
    drop(checkpoint);

    // The check costs a call, and the start is spared one, wherever the solver goes from there.
    assert_eq!(solve_whole(problem(&path)), solve_whole(Problem::new(&CENTER, 2.0).convex(true)));
    assert!(fs::read(&path).unwrap().starts_with(&frozen));
    assert_eq!(solve_whole(problem(&path)).1, 1);
}
