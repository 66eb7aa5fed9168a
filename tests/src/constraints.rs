//! What the plugins in `tests/fixtures/constraints` must do, in whichever language.
//!
//! The family `arc` has f = |x|_1, the center (3, -2, 0.5), R = 1, x <= 2.5, and
//!
//! ```text
//! x1 + x2 + x3 = 1    2 x2 - x3 <= 4    x1^2 + x2 <= 0.5    3 x2 + 5 x3 <= 7    x1 = 2 x3
//! ```
//!
//! of which the first two are rows. Its `shape` names a form or a flaw. The solver `recite` calls at
//! (1, 2, -3), and gives up with what it was told. Each meets its counterpart in C, so that no mistake
//! of one language can undo itself.

use std::process::Command;

use crate::frozen::frozen;
use crate::{Finished, Scratch, assert_contains, repository};

const ROWS: [f64; 10] = [1.0, 1.0, 1.0, 1.0, 1.0, 0.0, 2.0, -1.0, f64::NEG_INFINITY, 4.0];
const CONSTRAINTS: [f64; 12] = [2.5, 2.0, 1.0, 0.0, -16.0, 0.0, 3.0, 5.0, 7.0, 1.0, 0.0, -2.0];

/// With `arc-c` and `recite-c` in `plugins/`.
pub fn with_c_plugins() -> Scratch {
    let scratch = Scratch::new();
    for stem in ["arc", "recite"] {
        let output = format!("plugins/lib{stem}-c.so");
        scratch.compile(&format!("constraints/{stem}.c"), "-pthread", &output);
    }
    scratch
}

/// Runs `solver` once on each shape of `family`, and gives each run's status and message.
fn endings(scratch: &Scratch, family: &str, solver: &str, shapes: &[&str]) -> Vec<[String; 2]> {
    let case = |shape| {
        format!("[[case]]\nname = '{shape}'\nfamily = '{family}'\nparams.shape = '{shape}'\n")
    };
    let cases: String = shapes.iter().map(case).collect();
    let suite = format!("instances = 1\nbudget = 10\nfeasibility = 1e-6\n{cases}");
    let finished = scratch.run_suite(suite, &format!("--solvers {solver}"));
    assert!(matches!(finished.code, Some(0 | 1)), "{finished:?}");
    let runs = scratch.runs();
    let ending = |shape: &&str| {
        let run = runs.iter().find(|run| &run["case"] == *shape).unwrap();
        ["status", "message"].map(|column| run[column].to_owned())
    };
    shapes.iter().map(ending).collect()
}

pub fn assert_constraints_travel(scratch: &Scratch, family: &str, solver: &str) {
    let shapes = ["dense", "sparse", "only-rows", "no-rows"];
    for (shape, [status, words]) in shapes.iter().zip(endings(scratch, family, solver, &shapes)) {
        assert_eq!(status, "stopped", "{shape}: {words}");
        let rows = if *shape == "no-rows" { &[][..] } else { &ROWS };
        let (count, others) =
            if *shape == "only-rows" { (0.0, &[][..]) } else { (2.0, &CONSTRAINTS[..]) };
        let told: Vec<f64> = words.split_whitespace().map(|it| it.parse().unwrap()).collect();
        assert_eq!(told, [&[22.125, 9.0, 1e-6, count], rows, others].concat(), "{shape}");
    }
}

/// Each shape fails the run with its cause.
pub fn assert_flaws_are_named(scratch: &Scratch, family: &str, flaws: &[(&str, &str)]) {
    let shapes: Vec<_> = flaws.iter().map(|flaw| flaw.0).collect();
    for ((_, cause), [status, words]) in
        flaws.iter().zip(endings(scratch, family, "recite-c", &shapes))
    {
        assert_eq!(status, "failed", "{words}");
        assert_contains(&words, cause);
    }
}

/// For a `arc` that speaks the C interface.
pub fn assert_fails_in_a_host_of_1_1(scratch: &Scratch, library: &str) {
    let mut compile = Command::new("cc");
    compile.arg(repository().join("tests/fixtures/constraints/host.c"));
    compile.arg("-I").arg(frozen("1.1/plugin-api/include")).arg(scratch.path(library));
    Finished::of(compile.arg("-o").arg(scratch.path("host"))).exits(0);
    for (shape, noun) in
        [("only-rows", "linear constraints"), ("no-rows", "inequalities or equalities")]
    {
        let hosted = Finished::of(Command::new(scratch.path("host")).arg(shape)).exits(0);
        hosted.prints(&format!("status 3: it has {noun}, which this proxhost would ignore"));
    }
}

/// The equalities leave the line (2t, 1 - 3t, t), on which F falls until the parabola ends at t = 0.5.
pub fn assert_solves_the_arc(scratch: &Scratch, solver: &str) {
    let solve = format!("solve --plugins plugins --family arc-c --solver {solver} --json");
    let answer = scratch.proxhost(&solve).exits(0).json();
    let point: [f64; 3] = serde_json::from_value(answer["point"].clone()).unwrap();
    assert!(point.iter().zip([1.0, -0.5, 0.5]).all(|(x, y)| (x - y).abs() < 1e-6), "{answer}");
}
