//! What is printed.

use proxhost_tests::{Scratch, bowl_suite};

#[test]
fn the_ranking_puts_the_better_solver_first_and_counts_failed_runs() {
    let suite = bowl_suite("", &["steps = 1", "steps = 10, then = 'panic'"]);
    let finished =
        Scratch::with_fixtures().run_suite(suite, "").exits(1).says("s1: 1 run with status failed");
    finished.prints("1 s1 3.01 100.00% 1/1 10.0 1 2 s0 0.30 75.00% 0/1 1.0");
}

#[test]
fn details_give_each_case_in_the_papers_form() {
    let suite = bowl_suite("flaw = 'unknown-optimum'", &["steps = 1"]);
    let finished = Scratch::with_fixtures().run_suite(suite, "--details").exits(0);
    finished
        .prints("the-bowl: total decrease")
        .prints("worst mean best mean calls")
        .prints("s0 3.000 3.000 3.000 1.0");
}

#[test]
fn long_names_still_fit_a_hundred_columns() {
    let suite =
        bowl_suite("", &[""]).replace("s0", &"x".repeat(200)).replace("the-bowl", &"y".repeat(200));
    let finished = Scratch::with_fixtures().run_suite(suite, "--details").exits(0);
    assert!(finished.stdout.lines().all(|line| line.chars().count() <= 100), "{}", finished.stdout);
}

#[test]
fn names_and_messages_stay_text() {
    let scratch = Scratch::with_fixtures();
    let suite = bowl_suite("", &[r#"then = 'error', text = "=1+1\u001b[2J""#])
        .replace("'s0'", r#""@a\u001b[31m""#);
    let finished = scratch.run_suite(suite, "--details").exits(1);
    assert!(!(finished.stdout + &finished.stderr).contains('\u{1b}'));
    let run = &scratch.runs()[0];
    assert!(run["solver"].starts_with("'@a") && run["message"].starts_with("'=1+1"));
}
