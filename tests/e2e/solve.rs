//! `proxhost solve`.

use std::fs;

use proxhost_tests::{Finished, Scratch, bowl_suite};
use serde_json::{Value, json};

use crate::c_plugins::with_c_fixtures;

/// Its one point is the center.
const STAY: &str = "--family bowl --solver scripted --option steps=0";

fn solve(scratch: &Scratch, arguments: &str) -> Finished {
    scratch.proxhost(&format!("solve --plugins plugins {arguments}"))
}

#[track_caller]
fn assert_near(found: &Value, expected: f64) {
    assert!((found.as_f64().unwrap() - expected).abs() < 1e-6, "{found} is not {expected}");
}

#[test]
fn the_default_solver_finds_the_proximal_point_of_a_c_family_and_writes_nothing() {
    let scratch = with_c_fixtures();
    scratch.write("center", "4 -0.25 -2");
    let arguments = "--family cone --param n=3 --center center --prox-parameter 2 --json";
    let answer = solve(&scratch, arguments).exits(0).json();
    assert_eq!((&answer["solver"], &answer["status"]), (&json!("mosaic"), &json!("converged")));
    for (index, shrunk) in [3.5, 0.0, -1.5].into_iter().enumerate() {
        assert_near(&answer["point"][index], shrunk);
    }
    assert_near(&answer["f"], 5.0);
    assert_near(&answer["F"], 5.5625);
    assert_eq!(fs::read_dir(scratch.path("")).unwrap().count(), 2);
}

#[test]
fn the_text_has_every_figure_and_the_point_last() {
    let finished = solve(&Scratch::with_fixtures(), "--family bowl --solver scripted").exits(0);
    let expected = format!(
        "solver: scripted\nstatus: converged\ncalls: 3\nprox_parameter: 0.0\nf: 0.0625\nF: 0.0625\n\
         optimal_value: 0.0\nrelative_accuracy: {}\npoint:\n  0.25\n  0.25\n",
        libm::log10(8.0)
    );
    assert_eq!((finished.stdout, finished.stderr), (expected, String::new()));
}

#[test]
fn f_is_the_oracles_own_value_at_the_best_point() {
    let scratch = Scratch::with_fixtures();
    scratch.write("center", "1e9");
    // Near the solution most digits of f are lost in F. The last call is at a worse point.
    let arguments = "--family bowl --param n=1 --center center --prox-parameter 1e-9 --json";
    let steps = "--solver scripted --option steps=29 --option then=wander";
    let answer = solve(&scratch, &format!("{arguments} {steps}")).exits(0).json();
    let [x, f, objective] =
        [&answer["point"][0], &answer["f"], &answer["F"]].map(|it| it.as_f64().unwrap());
    assert_eq!(f, x * x / 2.0);
    assert_ne!(f, objective - 0.5e-9 * (x - 1e9).powi(2));
}

#[test]
fn only_a_changed_center_or_r_drops_the_known_optimum() {
    let scratch = Scratch::with_fixtures();
    scratch.write("same", "2 2");
    scratch.write("other", "0.5 0");
    let cases = [
        ("", true),
        ("--center same --prox-parameter 1", true),
        // F falls below the family's optimum in these, which is then no fault of the family.
        ("--center other", false),
        ("--prox-parameter 0.5", false),
    ];
    for (changes, is_known) in cases {
        let arguments = format!("--family bowl --param r=1 --solver scripted --json {changes}");
        let answer = solve(&scratch, &arguments).exits(0).json();
        assert_eq!(answer["optimal_value"].is_number(), is_known, "{changes}");
        assert_eq!(answer["relative_accuracy"].is_number(), is_known, "{changes}");
    }
}

