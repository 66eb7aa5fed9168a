//! `proxhost merge`.

use std::fs;

use proxhost_tests::{Scratch, bowl_suite};

use crate::store::rebuild;

#[test]
fn merged_parts_equal_the_whole_and_merging_again_changes_nothing() {
    let scratch = Scratch::new();
    let run =
        |arguments| scratch.proxhost(&format!("--instances 2 --budget 20 {arguments}")).exits(0);
    run("--families maxquad --solvers pvar --out a");
    run("--families maxquad,spike --solvers rgs --out b");
    run("--families spike --solvers pvar,rgs --out c");
    run("--families maxquad,spike --solvers pvar,rgs --out whole");

    scratch.proxhost("merge --out joined a b").exits(0).says("lack 24 runs");
    scratch.proxhost("merge --out joined c").exits(0);
    assert_eq!(scratch.scores_in("joined"), scratch.scores_in("whole"));

    let files = || {
        ["joined/results.db", "joined/runs.csv"].map(|name| fs::read(scratch.path(name)).unwrap())
    };
    let before = files();
    scratch.proxhost("merge --out joined c joined b a a").exits(0);
    assert!(files() == before);
    run("--families maxquad,spike --solvers pvar,rgs --out joined").says("0 runs to make");
}

#[test]
fn runs_on_other_instances_or_budgets_are_refused() {
    let scratch = Scratch::with_fixtures();
    let suite = |parameters| bowl_suite(&format!("data = 'data', {parameters}"), &[""]);
    scratch.run_suite(suite("n = 2"), "--out ours").exits(0);
    let assert_refused = |parameters, arguments, cause| {
        scratch.run_suite(suite(parameters), &format!("--out theirs --fresh {arguments}")).exits(0);
        scratch
            .proxhost("merge --out joined ours theirs")
            .exits(2)
            .says("can't merge theirs")
            .says(cause);
        assert!(!scratch.path("joined").exists());
    };
    assert_refused("n = 2", "--budget 50", "its budget is 50, and the others' 100");
    assert_refused("n = 2", "--seed 2", "its seed is 2");
    assert_refused("n = 2", "--disguise", "--disguise");
    assert_refused("n = 3", "", "`the-bowl` has another family or other parameters");
    scratch.write("data", "changed");
    assert_refused("n = 2", "", "instance 1 of `the-bowl` is a different problem");
}

#[test]
fn a_colleagues_builds_share_our_instances_but_not_our_labels() {
    let scratch = Scratch::with_fixtures();
    let suite = bowl_suite("", &[""]);
    scratch.run_suite(&suite, "--out ours").exits(0);
    rebuild(&scratch, "bowl");
    rebuild(&scratch, "scripted");
    scratch.run_suite(&suite, "--out theirs").exits(0);
    for _ in 0..2 {
        scratch
            .proxhost("merge --out results ours theirs")
            .exits(0)
            .says("`s0~2` is another build of `s0`");
        let runs = scratch.runs();
        assert_eq!(
            runs.iter().map(|run| (&run["solver"], &run["case"])).collect::<Vec<_>>(),
            [("s0", "the-bowl"), ("s0~2", "the-bowl")]
        );
    }
}

#[test]
fn a_finished_run_replaces_a_crashed_one_in_either_order() {
    let scratch = Scratch::with_fixtures();
    let suite = bowl_suite("", &["then = 'abort-without-file', text = 'go'"]);
    scratch.run_suite(&suite, "--out crashed").exits(1);
    scratch.write("go", "");
    scratch.run_suite(&suite, "--out finished").exits(0);
    scratch.proxhost("merge --out one crashed finished").exits(0);
    scratch.proxhost("merge --out other finished crashed").exits(0);
}
