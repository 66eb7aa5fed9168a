//! Who takes part where there are constraints, and where there are none.

use proxhost_tests::{Scratch, assert_contains};

use crate::feasibility::with_wedge;
use crate::noise::answers;

const CASE: &str = "budget = 200\ninstances = 1\n[[case]]\nfamily = 'wedge'\n";

#[test]
fn a_solver_that_takes_no_constraints_is_skipped_unless_it_gets_a_penalty() {
    let scratch = with_wedge();
    let finished = scratch.run_suite(CASE, "--solvers mosaic,pbun").exits(0);
    finished.prints("skipped: pbun (it takes no linear constraints)").prints("With --penalty W");

    let finished = scratch.run_suite(CASE, "--solvers mosaic,pbun --penalty 12.5").exits(0);
    finished.says("1 run to make").prints("pbun had a penalty of 12.5 times");
    let [mosaic, pbun] = &scratch.runs()[..] else { panic!() };
    assert_eq!([&mosaic["penalty"], &pbun["penalty"]], ["", "12.5"]);
    assert!(pbun.number("violation") <= 1e-8 && pbun.number("gap_digits") > 4.0, "{pbun:?}");
    for file in ["tables.md", "report.html", "figures/violation-wedge.svg"] {
        assert_contains(&scratch.read(&format!("results/{file}")), "penalty 12.5");
    }
}

#[test]
fn the_solver_gets_f_plus_the_weighted_excesses_and_its_own_weight_comes_first() {
    let scratch = with_wedge();
    let listener = |label, key| {
        format!(
            "[[solver]]\nname = 'scripted'\nlabel = '{label}'\n{key}\n\
             options = {{ steps = 0, then = 'report-answers' }}\n"
        )
    };
    let suite =
        format!("penalty = 2\n{CASE}{}{}", listener("a", ""), listener("b", "penalty = 10"));
    // At the center the excesses are 4, 2 and 2.
    let penalised = |w: f64| vec![vec![0.5 + 8.0 * w, -4.0 * w, -w, 1.0 - w]];
    for (flag, weights) in [("", [2.0, 10.0]), ("--penalty 3", [3.0, 10.0])] {
        scratch.run_suite(&suite, &format!("--budget 1 {flag}")).exits(0);
        let runs = scratch.runs();
        assert_eq!(runs.iter().map(answers).collect::<Vec<_>>(), weights.map(penalised));
        assert!(runs.iter().all(|run| run.number("objective_best") == 0.5));
    }
    scratch.proxhost("verify results --plugins plugins").exits(0).prints("2 of 2");
}

#[test]
fn a_solver_that_needs_constraints_is_in_other_reports_only_if_it_is_named() {
    let scratch = Scratch::new();
    let arguments = "--families spike --instances 1 --budget 5";
    let finished = scratch.proxhost(arguments).exits(0);
    let files = ["tables.md", "report.html"].map(|it| scratch.read(&format!("results/{it}")));
    for text in files.iter().chain([&finished.stdout, &finished.stderr]) {
        assert!(!text.contains("bfgs-sqp"), "{text}");
    }
    let runs = scratch.runs();
    assert!(runs.iter().any(|run| [&run["solver"], &run["status"]] == ["bfgs-sqp", "skipped"]));
    assert!(runs.iter().all(|run| run["violation"].is_empty()));

    for command in ["report results", arguments] {
        let named = scratch.proxhost(&format!("{command} --solvers rgs,bfgs-sqp")).exits(0);
        named.prints("skipped: bfgs-sqp (it needs constraints)");
    }
    scratch.proxhost("list").exits(0).prints("needs: constraints").prints("takes linear");
}