#[test]
fn a_solver_that_would_be_skipped_is_an_error() {
    let scratch = Scratch::with_fixtures();
    let convex_only = "--family bowl --param r=1 --solver n1cv2 --prox-parameter";
    solve(&scratch, &format!("{convex_only} 2")).exits(0);
    solve(&scratch, &format!("{convex_only} 0.5")).exits(2).says("known to be convex");
    let refused = solve(&scratch, "--family bowl --solver cprox").exits(2);
    assert_eq!(refused.says("cprox can't solve this problem: it needs R > 0").stdout, "");
}

#[test]
fn the_error_bound_covers_the_distance_to_the_solution_with_any_budget() {
    let scratch = with_c_fixtures();
    scratch.write("center", "4 -0.3 -2.1");
    let problem = "--family cone --param n=3 --center center --prox-parameter 2 --json";
    for (arguments, solution, most) in [
        ("", [3.5, 0.0, -1.6], 1e-5),
        ("--lower -1", [3.5, 0.0, -1.0], 1e-5),
        ("--weak-convexity 0 --solver ralg --budget 3", [3.5, 0.0, -1.6], 2.0),
    ] {
        let answer = solve(&scratch, &format!("{problem} {arguments}")).exits(0).json();
        let miss = |i: usize| (answer["point"][i].as_f64().unwrap() - solution[i]).powi(2);
        let error = (0..3).map(miss).sum::<f64>().sqrt();
        assert!((error..most).contains(&answer["error_bound"].as_f64().unwrap()), "{answer}");
        assert!(answer["unproved"].is_null());
    }
}

#[test]
fn an_error_bound_takes_an_r_above_the_one_that_makes_f_convex() {
    let scratch = Scratch::with_fixtures();
    for (arguments, expected) in [
        ("bowl --prox-parameter 0.5", "error_bound: "),
        ("bowl --param r=1 --prox-parameter 1.5", "error_bound: "),
        ("bowl --param r=1", "unproved: F is not known to be strongly convex"),
        ("bowl --param r=1 --weak-convexity 0", "error_bound: "),
        (
            "bowl --param r=1 --prox-parameter 0.5 --weak-convexity 0 --solver n1cv2",
            "error_bound: ",
        ),
        ("spike", "unproved: f is not known to be convex"),
        ("spike --weak-convexity 0", "unproved: the calls refute the claim"),
    ] {
        let text = solve(&scratch, &format!("--family {arguments}")).exits(0).stdout;
        assert!(text.contains(expected), "{arguments}: {text}");
        scratch.write("center", text);
        solve(&scratch, &format!("--family {arguments} --center center --budget 1")).exits(0);
    }
    let plain = solve(&scratch, "--family bowl --json").exits(0).json();
    assert!(plain["error_bound"].is_null() && plain["unproved"] == "a bound needs a positive R");
    solve(&scratch, "--family bowl --weak-convexity -1").exits(2).says("at least 0");
}

#[test]
fn a_run_is_the_same_as_in_a_suite() {
    let scratch = Scratch::with_fixtures();
    let suite = bowl_suite("", &[]).replace("'bowl'", "'maxquad'");
    scratch.run_suite(suite, "--solvers rgs --seed 7 --instances 2 --budget 30").exits(0);
    let arguments = "--family maxquad --solver rgs --seed 7 --instance 2 --budget 30 --json";
    let answer = solve(&scratch, arguments).exits(0).says("--budget").json();
    let run = &scratch.runs()[1];
    assert_eq!(answer["F"], run.number("objective_best"));
    assert_eq!(answer["relative_accuracy"], run.number("relative_accuracy"));
    assert_eq!((&answer["status"], &answer["calls"]), (&json!("budget"), &json!(30)));
}

#[test]
fn either_output_is_the_next_center_to_the_last_bit() {
    let scratch = Scratch::with_fixtures();
    let point = json!([0.1 + 0.2, -1e-300, 1e100]);
    scratch.write("center", point.to_string());
    let arguments = format!("{STAY} --param n=3 --center center");
    for form in ["", "--json"] {
        scratch.write("center", solve(&scratch, &format!("{arguments} {form}")).exits(0).stdout);
        let answer = solve(&scratch, &format!("{arguments} --json")).exits(0).json();
        assert_eq!(answer["point"], point);
    }
}

