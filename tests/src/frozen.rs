//! What the frozen solver and family must do, in whichever language. See `tests/frozen/README.md`.

use std::fs;
use std::path::{Path, PathBuf};

use crate::constraints::assert_constraints_travel;
use crate::parts::assert_parts_travel;
use crate::{Scratch, repository};

pub fn frozen(path: &str) -> PathBuf {
    repository().join("tests/frozen").join(path)
}

pub fn suite(family: &str, parameters: &str, solver: &str, options: &str) -> String {
    format!(
        "instances = 1\n[[case]]\nfamily = '{family}'\nparams = {{ {parameters} }}\n\
         [[solver]]\nname = '{solver}'\noptions = {{ {options} }}\n"
    )
}

/// Runs the solver in one language on the family in another. Both are in `plugins/`.
pub fn assert_expected_results(scratch: &Scratch, solver_language: &str, family_language: &str) {
    let (solver, family) =
        (&format!("descent-{solver_language}"), &format!("vee-{family_language}"));
    let run = |parameters, options, arguments| {
        scratch.run_suite(suite(family, parameters, solver, options), arguments)
    };

    // R = 2, so the minimiser is at -3, 1 from the center. Each step halves the distance.
    let parameters = "n = 3, slope = 2, side = 'left', convex = true";
    let options = "steps = 3, damping = 0.5, claim = false, reason = 'très las'";
    run(parameters, options, "").exits(0);
    let row = &scratch.runs()[0];
    assert!(row["case"].starts_with(&format!("{family}-3-")), "{row:?}");
    assert_eq!([&row["status"], &row["message"], &row["calls"]], ["stopped", "très las", "3"]);
    assert_eq!(row.number("objective_best"), 22.0 + 3.0 / 64.0);
    assert!((row.number("relative_accuracy") - libm::log10(8.0)).abs() < 1e-12);

    // A Python solver that returns with no calls left is not taken to claim anything.
    let at_the_last_call = if solver_language == "python" { "budget" } else { "converged" };
    for (options, budget, status) in [
        ("step = 0.125", "--budget 2", "converged"),
        ("step = 0.125", "--budget 1", at_the_last_call),
        ("step = 0.125, steps = 2", "--budget 1", "budget"),
    ] {
        // One step from 4 to 3.875, where F = 3.875 + 2 / 64.
        run("r = 4, convex = true", options, budget).exits(0);
        let row = &scratch.runs()[0];
        assert_eq!((&row["status"], row.number("objective_best")), (status, 3.90625));
    }

    run("convex = true", "claim = false", "").exits(2).says("it needs a reason");
    run("convex = true", "damping = 2", "").exits(2).says("damping");
    run("side = 'up'", "", "").exits(2).says("left");

    let listed = scratch.proxhost("list --plugins plugins").exits(0).stdout;
    let after = listed.split_once(&format!("solver {solver} ")).unwrap().1;
    let needs = after.lines().find(|line| line.contains("needs:")).unwrap();
    assert_eq!(needs, "needs: F known to be convex, R > 0, a dimension of at most 10");
}

/// With the C plugins of `1.2/plugins` in `plugins/`, and the headers that built them in `interface/`.
pub fn with_c_plugins_of_1_2(interface: &Path) -> Scratch {
    let scratch = Scratch::new();
    for header in ["proxhost.h", "proxhost.hpp"] {
        let text = fs::read(interface.join("include").join(header)).unwrap();
        scratch.write(&format!("interface/{header}"), text);
    }
    for (source, flags, name) in [
        ("constraints/arc", "", "arc-c"),
        ("constraints/recite", "-pthread", "recite-c"),
        ("parts/triple", "", "triple-c"),
        ("parts/unpack", "", "unpack-c"),
        ("parts/unpack", "-DPLAIN", "unpack-plain"),
    ] {
        let source = format!("../frozen/1.2/plugins/{source}.c");
        let flags = format!("-iquote interface {flags}");
        scratch.compile(&source, &flags, &format!("plugins/lib{name}.so"));
    }
    scratch
}

/// For the plugins `arc` and `recite`, beside those in C.
pub fn assert_constraints_travel_both_ways(scratch: &Scratch) {
    assert_constraints_travel(scratch, "arc", "recite-c");
    assert_constraints_travel(scratch, "arc-c", "recite");
}

/// For those two, `triple` and `unpack`.
pub fn assert_structure_travels(scratch: &Scratch) {
    assert_constraints_travel_both_ways(scratch);
    assert_parts_travel(scratch);
}
