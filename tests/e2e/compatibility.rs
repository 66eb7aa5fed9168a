//! The promise: hosts and plugins of any 1.x work together. See `tests/frozen/README.md`.

mod builds;

use std::fs;

use builds::{
    Build, CHANGED_LAYOUT, FROZEN, FROZEN_1_1, FROZEN_1_2, NEXT_MAJOR, NEXT_MINOR, TODAY,
};
use proxhost_tests::bounds::{UNREAD, assert_bounds_travel};
use proxhost_tests::frozen::{
    assert_expected_results, assert_structure_travels, suite, with_c_plugins_of_1_2,
};
use proxhost_tests::{Finished, Scratch, library, parts};

fn add_rust(scratch: &Scratch, build: &Build, stem: &str) {
    scratch.write(&format!("plugins/lib{stem}.so"), fs::read(build.library(stem)).unwrap());
}

/// The frozen plugins in Rust and C, built against 1.0 or against today's interface.
fn frozen_plugins(build: &Build) -> Scratch {
    let scratch = Scratch::new();
    for stem in ["solver", "family", "tally", "flat"] {
        add_rust(&scratch, build, stem);
    }
    // A header in an `-iquote` folder is found before today's.
    scratch.write("interface/proxhost.h", fs::read(build.header()).unwrap());
    for stem in ["solver", "family", "tally"] {
        let source = format!("../frozen/1.0/plugins/{stem}.c");
        scratch.compile(&source, "-iquote interface", &format!("plugins/{stem}.so"));
    }
    scratch
}

fn assert_plugins_work(build: &Build) {
    let scratch = frozen_plugins(build);
    assert_expected_results(&scratch, "c", "rust");
    assert_expected_results(&scratch, "rust", "c");

    // Only a stock plugin's promise to be stateless has an effect.
    scratch.make_plugins_stock();
    for solver in ["tally-rust", "tally-c"] {
        let again = format!("[[solver]]\nname = '{solver}'\nlabel = 'again'\n");
        // Many instances, since a run that the machine delays is not followed by another.
        let suite = suite("flat-rust", "", solver, "") + &again;
        scratch.run_suite(suite, "--jobs 1 --instances 20").exits(0);
        assert!(scratch.runs().iter().any(|run| &run["message"] == "shared"), "{solver}");
    }
}

#[test]
fn plugins_built_against_1_0_work_in_todays_host() {
    assert_plugins_work(&FROZEN);
}

#[test]
fn plugins_built_against_1_1_work_in_todays_host() {
    assert_plugins_work(&FROZEN_1_1);
    assert_bounded_plugins_work(&FROZEN_1_1);
}

#[test]
fn plugins_built_against_1_2_work_in_todays_host() {
    assert_plugins_work(&FROZEN_1_2);
    assert_bounded_plugins_work(&FROZEN_1_2);
    assert_structured_plugins_work(&FROZEN_1_2);
}

#[test]
fn sources_written_against_a_release_still_compile_and_work() {
    assert_plugins_work(&TODAY);
    assert_bounded_plugins_work(&TODAY);
    assert_structured_plugins_work(&TODAY);
}

fn assert_structured_plugins_work(build: &Build) {
    let scratch = with_c_plugins_of_1_2(build.interface());
    for stem in ["arc", "recite", "triple", "unpack"] {
        add_rust(&scratch, build, stem);
    }
    assert_structure_travels(&scratch);
    parts::assert_flaws_are_named(&scratch, "triple", "unpack", &[parts::FEW]);
}

fn assert_bounded_plugins_work(build: &Build) {
    let scratch = Scratch::new();
    scratch.write("interface/proxhost.h", fs::read(build.header()).unwrap());
    for stem in ["pen", "corners"] {
        let source = format!("../frozen/1.1/plugins/{stem}.c");
        scratch.compile(&source, "-iquote interface", &format!("plugins/lib{stem}.so"));
    }
    assert_bounds_travel(&scratch);

    add_rust(&scratch, build, "pen");
    let answer = scratch.proxhost("solve --plugins plugins --family pen --json").exits(0).json();
    assert_eq!(answer["F"], 1.5);
}

#[test]
fn a_rust_family_with_bounds_fails_in_a_host_of_1_0_and_skips_its_solvers() {
    Finished::of(FROZEN.host().arg(TODAY.library("pen"))).exits(0).prints("Err(").prints(UNREAD);

    let scratch = frozen_plugins(&FROZEN);
    add_rust(&scratch, &TODAY, "pen");
    let finished =
        scratch.run_suite("[[case]]\nfamily = 'pen'\n", "--solvers mosaic,descent-c,descent-rust");
    finished.exits(0).prints("skipped: descent-c, descent-rust (it takes no bounds)");
    let solved = scratch.runs().into_iter().find(|run| &run["solver"] == "mosaic").unwrap();
    assert_eq!(solved.number("objective_best"), 1.5);
}

#[test]
fn a_rust_family_with_constraints_fails_in_every_host_before_1_2() {
    for release in [&FROZEN, &FROZEN_1_1] {
        let hosted = Finished::of(release.host().arg(library("wedge"))).exits(0).prints("Err(");
        hosted.prints("it has linear constraints, which this proxhost would ignore");
    }
}

#[test]
fn a_rust_family_of_parts_gives_their_sum_to_every_host_before_1_2() {
    for release in [&FROZEN, &FROZEN_1_1] {
        let hosted = Finished::of(release.host().arg(TODAY.library("triple"))).exits(0);
        hosted.prints("Ok(7.625) [1.0, -3.0, -0.5]");
    }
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
    let scratch = frozen_plugins(&FROZEN);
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
