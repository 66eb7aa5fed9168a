//! A run's result depends on nothing but its seed, its case and its solver.

use std::fs;
use std::process::Command;

use proxhost_tests::{Finished, Scratch, binary, bowl_runs};

const MAXQUAD: &str = "[[case]]\nfamily = 'maxquad'\nparams = { n = 6, nf = 4, nf_act = 2 }\n";
const SPIKE: &str = "[[case]]\nfamily = 'spike'\nparams = { n = 3, r = 1 }\n";

#[test]
fn the_number_of_jobs_changes_nothing() {
    let scratch = Scratch::new();
    for disguise in ["", "--disguise"] {
        scratch.proxhost(&format!("--instances 2 {disguise} --jobs 1 --out one")).exits(0);
        scratch.proxhost(&format!("--instances 2 {disguise} --jobs 2 --out two")).exits(0);
        assert_eq!(scratch.scores_in("one"), scratch.scores_in("two"));
    }
}

#[test]
fn other_cases_and_solvers_change_nothing() {
    let scratch = Scratch::new();
    scratch.run_suite(MAXQUAD, "--solvers rgs --instances 3 --out alone").exits(0);
    scratch.run_suite([SPIKE, MAXQUAD].concat(), "--instances 5 --out crowd").exits(0);
    let crowd = scratch.scores_in("crowd");
    assert!(scratch.scores_in("alone").iter().all(|run| crowd.contains(run)));
}

#[test]
fn each_seed_and_instance_is_a_new_draw() {
    let scratch = Scratch::new();
    let mut starts = Vec::new();
    for seed in ["0", "18446744073709551615"] {
        scratch.run_suite(MAXQUAD, &format!("--solvers rgs --instances 3 --seed {seed}")).exits(0);
        starts.extend(scratch.runs().iter().map(|run| run["objective_start"].to_owned()));
    }
    starts.sort();
    starts.dedup();
    assert_eq!(starts.len(), 6);
}

#[test]
fn the_derivation_of_seeds_never_changes() {
    let runs = bowl_runs("r = 0.5", &["then = 'report-task'"; 2], "", 0);
    assert_eq!(&runs[0]["message"], "seed 5409735209054778647 center [2.0, 2.0]");
    assert_eq!(&runs[1]["message"], "seed 3908205810855581570 center [2.0, 2.0]");
}

#[test]
fn a_processor_without_fused_multiply_add_changes_nothing() {
    let scratch = Scratch::new();
    for suite in ["classic", "paper --instances 2 --disguise"] {
        for (out, tunables) in [("all", ""), ("few", "glibc.cpu.hwcaps=-FMA,-FMA4,-AVX2")] {
            let mut command = scratch.command(&format!("--suite {suite} --fresh --out {out}"));
            Finished::of(command.env("GLIBC_TUNABLES", tunables)).exits(0);
        }
        assert_eq!(scratch.scores_in("all"), scratch.scores_in("few"));
    }
}

#[test]
fn dbun_makes_no_use_of_the_inexact_functions_that_clarabel_imports() {
    let scratch = Scratch::new();
    scratch.compile("c/inexact.c", "-fno-builtin", "inexact.so");
    let kinds = "--param problem=commitment --param problem=location --param problem=expansion";
    let run =
        format!("--families sums {kinds} --param n=12 --param k=8 --solvers dbun --instances 2");
    scratch.proxhost(&format!("{run} --out right")).exits(0);
    let mut wrong = scratch.command(&format!("{run} --out wrong"));
    Finished::of(wrong.env("LD_PRELOAD", scratch.path("inexact.so"))).exits(0);
    assert_eq!(scratch.scores_in("right"), scratch.scores_in("wrong"));
}

/// Clippy holds our own code to `libm`, but can't see into the crates that it uses.
#[test]
fn no_stock_library_calls_the_c_librarys_inexact_functions() {
    let stock = fs::read_dir(binary().parent().unwrap().join("../lib/proxhost")).unwrap();
    for file in stock.map(|entry| entry.unwrap().path()) {
        let imports = Finished::of(Command::new("nm").args(["-D", "-u"]).arg(&file)).exits(0);
        let imports = imports.prints("malloc").stdout;
        // Clarabel has these for cones that dbun never asks for.
        let unused = if file.ends_with("libdbun.so") { &["exp", "log", "pow"][..] } else { &[] };
        let names = "exp exp2 expm1 log log2 log10 log1p pow sin cos sincos tan hypot".split(' ');
        for name in names.filter(|name| !unused.contains(name)) {
            assert!(!imports.contains(&format!(" {name}@")), "{name} in {file:?}");
        }
    }
}
