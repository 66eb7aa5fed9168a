//! A library that can't be loaded gets a short message, and the rest still run.

use std::fs;

use proxhost_tests::{Finished, Scratch};

#[track_caller]
fn assert_left_out(scratch: &Scratch, cause: &str, remedy: &str) {
    let mut command =
        scratch.command("--plugins plugins --families spike --solvers rgs --instances 1");
    let finished = Finished::of(command.env("PROXHOST_LOAD_TIMEOUT", "3"));
    let finished =
        finished.exits(1).says("plugins/libfragile.so is left out").says(cause).says(remedy);
    assert!(finished.stderr.len() < 500, "{}", finished.stderr);
    assert_eq!(scratch.runs().len(), 12);
}

fn compiled_with(flags: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.compile("c/unloadable.c", flags, "plugins/libfragile.so");
    scratch
}

#[test]
fn a_library_that_is_no_plugin() {
    assert_left_out(
        &compiled_with("-DDEPENDENCY"),
        "no proxhost plugin",
        "move it out of the folder",
    );
}

#[test]
fn a_missing_symbol_or_dependency() {
    let scratch = compiled_with("-DDEPENDENT");
    assert_left_out(&scratch, "undefined symbol: dependency", "Link it");

    scratch.compile("c/unloadable.c", "-DDEPENDENCY", "libgone.so");
    scratch.compile("c/unloadable.c", "-DDEPENDENT -L. -lgone", "plugins/libfragile.so");
    fs::remove_file(scratch.path("libgone.so")).unwrap();
    assert_left_out(&scratch, "libgone.so", "LD_LIBRARY_PATH");
}

#[test]
fn another_major_version_or_layout() {
    assert_left_out(
        &compiled_with("-DCHANGE=plugin.abi_major=2"),
        "version 2.2, and this host 1.",
        "Rebuild",
    );
    for change in ["plugin.size-=8", "plugin.size+=8"] {
        assert_left_out(&compiled_with(&format!("-DCHANGE={change}")), "layout", "Rebuild");
    }
}

#[test]
fn a_later_minor_version_loads() {
    compiled_with("-DCHANGE=plugin.abi_minor=9")
        .proxhost("list --plugins plugins")
        .exits(0)
        .prints("solver fragile");
}

#[test]
fn a_library_that_hangs_or_aborts_on_loading() {
    assert_left_out(&compiled_with("-DHANG"), "still running after 3 s", "PROXHOST_LOAD_TIMEOUT");
    assert_left_out(&compiled_with("-DABORT"), "no licence file", "what it runs on loading");
}

#[test]
fn a_table_that_makes_no_sense() {
    for (change, cause) in [
        ("plugin.name=NULL", "a name can't be empty"),
        ("plugin.solve=NULL", "exactly one of `solve` and `build`"),
        ("plugin.settings=NULL", "`settings` is NULL"),
        ("plugin.setting_count=-1", "`setting_count`"),
        ("setting.kind=9", "9 is no kind"),
        ("setting.default_value=\"one\"", "the default \"one\""),
        ("setting.default_value=\"0\"", "a default breaks its own rule"),
        ("setting.allowed=\"positive\"", "is no interval"),
    ] {
        assert_left_out(&compiled_with(&format!("-DCHANGE={change}")), cause, "");
    }
}
