//! The classic test sets, with the stock plugins.

use proxhost_tests::{Run, Scratch};

fn is_solved(run: &Run) -> bool {
    let is_scored = &run["status"] != "skipped" && !run["optimal_decrease"].is_empty();
    is_scored && !run["message"].starts_with("diverged") && {
        let optimum = run.number("objective_start") - run.number("optimal_decrease");
        run.number("objective_best") - optimum <= 1e-4 * (1.0 + optimum.abs())
    }
}

#[test]
fn every_solver_that_takes_r_zero_solves_its_count_of_classic_problems() {
    let scratch = Scratch::new();
    let finished = scratch.proxhost("--suite classic").exits(0);
    finished.prints("skipped: cprfr, cprox").prints("the 18 of 25 instances that all of these ran");

    let runs = scratch.runs();
    // No slack, since the runs repeat to the bit.
    for (solver, least) in [
        ("bfgs", [23, 9]),
        ("lmbm", [22, 9]),
        ("mosaic", [25, 9]),
        ("n1cv2", [18, 5]),
        ("n2fc1", [22, 8]),
        ("pbun", [25, 9]),
        ("pnew", [22, 5]),
        ("pvar", [25, 9]),
        ("ralg", [23, 9]),
        ("rgs", [18, 1]),
    ] {
        let own = runs.iter().filter(|run| &run["solver"] == solver);
        assert_eq!(own.clone().count(), 35);
        let solved = ["luksan-vlcek", "haarala"].map(|family| {
            own.clone().filter(|run| &run["family"] == family && is_solved(run)).count()
        });
        assert!(solved[0] >= least[0] && solved[1] >= least[1], "{solver} solves {solved:?}");
    }
    let rosenbrock =
        runs.iter().find(|run| (&run["solver"], &run["case"]) == ("n1cv2", "lv-rosenbrock"));
    assert_eq!(&rosenbrock.unwrap()["status"], "skipped");
}

#[test]
fn the_large_suite_has_haaralas_ten_at_a_thousand_variables() {
    let scratch = Scratch::new();
    scratch.proxhost("--suite large --solvers pbun --budget 2").exits(0).prints("gap digits");
    let runs = scratch.runs();
    assert_eq!(runs.len(), 10);
    assert_eq!(&runs[0]["case"], "haarala-maxq-1000");
    assert!(runs.iter().all(|run| run["case"].ends_with("-1000")));
}
