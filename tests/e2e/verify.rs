//! `proxhost verify`, and a merge of runs that disagree.

use std::fs;

use proxhost_tests::{Finished, Scratch};
use rusqlite::Connection;

const RACE: &str = "--plugins inbox --families spike --instances 2 --solvers mine,rgs,mosaic";

fn raced() -> Scratch {
    let scratch = Scratch::new();
    scratch.enter("mine", "mine", "entry.c", &scratch.ship_core("mine", 0.9));
    scratch.proxhost(RACE).exits(0);
    scratch
}

#[test]
fn true_results_are_verified_and_nothing_is_written() {
    let scratch = raced();
    let state = || {
        let entries = fs::read_dir(scratch.path("results")).unwrap().map(Result::unwrap);
        let mut state: Vec<_> =
            entries.map(|it| (it.path(), it.metadata().unwrap().modified().unwrap())).collect();
        state.sort();
        state
    };
    let before = state();
    let verify = "verify results --plugins inbox";
    scratch.proxhost(verify).exits(0).prints("Made 72 of 72 runs again. All came out the same");
    scratch.proxhost(&format!("{verify} --sample 5")).exits(0).prints("Made 5 of 72 runs");
    assert_eq!(state(), before);
}

#[test]
fn every_term_of_a_run_is_made_again() {
    let scratch = Scratch::with_fixtures();
    scratch.write("data/line.csv", "x,y\n1,2\n2,3\n3,7\n4,8\n");
    let suite = "seed = 9\ninstances = 2\ndisguise = true\ncase = [
            { family = 'maxquad', noise = 1e-3, budget = 30 },
            { family = 'spike', target = 2 },
            { family = 'regression', params.file = 'data/line.csv' },
        ]\nsolver = [
            { name = 'cprox', label = 'tuned', options.growth = [2, 3], options_for.spike.growth = 9 },
            { name = 'rgs' },
            { name = 'scripted', options.then = 'error' },
        ]";
    scratch.run_suite(suite, "").exits(1);
    let verify =
        |arguments| scratch.proxhost(&format!("verify --plugins plugins {arguments}")).exits(0);
    verify("").prints("Made 24 of 24 runs again. All came out the same");

    fs::rename(scratch.path("data"), scratch.path("moved")).unwrap();
    verify("").says("lacks its `file`").prints("8 runs could not be tried");
    verify("--data moved").prints("Made 24 of 24");
}

#[test]
fn a_changed_number_is_named() {
    for (change, difference) in [
        ("objective_best = objective_best - 1e-15", "the best F is"),
        ("calls = calls - 1", "the calls are 100, and were 99"),
        ("status = 'converged'", "the status is budget, and was converged"),
        ("trace = substr(trace, 25)", "the trace differs"),
    ] {
        let scratch = raced();
        let edit = format!(
            "UPDATE runs SET solver_seconds = 0; UPDATE runs SET {change}
             WHERE (case_id, number) = (1, 2) AND entrant = (SELECT id FROM entrants WHERE label = 'mine')"
        );
        Connection::open(scratch.path("results/results.db")).unwrap().execute_batch(&edit).unwrap();
        let verified =
            scratch.proxhost("verify --plugins inbox").exits(1).prints("1 came out otherwise");
        verified.prints(&format!("mine on spike-1-0.1 instance 2: {difference}"));
    }
}

#[test]
fn a_build_that_is_missing_or_has_another_hash_is_named() {
    let scratch = raced();
    scratch
        .proxhost("verify")
        .exits(0)
        .says("the solver `mine` 1")
        .says("is missing")
        .prints("Made 48 of 72");
    scratch.proxhost(&format!("{RACE} --out alone").replace(",rgs,mosaic", "")).exits(0);
    scratch.ship_core("mine", 0.3);
    let verified = scratch.proxhost("verify alone --plugins inbox").exits(2);
    verified.says("has another hash here").says("no run could be made again");
}

#[test]
fn results_that_depend_on_the_machine_fail_to_verify_and_make_a_merge_warn() {
    let scratch = raced();
    let elsewhere =
        |arguments: &str| Finished::of(scratch.command(arguments).env("ENTRY_HALVES", "1"));
    elsewhere("verify --plugins inbox --sample 3").exits(1).prints("mine on spike");
    elsewhere(&format!("{RACE} --out there")).exits(0);
    let merged = scratch.proxhost("merge --out all results there").exits(0);
    let merged = merged.says("runs of one key disagree").says("of `mine` in there");
    assert!(!merged.stderr.contains("`rgs`"));
    assert!(!scratch.proxhost("merge --out all results").exits(0).stderr.contains("warning"));
}
