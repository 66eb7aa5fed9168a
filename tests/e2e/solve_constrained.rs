//! `solve` on the constraints of `tests/fixtures/wedge`.

use proxhost_tests::assert_contains;
use serde_json::{Value, from_value};

use crate::feasibility::with_wedge;

const SOLVE: &str = "solve --plugins plugins --family wedge";

fn distance(numbers: &Value, expected: [f64; 3]) -> f64 {
    let numbers: [f64; 3] = from_value(numbers.clone()).unwrap();
    numbers.iter().zip(expected).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
}

#[test]
fn solve_gives_the_violation_the_multipliers_and_bounds_that_hold_under_the_constraints() {
    let scratch = with_wedge();
    let solved = scratch.proxhost(&format!("{SOLVE} --history calls.csv --json")).exits(0);
    let answer = solved.json();
    assert_eq!(solved.stderr, "");
    assert!(answer["maxcv"].as_f64().unwrap() <= 1e-8, "{answer}");
    assert!(distance(&answer["multipliers"], [-0.25, 2.0, -3.0]) < 1e-3, "{answer}");
    assert!((7.0 - 1e-6..=7.0).contains(&answer["lower_bound"].as_f64().unwrap()), "{answer}");
    assert_contains(&scratch.read("calls.csv"), "g3,violation,c1,h1 0,0.5,0.5,");
    scratch.proxhost(SOLVE).exits(0).prints("maxcv:").prints("multipliers: -0.2");

    // The unconstrained minimiser is (4, 0, 0).
    scratch.write("center.txt", "8 0 0");
    let prox = format!("{SOLVE} --center center.txt --prox-parameter 1 --json");
    let answer = scratch.proxhost(&prox).exits(0).json();
    let error = distance(&answer["point"], [4.0, 2.0, 3.0]);
    assert!((error..1e-2).contains(&answer["error_bound"].as_f64().unwrap()), "{answer}");
}

#[test]
fn solve_says_when_no_point_is_feasible_and_takes_a_penalty() {
    let scratch = with_wedge();
    let solved = scratch.proxhost(&format!("{SOLVE} --param flaw=inconsistent --json")).exits(0);
    let answer = solved.says("no point was feasible").json();
    assert_contains(answer["message"].as_str().unwrap(), "infeasible");
    assert!(answer["status"] == "stopped" && answer["gap"].is_null(), "{answer}");

    scratch.proxhost(&format!("{SOLVE} --solver pbun")).exits(2).says("or give it a --penalty");
    let visit = "--solver scripted --penalty 5 --option then=visit --option text=1,1.999,3";
    let solve = |flag| scratch.proxhost(&format!("{SOLVE} {visit} --option steps=0 {flag}"));
    solve("").exits(0).prints("status: stopped").prints("penalty: 5.0");
    solve("--feasibility 0.01").exits(0).prints("status: converged");
}

#[test]
fn solve_names_a_constraint_that_is_not_as_claimed_and_gives_no_bound_or_multipliers() {
    let scratch = with_wedge();
    for (flaw, warning) in [
        ("wrong-slope", "inequality 0"),
        ("concave", "says that inequality 0 is convex, but"),
        ("curved-equality", "says that equality 0 is affine, but"),
    ] {
        let solved = scratch.proxhost(&format!("{SOLVE} --param flaw={flaw} --json")).exits(0);
        let answer = solved.says(warning).says("A gradient is wrong").json();
        assert!(answer["lower_bound"].is_null() && answer["multipliers"].is_null(), "{answer}");
    }
}
