//! Reports of a part of the store, of earlier plans, and by other measures.

use std::fs;

use proxhost_tests::{Scratch, assert_contains, bowl_suite};

const THREE: [&str; 3] = ["steps = 2", "steps = 4", "steps = 20"];

fn labels(scratch: &Scratch) -> Vec<String> {
    scratch.runs().iter().map(|run| run["solver"].to_owned()).collect()
}

#[test]
fn a_published_folder_is_a_baseline_without_its_plugins() {
    let scratch = Scratch::with_fixtures();
    scratch.run_suite(bowl_suite("", &THREE), "").exits(0);
    fs::remove_file(scratch.path("plugins/libscripted.so")).unwrap();
    scratch.run_suite(bowl_suite("", &[]), "--solvers bfgs").exits(0).says("leave out s0, s1, s2");
    scratch.proxhost("report --solvers s1,bfgs").exits(0);
    assert_eq!(labels(&scratch), ["s1", "bfgs"]);
    scratch.proxhost("report --solvers s9").exits(2).says("unknown solver `s9`");

    scratch.proxhost("report --plans").exits(0).prints("s0, s1, s2").prints("bfgs");
    scratch.proxhost("report --plan 1").exits(0);
    assert_eq!(labels(&scratch), ["s0", "s1", "s2"]);
    scratch.proxhost("report --plan 3").exits(2).says("no plan 3");
}

#[test]
fn a_choice_of_solvers_keeps_the_stand_in_for_min_f_and_each_colour() {
    let scratch = Scratch::with_fixtures();
    scratch
        .run_suite(bowl_suite("flaw = 'unknown-optimum'", &THREE), "--score gap")
        .exits(0)
        .prints("2.41");
    let colours = || {
        let figure = scratch.read("results/figures/profile-bowl.tex");
        let lines = figure.lines().filter(|line| line.starts_with(r"\definecolor"));
        lines.map(|line| line.rsplit('{').next().unwrap().to_owned()).collect::<Vec<_>>()
    };
    let before = colours();
    scratch.proxhost("report --solvers s1 --name s1=Ours").exits(0).prints("2.41").prints("Ours");
    assert_eq!(colours(), [before[1].clone()]);
    assert_eq!(labels(&scratch), ["s1"]);
    assert_contains(&scratch.read("results/report.html"), "--solvers s1");
    scratch.proxhost("report --name s1=s2").exits(2).says("two solvers");
    scratch.proxhost("report --name s7=x").exits(2).says("no label");
}

#[test]
fn a_family_or_another_score_needs_no_new_run() {
    let scratch = Scratch::new();
    scratch.proxhost("--families spike,waterfalls --instances 1 --solvers bfgs,pbun").exits(0);
    assert!(scratch.path("results/figures/performance-1e-2-all-problems.tex").exists());
    scratch
        .proxhost("report --families spike --score anytime")
        .exits(0)
        .prints("by anytime digits");
    assert!(scratch.runs().iter().all(|run| run["family"] == *"spike"));
    scratch.proxhost("report --families spoke").exits(2).says("did you mean `spike`");
    scratch.proxhost("report --score best").exits(2).says("anytime");
}

#[test]
fn a_target_set_afterwards_gives_the_runs_of_a_real_one() {
    let scratch = Scratch::with_fixtures();
    scratch.run_suite(bowl_suite("", &THREE), "--target 1 --out real").exits(0);
    scratch.run_suite(bowl_suite("", &THREE), "").exits(0);
    scratch.proxhost("report --target 1").exits(0).prints("calls to target");
    for (later, real) in scratch.runs().iter().zip(scratch.runs_in("real")) {
        for column in ["calls", "status", "objective_best", "calls_to_target"] {
            assert_eq!(later[column], real[column], "{column}");
        }
    }
    scratch.proxhost("report real --target 2").exits(2).says("no higher");
}

#[test]
fn unequal_budgets_merge_as_of_one_call_and_never_pass_for_runs_of_that_budget() {
    let scratch = Scratch::with_fixtures();
    let suite = bowl_suite("", &THREE);
    scratch.run_suite(&suite, "--solvers s2 --budget 30 --out long").exits(0);
    scratch.run_suite(&suite, "--solvers s1 --budget 5 --out short").exits(0);
    scratch.proxhost("merge --out results long short").exits(2).says("--budget");
    scratch.proxhost("merge --out results long short --budget 6").exits(2).says("at most 5");
    scratch.proxhost("merge --out results long short --budget 5").exits(0);
    scratch.proxhost("report").exits(0).prints("budget 5 (cut from 30)");
    let calls: Vec<_> = scratch.runs().iter().map(|run| run.number("calls")).collect();
    assert_eq!(calls, [5.0, 4.0]);
    scratch
        .run_suite(&suite, "--solvers s1,s2 --budget 5")
        .exits(0)
        .says("1 run to make, 1 in the store");
}

#[test]
fn many_solvers_are_all_ranked_and_only_the_leaders_drawn_and_paired() {
    let scratch = Scratch::with_fixtures();
    let steps: Vec<_> = (1..=40).map(|steps| format!("steps = {steps}")).collect();
    let steps: Vec<_> = steps.iter().map(String::as_str).collect();
    scratch.run_suite(bowl_suite("", &steps), "").exits(0).prints(" s0 ");
    assert_eq!(scratch.read("results/head-to-head.csv").lines().count(), 1 + 16 * 15 / 2);
    let figure = scratch.read("results/figures/profile-bowl.svg");
    assert!(figure.contains(">s39<") && figure.contains(">s24<") && !figure.contains(">s23<"));
    assert_contains(&figure, "24 more are not");
}

#[test]
fn the_table_by_problem_has_each_solvers_value_and_calls() {
    let scratch = Scratch::with_fixtures();
    scratch.run_suite(bowl_suite("", &THREE[..2]), "").exits(0);
    let row = "| the-bowl | 2 | 0 | 0.2500000 | 2 | **0.01562500** | 4 |";
    assert_contains(&scratch.read("results/tables.md"), row);
    assert_contains(&scratch.read("results/tables/problems.tex"), r"\label{tab:problems}");
    assert_contains(&scratch.read("results/report.html"), "The runs were made with: ");
}
