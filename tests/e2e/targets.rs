//! `--target`. On the bowl each step of `scripted` gains 0.301 digits of the solution, and 0.602 of the gap.

use proxhost_tests::{Scratch, assert_contains, bowl_runs, bowl_suite};

#[test]
fn a_run_ends_at_the_call_that_gives_the_digits_of_its_cases_score() {
    for (keys, parameters, calls, digits) in [
        ("", "", 7, "mean digits"),
        ("score = 'gap'", "", 4, "gap digits"),
        ("score = 'decrease'", "", 4, "gap digits"),
        // F itself falls from 4 to below 1e-2.
        ("score = 'solved'", "", 5, ""),
        ("", "flaw = 'rough-optimum'", 4, "gap digits"),
    ] {
        let scratch = Scratch::with_fixtures();
        let suite = bowl_suite(parameters, &["steps = 50"]);
        let suite = suite.replace("params = { ", &format!("{keys}\ntarget = 2\nparams = {{ "));
        scratch
            .run_suite(suite, "")
            .exits(0)
            .prints(&format!("calls to target {digits} mean calls"));
        let run = &scratch.runs()[0];
        assert_eq!((&run["status"], run.number("target")), ("target", 2.0));
        assert_eq!([run.number("calls"), run.number("calls_to_target")], [f64::from(calls); 2]);
    }
}

#[test]
fn no_call_after_the_target_reaches_the_problem() {
    let scratch = Scratch::with_fixtures();
    let suite = bowl_suite("tally = 'tally'", &["steps = 50"]);
    scratch.run_suite(suite, "--target 1").exits(0);
    // The one more is the host's own, at the center.
    assert_eq!(scratch.read("tally").len(), 4 + 1);
}

#[test]
fn the_last_call_of_the_budget_can_reach_the_target() {
    for (budget, status, calls) in [(4, "target", "4"), (3, "budget", "")] {
        let run = &bowl_runs("", &["steps = 50"], &format!("--target 1 --budget {budget}"), 0)[0];
        assert_eq!((&run["status"], &run["calls_to_target"]), (status, calls));
    }
}

#[test]
fn reports_rank_by_misses_and_calls() {
    let scratch = Scratch::with_fixtures();
    // With R = 1/2 a step gains twice as much.
    let suite = "[[case]]\nfamily = 'bowl'\ninstances = 1\nparams = { r = 0.5 }\n".to_owned()
        + &bowl_suite("", &["steps = 1", "steps = 3", "steps = 50", "steps = 60"]);
    let finished = scratch.run_suite(suite, "--target 1 --details").exits(0);
    finished
        .prints("bowl: 2 instances, ranked by calls to target")
        .prints("1 s2 0/2 3.0")
        .prints("1 s3 0/2 3.0")
        .prints("3 s1 1/2 2.0")
        .prints("4 s0 2/2 none")
        .prints("4.0 calls to target")
        .prints("1 missed the target");
    for file in ["report.html", "tables.md", "tables.tex"] {
        let text = scratch.read(&format!("results/{file}"));
        assert_contains(&text, "s2 and s3 tie for first with 2 of 2 runs at the target");
        assert_contains(&text, "1 missed the target");
    }
    assert_contains(&scratch.read("results/runs.csv"), ",calls_to_target,");
    assert_contains(&scratch.read("results/head-to-head.csv"), "bowl,target,s1,s2,2,0,1,1,");
    assert_contains(&scratch.read("results/perprof/target-bowl/s2.txt"), " c 4");
    assert!(scratch.path("results/figures/performance-target-bowl.svg").exists());

    scratch.proxhost("report results --budget 3").exits(0).prints("s2 1/2 2.0");
}

#[test]
fn a_case_that_cannot_have_or_reach_its_target_is_named() {
    for (flaw, target, note) in [
        ("unknown-optimum", "", "On 1 instance of the-bowl the target ends no run"),
        ("rough-optimum", "4.0", "On 1 instance of the-bowl every run misses the target"),
    ] {
        let scratch = Scratch::with_fixtures();
        let suite = bowl_suite(&format!("flaw = '{flaw}'"), &["steps = 20"]);
        scratch.run_suite(suite, "--target 4").exits(0).prints(note);
        assert_contains(&scratch.read("results/report.html"), note);
        let run = &scratch.runs()[0];
        assert_eq!((&run["calls"], &run["target"], &run["calls_to_target"]), ("20", target, ""));
    }
}

#[test]
fn instances_with_and_without_a_target_are_ranked_apart() {
    let scratch = Scratch::with_fixtures();
    let suite = "[[case]]\nfamily = 'bowl'\ninstances = 2\ntarget = 0.5\n".to_owned();
    scratch
        .run_suite(suite + &bowl_suite("", &["", "steps = 9"]), "")
        .exits(0)
        .prints("bowl with a target: 2 instances, ranked by calls to target")
        .prints("bowl without a target: 1 instance, ranked by digits of the solution");
    let costs = scratch.read("results/perprof/s0.txt");
    assert!(costs.ends_with("---\nbowl-2-1 c 2\nbowl-2-2 c 2\n"), "{costs}");
}

#[test]
fn a_target_that_is_no_number_of_digits_is_refused() {
    let (scratch, cause) = (Scratch::with_fixtures(), "digits above 0 and at most 16");
    for digits in ["0", "-3", "17", "nan", "true"] {
        scratch.proxhost(&format!("--target {digits}")).exits(2).says(cause);
        let suite = format!("target = {digits}\n{}", bowl_suite("", &[""]));
        scratch.run_suite(suite, "").exits(2).says("suite.toml:1").says(cause);
    }
}
