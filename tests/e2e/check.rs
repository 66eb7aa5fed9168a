//! `proxhost check` passes sound plugins and names what is wrong with the rest.

use std::{fs, thread};

use proxhost_tests::{Scratch, binary};

use crate::c_plugins::with_c_fixtures;
use crate::feasibility::with_wedge;

#[test]
fn every_stock_plugin_passes() {
    let stock = fs::read_dir(binary().parent().unwrap().join("../lib/proxhost")).unwrap();
    thread::scope(|scope| {
        for file in stock {
            scope.spawn(|| {
                let scratch = Scratch::new();
                fs::copy(file.unwrap().path(), scratch.path("plugin.so")).unwrap();
                let checked =
                    scratch.proxhost("check plugin.so").exits(0).prints("passed repeatable");
                assert!(!checked.stdout.contains("Advice:"), "{}", checked.stdout);
            });
        }
    });
}

/// Each case is the arguments, and how the line of the check that they should upset starts.
fn assert_found(scratch: &Scratch, file: &str, cases: &[(&str, &str)]) {
    scratch.proxhost(&format!("check {file}")).exits(0).prints("No check failed");
    thread::scope(|scope| {
        for (arguments, finding) in cases {
            scope.spawn(|| {
                scratch
                    .proxhost(&format!("check {file} {}", *arguments))
                    .exits(1)
                    .prints(finding)
                    .prints("Advice:")
            });
        }
    });
}

#[test]
fn a_solvers_faults_are_found() {
    assert_found(
        &with_c_fixtures(),
        "plugins/libfaulty.so",
        &[
            ("--option steps=0", "FAILED lowers F never fell"),
            ("--option fault=abort-when-refused", "CRASHED stops-when-refused"),
            ("--option fault=clock", "FAILED repeatable"),
            ("--option fault=nan", "FAILED runs it asked at a point with a NaN"),
            ("--option fault=segfault", "CRASHED runs it crashed with SIGSEGV"),
            ("--option fault=spin --timeout 1", "CRASHED runs it was still running"),
        ],
    );
}

#[test]
fn a_familys_faults_are_found() {
    assert_found(
        &with_c_fixtures(),
        "plugins/libcone.so",
        &[
            ("--param slope=1e7", "FAILED settings that is a cliff"),
            ("--param flaw=no-center", "FAILED dimensions"),
            ("--param flaw=nan", "FAILED finite-values"),
            ("--param flaw=nan-slope", "the subgradient at the center is NaN in coordinate 2 of 2"),
            ("--param single=true --param flaw=gradient", "FAILED subgradients"),
            ("--param single=true --param flaw=concave", "FAILED convexity"),
            ("--param single=true --param flaw=optimum", "FAILED optimum"),
            ("--param flaw=segfault", "CRASHED finite-values"),
            ("--param flaw=state", "FAILED repeatable two calls"),
            ("--param flaw=clock", "FAILED repeatable one seed gave two"),
            ("--param flaw=gradient", "FAILED subgradients"),
            ("--param flaw=concave", "FAILED convexity"),
            (
                "--param flaw=solution",
                "FAILED optimum with seed 1, the optimal value is given as 5.0",
            ),
            ("--param flaw=optimum", "FAILED optimum with seed 1, min F is given as 5.001"),
        ],
    );
}

#[test]
fn the_faults_of_a_familys_constraints_are_found() {
    assert_found(
        &with_wedge(),
        "plugins/libwedge.so",
        &[
            ("--param flaw=short-row", "FAILED dimensions"),
            ("--param flaw=nan-at-center", "FAILED finite-values with seed 1, inequality 0 is NaN"),
            ("--param flaw=wrong-slope", "FAILED subgradients with seed 1, for inequality 0"),
            ("--param flaw=concave", "FAILED convexity with seed 1, for inequality 0"),
            ("--param flaw=curved-equality", "FAILED convexity with seed 1, for equality 0"),
            (
                "--param flaw=infeasible-solution",
                "FAILED optimum with seed 1, the solution is infeasible: it misses inequality 0 by 5.0e-1",
            ),
            ("--param flaw=false-optimum", "FAILED optimum with seed 1, min F is given as 7.1"),
        ],
    );
}

#[test]
fn what_is_wasteful_or_coarse_is_remarked_on_and_fails_nothing() {
    let scratch = &with_c_fixtures();
    let cases = [
        ("faulty.so --option fault=ask-twice", "warning distinct-points 10 of its 23 calls"),
        ("faulty.so --option fault=call-for-ever", "note stops-when-refused it ignores refusals"),
        ("faulty.so --option fault=resent-refusal", "note stops-when-refused after a refusal"),
        ("cone.so --param single=true", "note precision f has only about 7 digits"),
        ("cone.so --param single=true", "as `optimum_precision`"),
    ];
    thread::scope(|scope| {
        for (arguments, remark) in cases {
            scope.spawn(move || {
                let checked = scratch.proxhost(&format!("check plugins/lib{arguments}"));
                checked.exits(0).prints(remark).prints("Advice:")
            });
        }
    });
}

#[test]
fn a_file_that_is_no_plugin_fails_and_a_missing_one_is_bad_usage() {
    let scratch = Scratch::new();
    scratch.write("notes.so", "not a library");
    scratch.proxhost("check notes.so").exits(1).prints("FAILED loads notes.so");
    scratch.proxhost("check missing.so").exits(2).says("can't read missing.so");
}
