//! Solvers and families written against the C header.

use proxhost_tests::{Run, Scratch, assert_contains, bowl_suite};

/// With the C solver `faulty` and the C family `cone`, beside the Rust fixtures.
pub fn with_c_fixtures() -> Scratch {
    let scratch = Scratch::with_fixtures();
    scratch.compile("c/faulty.c", "", "plugins/libfaulty.so");
    scratch.compile("c/cone.c", "", "plugins/libcone.so");
    scratch
}

pub fn cone_suite(parameters: &str, options: &[&str]) -> String {
    faulty_suite(parameters, options).replace("'bowl'", "'cone'")
}

pub fn faulty_suite(parameters: &str, options: &[&str]) -> String {
    bowl_suite(parameters, options).replace("'scripted'", "'faulty'")
}

#[test]
fn a_c_solver_scores_as_the_same_method_in_rust() {
    let scratch = with_c_fixtures();
    scratch.run_suite(faulty_suite("n = 5", &["steps = 9"]), "--budget 6 --out c").exits(0);
    scratch.run_suite(bowl_suite("n = 5", &["steps = 9"]), "--budget 6 --out rust").exits(0);
    assert_eq!(scratch.scores_in("c"), scratch.scores_in("rust"));
    assert_eq!(&scratch.runs_in("c")[0]["status"], "budget");
}

#[test]
fn a_c_family_gets_parameters_of_every_kind() {
    let scratch = with_c_fixtures();
    let run = |parameters| -> Run {
        scratch.run_suite(cone_suite(parameters, &[]), "--solvers n1cv2").exits(0);
        scratch.runs().remove(0)
    };
    let columns = |run: Run| {
        ["dimension", "prox_parameter", "objective_start", "optimal_decrease"]
            .map(|column| run[column].to_owned())
    };
    assert_eq!(columns(run("")), ["2", "1.0", "6.0", "1.0"]);
    assert_eq!(columns(run("n = 3.0, SLOPE = 2, r = 4")), ["3", "4.0", "18.0", "1.5"]);
    assert_eq!(columns(run("r = 'auto', known = false, flaw = 'NONE'")), ["2", "1.0", "6.0", ""]);
    assert!(run("").number("relative_accuracy") > 14.0);
}

#[test]
fn c_settings_are_listed_and_checked_as_in_rust() {
    let scratch = with_c_fixtures();
    scratch
        .proxhost("list --plugins plugins")
        .exits(0)
        .prints("family cone 0.2.0")
        .prints("slope 1 a finite number > 0");
    for (parameters, cause) in [
        ("n = 11", "`n` must be a whole number >= 1 and <= 10, not 11"),
        ("known = 1", "true or false"),
        ("slop = 1", "did you mean `slope`?"),
        ("slope = 1e7", "cone: that is a cliff"),
    ] {
        scratch
            .run_suite(cone_suite(parameters, &[]), "")
            .exits(2)
            .says("suite.toml:5: ")
            .says(cause);
    }
}

#[test]
fn ignoring_a_refusal_is_harmless() {
    let scratch = with_c_fixtures();
    scratch
        .run_suite(
            faulty_suite("", &["fault = 'ignore-refusals'", "fault = 'call-for-ever'"]),
            "--budget 10",
        )
        .exits(0);
    for run in scratch.runs() {
        assert_eq!(
            (&run["status"], &run["calls"], &run["objective_best"]),
            ("budget", "10", "0.0625")
        );
    }
    assert_contains(&scratch.runs()[1]["message"], "kept calling");
}

#[test]
fn writing_over_the_center_earns_no_free_call() {
    let scratch = with_c_fixtures();
    scratch.run_suite(faulty_suite("", &["fault = 'move-center'"]), "").exits(0);
    let run = &scratch.runs()[0];
    assert_eq!((&run["calls"], &run["objective_start"]), ("4", "4.0"));
}
