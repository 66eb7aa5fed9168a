//! The suite `hard`, and the score `anytime`.

use std::collections::BTreeSet;

use proxhost_tests::{Scratch, bowl_suite};

#[test]
fn no_leader_finishes_hard_and_the_leaders_differ() {
    let scratch = Scratch::new();
    let finished =
        scratch.proxhost("--suite hard --instances 1 --solvers mosaic,pbun,pvar").exits(0);
    assert!(!finished.stdout.contains("share a place"));
    let runs = scratch.runs();
    assert!(runs.iter().map(|run| &run["case"]).collect::<BTreeSet<_>>().len() >= 20);
    assert!(runs.iter().all(|run| run.number("dimension") <= 100.0));
    for solver in ["mosaic", "pbun", "pvar"] {
        let mut own =
            runs.iter().filter(|run| run["solver"] == *solver && !run["gap_digits"].is_empty());
        assert!(own.any(|run| run.number("gap_digits") < 4.0), "{solver}");
    }
}

/// Each step on the bowl quarters the gap, and a run that has ended keeps its digits.
#[test]
fn anytime_is_the_mean_of_the_capped_digits_over_the_budget() {
    let scratch = Scratch::with_fixtures();
    let suite = bowl_suite("", &["steps = 3", "steps = 20"]);
    scratch
        .run_suite(suite, "--budget 30 --score anytime")
        .exits(0)
        .prints("ranked by anytime digits");
    for (run, steps) in scratch.runs().iter().zip([3, 20]) {
        let digits = |call: u32| (f64::from(call.min(steps)) * libm::log10(4.0)).min(8.0);
        let expected = (1..=30).map(digits).sum::<f64>() / 30.0;
        assert!((run.number("anytime_digits") - expected).abs() < 1e-12, "{expected}");
    }
}

#[test]
fn anytime_orders_solvers_that_have_solved_as_much() {
    let scratch = Scratch::with_fixtures();
    let suite = bowl_suite("", &["steps = 9", "steps = 12"]);
    let printed = scratch.run_suite(suite, "--score solved").exits(0).prints("anytime").stdout;
    let rows: Vec<Vec<_>> =
        printed.lines().map(|line| line.split_whitespace().take(2).collect()).collect();
    assert!(rows.windows(2).any(|pair| pair == [["1", "s1"], ["1", "s0"]]), "{printed}");
}

#[test]
fn a_solver_that_is_its_own_only_judge_gets_no_digits() {
    let scratch = Scratch::with_fixtures();
    let suite = bowl_suite("flaw = 'unknown-optimum'", &["steps = 2"]);
    let printed =
        scratch.run_suite(suite, "--score gap --details").exits(0).prints("unknown").stdout;
    assert!(!printed.contains("8.00") && !scratch.read("results/tables.md").contains("8.00"));
}
