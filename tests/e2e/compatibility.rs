//! The promise: hosts and plugins of any 1.x work together. See `tests/frozen/README.md`.

mod builds;

use std::fs;

use builds::{Build, CHANGED_LAYOUT, FROZEN, NEXT_MAJOR, NEXT_MINOR, TODAY, frozen};
use proxhost_tests::{Finished, Scratch, assert_contains};

fn add_rust(scratch: &Scratch, build: &Build, stem: &str) {
    scratch.write(&format!("plugins/lib{stem}.so"), fs::read(build.library(stem)).unwrap());
}

/// The frozen solver and family in both languages, built against 1.0 or against today's interface.
fn frozen_plugins(against_today: bool) -> Scratch {
    let scratch = Scratch::new();
    // A header in an `-iquote` folder is found before today's.
    let header = fs::read(frozen("1.0/plugin-api/include/proxhost.h")).unwrap();
    scratch.write("frozen/proxhost.h", header);
    let (build, flags) = if against_today { (&TODAY, "") } else { (&FROZEN, "-iquote frozen") };
    for stem in ["solver", "family"] {
        add_rust(&scratch, build, stem);
        let source = format!("../frozen/1.0/plugins/{stem}.c");
        scratch.compile(&source, flags, &format!("plugins/{stem}.so"));
    }
    scratch
}

fn suite(family: &str, parameters: &str, solver: &str, options: &str) -> String {
    format!(
        "instances = 1\n[[case]]\nfamily = '{family}'\nparams = {{ {parameters} }}\n\
         [[solver]]\nname = '{solver}'\noptions = {{ {options} }}\n"
    )
}

fn assert_expected_results(scratch: &Scratch) {
    for (family, solver) in [("vee-rust", "descent-c"), ("vee-c", "descent-rust")] {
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
        assert!((row.number("relative_accuracy") - 8f64.log10()).abs() < 1e-12);

        // One step from 4 to 3.875, where F = 3.875 + 2 / 64.
        for (options, status) in
            [("step = 0.125", "converged"), ("step = 0.125, steps = 2", "budget")]
        {
            run("r = 4, convex = true", options, "--budget 1").exits(0);
            let row = &scratch.runs()[0];
            assert_eq!((&row["status"], row.number("objective_best")), (status, 3.90625));
        }

        run("convex = true", "claim = false", "").exits(2).says("it needs a reason");
        run("convex = true", "damping = 2", "").exits(2).says("damping");
        run("side = 'up'", "", "").exits(2).says("left");
    }
    let listed = scratch.proxhost("list --plugins plugins").exits(0).stdout;
    let needs = |name: &str| {
        let after = listed.split_once(&format!("solver {name} ")).unwrap().1;
        after.lines().find(|line| line.contains("needs:")).unwrap()
    };
    assert_eq!(needs("descent-c"), needs("descent-rust"));
    for need in ["convex", "R > 0", "10"] {
        assert_contains(needs("descent-c"), need);
    }
}

#[test]
fn plugins_built_against_1_0_work_in_todays_host() {
    assert_expected_results(&frozen_plugins(false));
}

#[test]
fn sources_written_against_1_0_still_compile_and_work() {
    assert_expected_results(&frozen_plugins(true));
}

#[test]
fn another_major_version_or_layout_is_left_out_in_a_few_words_and_the_rest_run() {
    for (build, cause) in [(&NEXT_MAJOR, "version 2.0.0"), (&CHANGED_LAYOUT, "the layout")] {
        let scratch = Scratch::new();
        add_rust(&scratch, build, "solver");
        let finished = scratch.run_suite("[[case]]\nfamily = 'spike'\n", "--solvers rgs").exits(1);
        let finished = finished.says("plugins/libsolver.so").says(cause).says("Rebuild it");
        assert!(finished.stderr.len() < 300, "{}", finished.stderr);
        assert_eq!(scratch.runs().len(), 20);
    }
}

#[test]
fn plugins_of_1_1_do_without_an_extension_that_todays_host_lacks() {
    let scratch = frozen_plugins(false);
    add_rust(&scratch, &NEXT_MINOR, "curious");
    scratch.compile("../frozen/later/curious.c", "", "plugins/curious.so");
    for solver in ["curious-rust", "curious-c"] {
        scratch.run_suite(suite("vee-c", "slope = 2, r = 1", solver, ""), "").exits(0);
        let row = &scratch.runs()[0];
        assert_eq!((&row["status"], row.number("objective_best")), ("converged", 6.0));
    }
}

#[test]
fn a_host_of_1_1_does_without_an_extension_that_a_plugin_of_1_0_lacks() {
    let finished = Finished::of(NEXT_MINOR.host().arg(FROZEN.library("solver")));
    finished.exits(0).prints("offered false, hint None, points [4.0, 3.0]");
}

#[test]
fn a_host_and_a_plugin_that_both_know_an_extension_use_each_others() {
    let finished = Finished::of(NEXT_MINOR.host().arg(NEXT_MINOR.library("curious")));
    finished.exits(0).prints("offered true, hint Some(5.0), points [-4.0]");
}

#[test]
fn both_sides_decline_a_table_of_the_same_name_and_another_layout() {
    let finished = Finished::of(NEXT_MINOR.host().arg(NEXT_MINOR.library("curious")).arg("draft"));
    finished.exits(0).prints("offered true, hint None, points [2.0]");
}
