//! From `proxhost new` to the tables, for the tests of every language.

use std::fs;
use std::process::Command;

use proxhost_tests::{Finished, Run, Scratch};

pub const KINDS: [&str; 2] = ["solver", "problem"];

/// Runs `make` in `folder` with these variables, and checks that it leaves the one plugin `file`.
pub fn make(scratch: &Scratch, folder: &str, variables: &[(&str, &str)], file: &str) {
    let mut make = Command::new("make");
    make.current_dir(scratch.path(folder)).env_remove("MAKEFLAGS").envs(variables.iter().copied());
    Finished::of(&mut make).exits(0);
    let entries = fs::read_dir(scratch.path(folder)).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let plugins: Vec<_> =
        names.filter(|name| [".so", ".py", ".m"].iter().any(|end| name.ends_with(end))).collect();
    assert_eq!(plugins, [file]);
}

/// The plugin `name/file` passes every check, and takes part in the default suite without a fault.
pub fn enters_the_tables(scratch: &Scratch, kind: &str, name: &str, file: &str) {
    let check = format!("check {name}/{file}");
    scratch.proxhost(&check).exits(0);
    let column = if kind == "solver" { "solver" } else { "family" };
    let run = format!("--plugins {name} --instances 1 --out {kind}-results");
    scratch.proxhost(&run).exits(0).prints(name);
    let mut runs = scratch.runs_in(&format!("{kind}-results"));
    runs.retain(|run| &run[column] == name && &run["status"] != "skipped");
    assert!(runs.len() > 1);
    assert!(runs.iter().any(|run| run.number("total_decrease") > 0.0));
    if kind == "problem" {
        scratch.proxhost(&format!("{check} --param r=0")).exits(0).prints("R = 0");
        let gap = |run: &Run| run.number("optimal_decrease") - run.number("total_decrease");
        assert!(runs.iter().any(|run| gap(run).abs() < 1e-9), "no solver reached the optimum");
    } else {
        scratch.proxhost(&format!("{run}-classic --suite classic --solvers {name}")).exits(0);
    }
}

/// The whole way, for both kinds, each in an empty folder.
pub fn travel(language: &str, name: &str, variables: &[(&str, &str)], file: &str) {
    for kind in KINDS {
        let scratch = Scratch::new();
        let new = scratch.proxhost(&format!("new {kind} {name} --lang {language}"));
        new.exits(0).prints(&format!("proxhost check {name}/{file}"));
        make(&scratch, name, variables, file);
        enters_the_tables(&scratch, kind, name, file);
    }
}
