//! The host judges constrained runs from its own ledger. `tests/fixtures/wedge` states the problem.

use std::fs;

use proxhost_tests::{Run, Scratch, assert_contains, library};
use rusqlite::Connection;

pub fn with_wedge() -> Scratch {
    let scratch = Scratch::with_fixtures();
    scratch.write("plugins/libwedge.so", fs::read(library("wedge")).unwrap());
    scratch
}

/// One instance, with a solver for each list of points, which visits them and claims to be done.
pub fn visits(case: &str, lists: &[&str]) -> String {
    let solver = |(index, points)| {
        format!(
            "[[solver]]\nname = 'scripted'\nlabel = 's{index}'\npenalty = 1\n\
             options = {{ steps = 0, then = 'visit', text = '{points}' }}\n"
        )
    };
    let solvers: String = lists.iter().enumerate().map(solver).collect();
    format!(
        "budget = 4\ninstances = 1\nscore = 'gap'\n[[case]]\nname = 'w'\nfamily = 'wedge'\n{case}\n{solvers}"
    )
}

fn runs(case: &str, lists: &[&str], arguments: &str) -> Vec<Run> {
    let scratch = with_wedge();
    scratch.run_suite(visits(case, lists), arguments).exits(0);
    scratch.runs()
}

#[track_caller]
fn assert_near(run: &Run, column: &str, expected: f64) {
    assert!((run.number(column) - expected).abs() < 1e-9, "{column} is not {expected} in {run:?}");
}

#[test]
fn the_best_point_is_the_lowest_feasible_one_and_until_then_the_least_violating() {
    let lists = ["0 0 0, 0.5 2 3, 1 1 3", "1 4 3, 0 0 0, 3 2 3, 1 1.9 3", "0 0 0"];
    let [nearest, feasible, unmoved] = &runs("", &lists, "")[..] else { panic!() };
    let best = |run: &Run| ["objective_best", "violation"].map(|column| run.number(column));
    // The row's excess of 2 is divided by its bound.
    assert_eq!([nearest, feasible, unmoved].map(best), [[6.625, 0.5], [11.0, 0.0], [0.5, 2.0]]);

    assert_eq!([&nearest["status"], &feasible["status"]], ["stopped", "converged"]);
    assert_contains(&nearest["message"], "infeasible by 5.0e-1");
    for column in ["gap_digits", "anytime_digits", "relative_accuracy"] {
        assert_eq!(nearest.number(column), 0.0);
    }
    let [early, late] = [6.0, 4.0].map(|gap| -libm::log10(gap / 8.0));
    assert_near(feasible, "gap_digits", late);
    assert_near(feasible, "anytime_digits", (early + late) / 2.0);
}

#[test]
fn a_point_at_which_a_constraint_is_nan_is_never_the_best() {
    let run = &runs("params.flaw = 'nan-far-off'", &["1 200 3, 0.5 2 3, 1 300 3"], "")[0];
    assert_eq!([&run["objective_best"], &run["violation"], &run["calls"]], ["6.625", "0.5", "3"]);
}

#[test]
fn feasibility_is_a_key_and_a_flag_and_a_nearly_feasible_point_below_min_f_is_no_fault() {
    for (case, flag, feasibility, digits) in [
        ("", "", 1e-8, 0.0),
        ("feasibility = 1e-3", "", 1e-3, 3.0),
        ("feasibility = 1e-3", "--feasibility 1e-4", 1e-4, 4.0),
    ] {
        let run = &runs(case, &["1 1.99999 3"], flag)[0];
        assert!(run.number("objective_best") < 7.0 - 1e-5);
        assert_eq!(run.number("feasibility"), feasibility);
        assert_near(run, "gap_digits", digits);
    }
    let scratch = with_wedge();
    let refused = scratch.run_suite(visits("feasibility = 0", &[]), "").exits(2);
    refused.says("a violation above 0 and below 1");
    scratch.proxhost("--penalty -1").exits(2).says("a weight above 0");
}

#[test]
fn only_a_feasible_point_refutes_an_optimum_meets_a_target_or_stands_in_for_min_f() {
    let scratch = with_wedge();
    scratch.run_suite(visits("params.flaw = 'false-optimum'", &["0 2 3", "1 2 3"]), "").exits(1);
    let culprits: Vec<_> = scratch.runs().iter().map(|run| run["culprit"].to_owned()).collect();
    assert_eq!(culprits, ["", "family"]);

    let run = &runs("", &["0 2 3, 1 3 3, 1 2 3, 9 9 9"], "--target 8")[0];
    assert_eq!([&run["status"], &run["calls_to_target"]], ["target", "3"]);

    // Against 9.5, F = 11 has a gap of 1/7.
    let suite = visits("params.flaw = 'unknown-optimum'", &["0 2 3", "1 3 3", "3 2 3"]);
    let ranked = scratch.run_suite(suite, "").exits(0).prints("1 s1 1 1/1 8.00");
    ranked.prints("2 s2 1 1/1 0.85").prints("3 s0 1 0/1 0.00");

    let suite = visits("params.flaw = 'unknown-optimum'", &["0 2 3", "1 0 3"]);
    let ranked = scratch.run_suite(suite, "--out unmet").exits(0);
    let ranked = ranked.prints("no solver found a feasible point");
    assert!(!ranked.stdout.contains("lowest F"), "{}", ranked.stdout);
}

