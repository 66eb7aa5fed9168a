//! `proxhost report`.

use std::fs;

use proxhost_tests::{Scratch, bowl_suite};

#[test]
fn a_report_needs_no_plugins_and_no_suite() {
    let scratch = Scratch::with_fixtures();
    let ran = scratch.run_suite(bowl_suite("", &["", "steps = 7"]), "").exits(0);
    let runs = scratch.read("results/runs.csv");
    fs::remove_dir_all(scratch.path("plugins")).unwrap();
    for file in ["suite.toml", "results/runs.csv"] {
        fs::remove_file(scratch.path(file)).unwrap();
    }
    assert_eq!(scratch.proxhost("report results").exits(0).stdout, ran.stdout);
    assert_eq!(scratch.read("results/runs.csv"), runs);
}

#[test]
fn rescoring_gives_what_the_smaller_budget_would_have() {
    // These solvers don't plan by their budget.
    let scratch = Scratch::new();
    let arguments = "--solvers cprfr,n2fc1 --instances 1";
    scratch.proxhost(arguments).exits(0);
    scratch.proxhost(&format!("{arguments} --budget 13 --out short")).exits(0);
    scratch.proxhost("report results --budget 13").exits(0).prints("budget 13 (cut from 100)");
    assert_eq!(scratch.scores_in("results"), scratch.scores_in("short"));

    scratch.proxhost("report results").exits(0);
    assert!(scratch.runs().iter().any(|run| &run["calls"] == "100"));
}

#[test]
fn a_fault_after_the_cut_has_not_happened() {
    let scratch = Scratch::with_fixtures();
    scratch.run_suite(bowl_suite("", &["steps = 5, then = 'panic'"]), "").exits(1);
    scratch.proxhost("report results --budget 2").exits(0);
    let run = &scratch.runs()[0];
    assert_eq!(
        (&run["status"], &run["objective_best"], &run["solver_seconds"]),
        ("budget", "0.25", "")
    );
}

#[test]
fn what_the_store_cannot_answer_is_refused() {
    let scratch = Scratch::with_fixtures();
    scratch.proxhost("report nowhere").exits(2).says("nowhere holds no results.db");
    assert!(!scratch.path("nowhere").exists());
    scratch.run_suite(bowl_suite("", &[""]), "").exits(0);
    scratch.proxhost("report results --budget 101").exits(2).says("at most 100");
}
