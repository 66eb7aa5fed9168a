//! The Fortran module, and the ways in which old Fortran codes behave.

use std::path::Path;
use std::process::Command;

use proxhost_tests::{Finished, Run, Scratch, assert_contains, repository};

fn gfortran(scratch: &Scratch, fixture: &str, flags: &str) {
    let source = repository().join("tests/fixtures/fortran").join(fixture);
    gfortran_with(scratch, &repository().join("plugin-api"), &source, flags);
}

/// Compiles `source` with the module of this copy of `plugin-api`.
pub fn gfortran_with(scratch: &Scratch, interface: &Path, source: &Path, flags: &str) {
    let mut command = Command::new("gfortran");
    command.args("-std=f2008 -Wall -Wextra -Werror -fcheck=bounds,pointer".split(' '));
    command.arg(interface.join("fortran/proxhost.f90"));
    command.arg(source).args(flags.split(' '));
    Finished::of(command.current_dir(scratch.path(""))).exits(0);
}

/// With the solver `legacy` and the family `dish`.
fn with_fortran_plugins() -> Scratch {
    let scratch = Scratch::with_fixtures();
    gfortran(&scratch, "solver.f90", "-shared -fPIC -o plugins/liblegacy.so");
    gfortran(&scratch, "family.f90", "-shared -fPIC -o plugins/libdish.so");
    scratch
}

fn suite(parameters: &str, options: &[&str]) -> String {
    let solver = |(index, options)| {
        format!("[[solver]]\nname = 'legacy'\nlabel = 's{index}'\noptions = {{ {options} }}\n")
    };
    let solvers: String = options.iter().enumerate().map(solver).collect();
    format!(
        "budget = 5\n[[case]]\nfamily = 'dish'\ninstances = 1\nparams = {{ {parameters} }}\n{solvers}"
    )
}

fn score(run: &Run) -> (&str, f64, f64) {
    (&run["status"], run.number("calls"), run.number("objective_best"))
}

#[test]
fn options_and_parameters_of_every_kind_arrive() {
    let scratch = with_fortran_plugins();
    let options = ["", "ratio = 0.25, calls = 1", "greedy = true", "then = 'give-up'"];
    scratch.run_suite(suite("n = 4", &options), "").exits(0);
    let runs = scratch.runs();
    assert_eq!((&runs[0]["case"], runs[0].number("optimal_decrease")), ("dish-4", 8.0));
    assert_eq!(score(&runs[0]), ("converged", 3.0, 0.125));
    assert_eq!(score(&runs[1]), ("converged", 1.0, 0.5));
    assert_eq!(runs[2].number("calls"), 5.0);
    assert_eq!((&runs[3]["status"], &runs[3]["message"]), ("stopped", "no descent"));

    scratch.run_suite(suite("n = 6", &[""]), "--out large").exits(0);
    assert_eq!(&scratch.runs_in("large")[0]["status"], "skipped");
    scratch.run_suite(suite("n = 7", &[""]), "").exits(2).says("seven won't do");
}

#[test]
fn a_solver_that_goes_wrong_costs_only_its_run() {
    let scratch = with_fortran_plugins();
    for (then, status, message) in [
        ("stop", "crashed", "so far so good"),
        ("error-stop", "crashed", "singular matrix"),
        ("read", "crashed", "End of file"),
        ("misspell", "crashed", "no setting `ration`"),
        ("fail", "failed", "too long"),
        ("ask-at-wrong-length", "failed", "length 1 in dimension 2"),
    ] {
        let suite = suite("", &["", &format!("then = '{then}'"), ""]);
        scratch.run_suite(suite, &format!("--jobs 1 --out {then}")).exits(1);
        let runs = scratch.runs_in(then);
        assert_eq!(score(&runs[1]), (status, 3.0, 0.0625), "{then}");
        assert_contains(&format!("{:?}", runs[1]), message);
        for neighbour in [&runs[0], &runs[2]] {
            assert_eq!(score(neighbour), ("converged", 3.0, 0.0625), "{then}");
        }
    }
}

#[test]
fn ignoring_refusals_is_harmless_and_saved_variables_start_afresh() {
    let scratch = with_fortran_plugins();
    let suite = suite("", &["then = 'call-for-ever'", "calls = 50"]);
    scratch.run_suite(suite, "--jobs 1 --instances 3").exits(0);
    let runs = scratch.runs();
    assert_eq!(runs.len(), 6);
    for run in &runs {
        let best = if &run["solver"] == "s0" { 0.0625 } else { 1.0 / 256.0 };
        assert_eq!(score(run), ("budget", 5.0, best));
    }
}

#[test]
fn a_family_that_goes_wrong_is_blamed() {
    let scratch = with_fortran_plugins();
    for (flaw, status, message) in [
        ("build", "failed", "no clay"),
        ("solution", "failed", "differ in size"),
        ("evaluate", "failed", "it cracked"),
        ("stop", "crashed", "it broke"),
    ] {
        let suite = suite(&format!("flaw = '{flaw}'"), &[""]);
        scratch.run_suite(suite, &format!("--out {flaw}")).exits(1);
        let run = &scratch.runs_in(flaw)[0];
        assert_eq!((&run["status"], &run["culprit"]), (status, "family"), "{flaw}");
        assert_contains(&format!("{run:?}"), message);
    }
}

#[test]
fn the_structs_have_the_sizes_of_the_header() {
    let scratch = Scratch::new();
    gfortran(&scratch, "sizes.f90", "-o fortran");
    let mut cc = Command::new("cc");
    cc.args(["tests/fixtures/fortran/sizes.c", "-Iplugin-api/include", "-o"])
        .arg(scratch.path("c"));
    Finished::of(cc.current_dir(repository())).exits(0);
    let sizes = |program| Finished::of(&mut Command::new(scratch.path(program))).exits(0).stdout;
    assert_eq!(sizes("c").lines().count(), 12);
    assert_eq!(sizes("fortran"), sizes("c"));
}