#[test]
fn reports_count_the_feasible_runs_and_the_store_keeps_each_violation() {
    let scratch = with_wedge();
    let finished = scratch.run_suite(visits("", &["0.5 2 3, 1 2 3"]), "--details").exits(0);
    finished.prints("feasible").prints("1/1");
    assert_contains(&scratch.read("results/tables.md"), "| feasible |");
    assert_contains(&scratch.read("results/report.html"), "violation");
    let figure = scratch.read("results/figures/violation-w.csv");
    let medians: Vec<f64> =
        figure.lines().skip(1).map(|it| it.split(',').nth(3).unwrap().parse().unwrap()).collect();
    assert_eq!(medians, [2.0, 0.5, 1e-8, 1e-8, 1e-8]);

    let store = Connection::open(scratch.path("results/results.db")).unwrap();
    let blobs = store.query_row("SELECT trace, violations FROM runs", [], |row| row.try_into());
    let (trace, violations): (Vec<u8>, Vec<u8>) = blobs.unwrap();
    assert_eq!(trace.len(), 3 * 24);
    assert_eq!(violations, [2.0, 0.5, 0.0].map(f64::to_le_bytes).concat());

    scratch.proxhost("report results --budget 1 --out cut").exits(0).prints("0/1");
    assert_eq!(scratch.runs_in("cut")[0].number("violation"), 0.5);
    let replay = "replay --plugins plugins --suite suite.toml --case w --solver s0 --budget 1";
    scratch.proxhost(replay).exits(0).prints("objective_best: 6.625 violation: 0.5");
}

#[test]
fn verify_compare_and_merge_respect_feasibility() {
    let scratch = with_wedge();
    for (folder, points, flag) in
        [("old", "1 2 3", ""), ("new", "0.9 2 3", ""), ("loose", "1 2 3", "--feasibility 1e-3")]
    {
        scratch.run_suite(visits("", &[points]), &format!("--out {folder} {flag}")).exits(0);
        scratch.proxhost(&format!("verify {folder} --plugins plugins")).exits(0).prints("1 of 1");
    }
    scratch.proxhost("compare old new").exits(1).prints("8.00 0.00 -8.00");
    scratch.proxhost("compare old loose").exits(2).says("feasibility");
    scratch.proxhost("merge --out all old loose").exits(2).says("feasibility");
    scratch.proxhost("merge --out all old new").exits(0);
    let violations: Vec<_> =
        scratch.runs_in("all").iter().map(|it| it.number("violation")).collect();
    assert!(violations[0] == 0.0 && (violations[1] - 0.1).abs() < 1e-15, "{violations:?}");
}

#[test]
fn constraints_hold_in_disguise_and_noise_reaches_them_but_not_the_scores() {
    let scratch = with_wedge();
    let suite = "instances = 2\n[[case]]\nfamily = 'wedge'\nname = 'w'\n\
                 params.kind = ['both', 'linear', 'nonlinear']\n";
    scratch.run_suite(suite, "--solvers mosaic,bfgs-sqp --disguise").exits(0);
    for run in scratch.runs() {
        assert!(run.number("violation") <= 1e-8 && run.number("gap_digits") >= 6.0, "{run:?}");
    }

    // f's own noise is at most 0.15, and that of the two excesses of 2 at most 0.3 each.
    let listener = visits("", &[""]).replace("'visit'", "'report-answers'");
    scratch.run_suite(listener, "--noise 0.1 --budget 20").exits(0);
    let run = &scratch.runs()[0];
    let errors = crate::noise::answers(run).into_iter().map(|answer| (answer[0] - 8.5).abs());
    assert!((0.2..=0.75).contains(&errors.fold(0.0, f64::max)), "{run:?}");
    assert_eq!([run.number("objective_best"), run.number("violation")], [0.5, 2.0]);
}

#[test]
fn bad_constraints_are_refused_by_name_before_any_call() {
    let scratch = with_wedge();
    for (flaw, cause) in [
        ("short-row", "`linear`: the rows have length 2, and the center 3"),
        ("nan-row", "row 0, counting from 0, has NaN in column 1"),
        ("crossed-row", "has no number between its lower bound 4 and its upper 3"),
        ("too-many", "there are 10001 inequalities and equalities"),
        ("nan-at-center", "inequality 0 is NaN at the center"),
    ] {
        let suite = visits(&format!("params.flaw = '{flaw}'"), &["1 2 3"]);
        scratch.run_suite(suite, "").exits(1).says(cause);
        assert_eq!([&scratch.runs()[0]["culprit"], &scratch.runs()[0]["calls"]], ["family", "0"]);
    }
}
