//! Constraints in the languages other than Rust and C.

use std::fs;
use std::path::PathBuf;

use proxhost_tests::constraints::{
    assert_constraints_travel, assert_fails_in_a_host_of_1_1, assert_flaws_are_named,
    assert_solves_the_arc, with_c_plugins,
};
use proxhost_tests::{Scratch, repository};

use crate::fortran::gfortran_with;

const NARROW: (&str, &str) = ("narrow", "`linear`: A has a row of length 2 in dimension 3");
const NAN_ENTRY: (&str, &str) = ("nan-entry", "row 1, counting from 0, has NaN in column 1");
const NARROW_JACOBIAN: (&str, &str) =
    ("narrow-jacobian", "the Jacobian of `inequalities` has a row of length 2 in dimension 3");
const SHORT_JACOBIAN: (&str, &str) = ("short-jacobian", "`inequalities` has 1 rows for 2 values");
const SHRINKING: (&str, &str) =
    ("shrinking", "`inequalities` gave 2 values at the start, and now 1");

fn fixture(name: &str) -> PathBuf {
    repository().join("tests/fixtures/constraints").join(name)
}

fn with_scripts(extension: &str) -> Scratch {
    let scratch = with_c_plugins();
    for name in ["arc", "recite"].map(|stem| format!("{stem}.{extension}")) {
        scratch.write(&format!("plugins/{name}"), fs::read(fixture(&name)).unwrap());
    }
    scratch
}

fn assert_both_sides(scratch: &Scratch, flaws: &[(&str, &str)]) {
    assert_constraints_travel(scratch, "arc", "recite-c");
    assert_constraints_travel(scratch, "arc-c", "recite");
    assert_flaws_are_named(scratch, "arc", flaws);
}

#[test]
fn in_cpp() {
    let scratch = with_c_plugins();
    scratch.compile("constraints/both.cpp", "-DFAMILY", "plugins/libarc.so");
    scratch.compile("constraints/both.cpp", "", "plugins/librecite.so");
    assert_both_sides(&scratch, &[NARROW, NAN_ENTRY, NARROW_JACOBIAN, SHRINKING]);
    assert_fails_in_a_host_of_1_1(&scratch, "plugins/libarc.so");
}

#[test]
fn in_fortran() {
    let scratch = with_c_plugins();
    for stem in ["arc", "recite"] {
        let (source, flags) =
            (fixture(&format!("{stem}.f90")), format!("-shared -fPIC -o plugins/lib{stem}.so"));
        gfortran_with(&scratch, &repository().join("plugin-api"), &source, &flags);
    }
    let from_zero = ("from-zero", "each column must be from 1 to 3");
    let uncounted = ("uncounted", "both `equalities` and `equality_count`");
    assert_both_sides(&scratch, &[NARROW, NAN_ENTRY, from_zero, uncounted]);
    assert_fails_in_a_host_of_1_1(&scratch, "plugins/libarc.so");
}

#[test]
fn in_python() {
    let flaws = [
        NARROW,
        NAN_ENTRY,
        NARROW_JACOBIAN,
        SHORT_JACOBIAN,
        SHRINKING,
        ("complex", "`linear`: A must be a matrix of real numbers"),
        ("no-sides", "`linear` must be (A, lower, upper)"),
        ("no-jacobian", "`inequalities` must return values and their Jacobian, not 1.0"),
    ];
    assert_both_sides(&with_scripts("py"), &flaws);
}

#[test]
fn in_octave() {
    assert_both_sides(&with_scripts("m"), &[NARROW, NAN_ENTRY, NARROW_JACOBIAN, SHORT_JACOBIAN]);
}

#[test]
fn scipys_slsqp_solves_the_arc_and_asks_at_no_point_twice() {
    let (scratch, name) = (with_c_plugins(), "scipy-slsqp.py");
    let example = fs::read(repository().join("examples/scipy").join(name)).unwrap();
    scratch.write(&format!("plugins/{name}"), example);
    assert_solves_the_arc(&scratch, "scipy-slsqp --history calls.csv");
    let history = scratch.read("calls.csv");
    let calls: Vec<_> = history.lines().map(|line| line.split_once(',').unwrap().1).collect();
    assert!(calls.len() > 3 && calls.windows(2).all(|pair| pair[0] != pair[1]), "{history}");
}

#[test]
fn the_manuals_plugins_find_the_solution() {
    let manual = fs::read_to_string(repository().join("docs/constrained-plugins.md")).unwrap();
    let scratch = Scratch::new();
    for (name, block) in ["disc", "switching"].iter().zip(manual.split("```python\n").skip(1)) {
        scratch.write(&format!("{name}.py"), block.split("```").next().unwrap());
    }
    for (solver, tolerance) in [("mosaic", 1e-7), ("switching", 1e-2)] {
        let solve = format!("solve --plugins . --family disc --solver {solver} --json");
        let answer = scratch.proxhost(&solve).exits(0).json();
        assert!((answer["F"].as_f64().unwrap() + 1.4).abs() < tolerance, "{answer}");
    }
}
