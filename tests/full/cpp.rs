//! The C header from C++17.

use proxhost_tests::{Scratch, assert_contains, bowl_suite};

#[test]
fn an_exception_costs_one_run_and_keeps_its_best_point() {
    for (flags, status, message) in
        [("-DCATCHING", "failed", "singular matrix"), ("", "crashed", "SIGABRT")]
    {
        let scratch = Scratch::with_fixtures();
        scratch.compile(
            "c/thrower.cpp",
            &format!("-fvisibility=hidden {flags}"),
            "plugins/libthrower.so",
        );
        scratch.run_suite(bowl_suite("", &[]), "--solvers thrower,scripted").exits(1);
        let runs = scratch.runs();
        assert_eq!((&runs[0]["status"], &runs[0]["objective_best"]), (status, "1.0"));
        assert_contains(&runs[0]["message"], message);
        assert_eq!(&runs[1]["status"], "converged");
    }
}