#[test]
fn a_spreadsheets_file_is_read_in_any_encoding() {
    let scratch = Scratch::with_fixtures();
    let text = "Größe\r\n1,5\r\n-2,25\r\n";
    let marked = format!("\u{feff}{text}");
    let files: [Vec<u8>; 4] = [
        marked.bytes().collect(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().map(|latin| latin as u8).collect(),
    ];
    for file in files {
        scratch.write("center", file);
        let finished = solve(&scratch, &format!("{STAY} --center center --json")).exits(0);
        assert_eq!(finished.says("with decimal commas").json()["point"], json!([1.5, -2.25]));
    }
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let scratch = Scratch::with_fixtures();
    scratch.write("long", "1 2 3");
    scratch.write("unclear", "1,234;5,678");
    scratch.write("huge", "1e200 1");
    let cases = [
        ("--center long", "long: it holds 3 numbers, but the problem's dimension is 2"),
        ("--center unclear", "unclear: it is ambiguous"),
        ("--center huge", "f is inf at the center"),
        ("--center absent", "can't read absent"),
        ("--prox-parameter -1", "a finite number of at least 0"),
        ("--prox-parameter nan", "a finite number of at least 0"),
        ("--prox-parameter inf", "a finite number of at least 0"),
        ("--param flow=none", "did you mean `flaw`?"),
        ("--option steps=-1", "`steps` must be a whole number"),
    ];
    for (arguments, cause) in cases {
        assert_eq!(solve(&scratch, &format!("{STAY} {arguments}")).exits(2).says(cause).stdout, "");
    }
    solve(&scratch, "--family bowel").exits(2).says("did you mean `bowl`?");
}

#[test]
fn a_fault_exits_with_1_and_keeps_the_best_point() {
    let scratch = with_c_fixtures();
    for (flaw, status) in
        [("segfault", "crashed"), ("error", "failed"), ("spin --timeout 1", "timeout")]
    {
        let arguments = format!("--family cone --solver scripted --json --param flaw={flaw}");
        let answer = solve(&scratch, &arguments).exits(1).says("the problem").json();
        assert_eq!((&answer["status"], &answer["point"]), (&json!(status), &json!([2.5, 2.5])));
        assert_eq!(answer["f"], 5.0);
    }
    let unbuilt = solve(&scratch, &format!("{STAY} --param flaw=build-error --json")).exits(1);
    let answer = unbuilt.says("no clay").json();
    assert!(answer["point"].is_null() && answer["F"].is_null(), "{answer}");
}

#[test]
fn a_run_ends_on_a_gap_a_cutoff_or_the_accuracy_of_f() {
    let scratch = Scratch::new();
    let solve = |goal: &str| {
        let problem =
            "solve --family luksan-vlcek --param problem=maxquad --weak-convexity 0 --json";
        scratch.proxhost(&format!("{problem} {goal}"))
    };
    let figures = |goal: &str, status: &str| {
        let answer = solve(goal).exits(0).json();
        assert_eq!(answer["status"], status, "{answer}");
        ["F", "lower_bound", "gap", "calls"].map(|key| answer[key].as_f64().unwrap_or(f64::NAN))
    };
    let least = -0.841_408_334_596;
    let [objective, bound, gap, calls] = figures("--gap-rtol 1e-4", "converged");
    assert!(bound <= least && gap == objective - bound && gap <= 1e-4 * objective.abs());
    let [objective, bound, _, rough_calls] = figures("--accuracy 0.01", "converged");
    assert!(bound <= least - 0.01 && objective <= least + 0.02 && rough_calls <= calls);
    let [objective, .., early_calls] = figures("--cutoff -0.5", "target");
    assert!(objective <= -0.5 && early_calls < calls);
    assert!(solve("--gap-atol -1").exits(2).stderr.contains("gap"));
}
