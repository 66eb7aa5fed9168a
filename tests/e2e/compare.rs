//! `proxhost compare`.

use proxhost_tests::{Scratch, bowl_suite};

/// Each step on the bowl gains 0.6 digit of the gap.
fn race(scratch: &Scratch, folder: &str, parameters: &str, options: &str, flags: &str) {
    scratch.run_suite(
        bowl_suite(parameters, &[options]),
        &format!("--score gap --out {folder} {flags}"),
    );
}

#[test]
fn a_fall_beyond_the_tolerance_fails_and_its_replay_command_makes_the_run_again() {
    let scratch = Scratch::with_fixtures();
    race(&scratch, "base", "", "steps = 5", "");
    race(&scratch, "new", "", "steps = 3", "");
    scratch.proxhost("compare new base").exits(0).prints("+1.20");
    scratch.proxhost("compare base base").exits(0).prints("0 rose and 0 fell");
    scratch.proxhost("compare base new --tolerance 1.3").exits(0);
    let printed = scratch
        .proxhost("compare base new")
        .exits(1)
        .prints("-1.20")
        .prints("scripted 0.1.0 (")
        .stdout;
    let replay = printed.lines().find_map(|line| line.strip_prefix("  proxhost ")).unwrap();
    scratch.proxhost(replay).exits(0).prints("calls: 3");
}

#[test]
fn only_a_new_fault_fails() {
    let scratch = Scratch::with_fixtures();
    race(&scratch, "base", "", "steps = 3", "");
    race(&scratch, "new", "", "steps = 4, then = 'error'", "");
    scratch.proxhost("compare base new").exits(1).prints("1 run newly faulted");
    scratch.proxhost("compare new new").exits(0);
}

#[test]
fn runs_are_compared_at_the_smaller_budget() {
    let scratch = Scratch::with_fixtures();
    race(&scratch, "base", "", "steps = 9", "--budget 20");
    race(&scratch, "new", "", "steps = 9", "--budget 4");
    scratch
        .proxhost("compare base new")
        .exits(0)
        .prints("after call 4")
        .prints("0 rose and 0 fell");
}

#[test]
fn with_no_known_optimum_the_lowest_f_of_either_judges_and_neither_is_shown_eight_digits() {
    let scratch = Scratch::with_fixtures();
    race(&scratch, "base", "flaw = 'unknown-optimum'", "steps = 20", "");
    race(&scratch, "new", "flaw = 'unknown-optimum'", "steps = 5", "");
    let printed = scratch.proxhost("compare base new").exits(1).prints("-4.99").stdout;
    assert!(!printed.contains("8.00"), "{printed}");
}

#[test]
fn folders_with_nothing_in_common_are_refused_with_the_cause() {
    let scratch = Scratch::with_fixtures();
    race(&scratch, "base", "", "", "");
    race(&scratch, "seeded", "", "", "--seed 2");
    race(&scratch, "wider", "n = 3", "", "");
    scratch.proxhost("--families spike --instances 1 --solvers bfgs --out other").exits(0);
    for (folder, cause) in [("seeded", "seed"), ("wider", "same instance"), ("other", "no label")] {
        scratch
            .proxhost(&format!("compare base {folder}"))
            .exits(2)
            .says("nothing pairs")
            .says(cause);
    }
}
