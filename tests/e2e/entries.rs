//! Entries as authors ship them, and the build that is recorded for each.

use std::fs;
use std::os::unix::fs::symlink;
use std::process::Stdio;

use proxhost_tests::entries::{only, results};
use proxhost_tests::{Finished, Scratch, assert_contains, eventually, library};

const RACE: &str = "--plugins inbox --families spike --instances 1";

fn copy(scratch: &Scratch, from: &str, to: &str) {
    scratch.write(to, fs::read(scratch.path(from)).unwrap());
}

#[test]
fn a_new_build_of_a_shipped_library_makes_the_runs_again_and_a_move_does_not() {
    let scratch = Scratch::new();
    scratch.enter("mine", "mine", "entry.c", &scratch.ship_core("mine", 0.9));
    let race = || scratch.proxhost(&format!("{RACE} --solvers mine")).exits(0);
    race().says("12 runs to make");
    let before = scratch.scores_in("results");
    scratch.ship_core("mine", 0.3);
    race().says("12 runs to make");
    assert_ne!(scratch.scores_in("results"), before);

    scratch.ship_core("mine", 0.9);
    fs::rename(scratch.path("inbox/mine"), scratch.path("inbox/moved")).unwrap();
    race().says("0 runs to make");
    assert_eq!(scratch.scores_in("results"), before);
    scratch.proxhost("list --plugins inbox").exits(0).prints("inbox/moved/lib/libcore.so.1");
}

#[test]
fn code_that_changes_during_a_benchmark_has_no_runs_stored_and_is_not_blamed() {
    for file in ["entry.so", "lib/libcore.so.1"] {
        let scratch = Scratch::new();
        for (folder, ratio) in [("mine", 0.9), (".new", 0.3)] {
            let core = scratch.ship_core(folder, ratio);
            scratch.enter(
                folder,
                "mine",
                "entry.c",
                &format!("{core} -DNAP_MILLISECONDS={}", 10.0 * ratio),
            );
        }
        let (race, target) = (
            format!("{RACE} --solvers mine,rgs --jobs 1 --budget 9"),
            format!("inbox/mine/{file}"),
        );
        copy(&scratch, &target, "old");
        let host =
            scratch.command(&race).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        eventually("a run began", || scratch.path("running").exists());
        copy(&scratch, &format!("inbox/.new/{file}"), &target);
        let ended = host.wait_with_output().unwrap();
        assert_eq!(ended.status.code(), Some(1));
        assert_contains(
            &String::from_utf8_lossy(&ended.stderr),
            &format!("{file} changed during the benchmark"),
        );
        assert_eq!(only(&scratch.runs(), "solver", "rgs").len(), 12);
        assert!(scratch.runs().iter().all(|run| run["culprit"].is_empty()));

        copy(&scratch, "old", &target);
        scratch.proxhost(&race).exits(0);
        scratch.proxhost(&format!("{race} --out unbroken")).exits(0);
        assert_eq!(scratch.scores_in("results"), scratch.scores_in("unbroken"));
    }
}

#[test]
fn a_library_that_a_plugin_beside_it_needs_is_no_failed_plugin() {
    let scratch = Scratch::new();
    scratch.compile("entries/core.c", "-DRATIO=0.9", "inbox/mine/libcore.so");
    scratch.enter("mine", "mine", "entry.c", "-Linbox/mine -lcore -Wl,-rpath,$ORIGIN");
    copy(&scratch, "inbox/mine/libcore.so", "inbox/mine/libcore.so.1.2");
    for command in ["list --plugins inbox/mine", "list --plugins inbox", "check inbox"] {
        assert_eq!(scratch.proxhost(command).exits(0).stderr, "");
    }
    copy(&scratch, "inbox/mine/libcore.so", "inbox/mine/libspare.so");
    scratch.proxhost("list --plugins inbox").exits(1).says("libspare.so is left out");
}

#[test]
fn a_plugin_with_a_version_in_its_files_name_races_once() {
    let scratch = Scratch::new();
    scratch.write("inbox/libfoo.so.1.2.0", fs::read(library("scripted")).unwrap());
    symlink("libfoo.so.1.2.0", scratch.path("inbox/libfoo.so.1")).unwrap();
    let listed = scratch.proxhost("list --plugins inbox").exits(0).prints("solver scripted");
    assert_eq!(listed.stderr, "");

    scratch.write("inbox/libfoo.so", [fs::read(library("scripted")).unwrap(), vec![0]].concat());
    let listed = scratch.proxhost("list --plugins inbox").exits(0).prints("inbox/libfoo.so ");
    listed.says("libfoo.so.1 is left out");
}

#[test]
fn check_names_a_captured_symbol_and_the_templates_have_none() {
    let scratch = Scratch::new();
    scratch.enter("mine", "mine", "entry.c", "-DRATIO=0.9 -DCAPTURED");
    scratch
        .proxhost("check inbox/mine/entry.so")
        .prints("`advance` from libc.so.6")
        .prints("-Bsymbolic");

    scratch.proxhost("new solver sg --lang c").exits(0);
    let helper = "double advance(double s, double r) { return s * r; }\nstatic int32_t solve";
    let source = scratch.read("sg/solver.c").replace("static int32_t solve", helper);
    scratch.write("sg/solver.c", source.replace("step *= shrink", "step = advance(step, shrink)"));
    Finished::of(std::process::Command::new("make").current_dir(scratch.path("sg"))).exits(0);
    scratch.proxhost("check sg/libsg.so").exits(0).prints("passed symbols");
}

#[test]
fn a_file_for_another_machine_is_called_that() {
    let mut for_riscv = fs::read(library("scripted")).unwrap();
    for_riscv[18] = 243;
    let for_windows = [&b"MZ"[..], &[0; 200]].concat();
    for (content, target) in [(for_riscv, "RISC-V"), (for_windows, "Windows")] {
        let scratch = Scratch::new();
        scratch.write("entry.so", content);
        scratch
            .proxhost("check entry.so")
            .exits(1)
            .prints(&format!("another architecture, {target},"));
    }
}

#[test]
fn check_shows_why_a_solver_gave_up() {
    let scratch = Scratch::new();
    scratch.enter("mine", "mine", "entry.c", "-DRATIO=1 -DGIVES_UP");
    let checked = scratch.proxhost("check inbox/mine/entry.so").exits(1);
    let checked = checked.prints("FAILED runs it made 0 calls, and it gave up: INVALID_ARGS");
    assert!(!checked.stdout.contains("divide by R"));
}

#[test]
fn an_entry_with_a_stock_name_is_announced_and_gets_no_published_figures() {
    let scratch = Scratch::new();
    scratch.enter("seventh", "cprox", "entry.c", "-DRATIO=0.9");
    let announced = "entry.so takes the name of the stock solver `cprox`";
    scratch.proxhost(&format!("{RACE} --solvers cprox")).exits(0).says(announced);
    scratch.proxhost("report results").exits(0);
    let tables = scratch.read("results/tables.md");
    assert_contains(&tables, "No published figures stand beside cprox: it is not the stock solver");
    assert!(!tables.contains("published: mean"));

    let suite = "instances = 1\ncase = [{ family = 'spike' }]\nsolver = [{ file = 'inbox/seventh/entry.so' }]";
    scratch.run_suite(suite, "").exits(0).says(announced);
    scratch.write("plugins/copy.so", fs::read(library("cprox")).unwrap());
    assert_eq!(scratch.proxhost("list --plugins plugins").exits(0).stderr, "");
}

#[test]
fn an_inbox_is_checked_and_raced_whole_and_its_report_lists_what_did_not_load() {
    let scratch = Scratch::new();
    // These two files are the same, and only their libraries differ.
    for (folder, ratio) in [("v1", 0.9), ("v2", 0.95)] {
        scratch.enter(folder, "sg", "entry.c", &format!("-s {}", scratch.ship_core(folder, ratio)));
    }
    scratch.write("inbox/late/<b>.so", "404 Not Found");
    scratch.write("inbox/unbuilt/solver.c", "");

    let checked = scratch.proxhost("check inbox").exits(1).says("inbox/unbuilt holds no plugin");
    checked.prints(
        "Summary passed inbox/v1/entry.so passed inbox/v2/entry.so FAILED inbox/late/<b>.so (loads) \
         1 of 3 plugins failed.",
    );
    scratch.proxhost(&format!("{RACE} --solvers sg")).exits(1).says("late/<b>.so is left out");
    scratch.proxhost("report results").exits(0);
    assert_contains(&scratch.read("results/report.html"), "&lt;b&gt;.so is left out");
    assert_contains(&scratch.read("results/tables.md"), ".so is left out");

    let runs = scratch.runs();
    for folder in ["v1", "v2"] {
        let alone = format!("--plugins inbox/{folder} --families spike --instances 1 --solvers sg");
        scratch.proxhost(&format!("{alone} --out {folder}")).exits(0);
        let in_race = only(&runs, "solver", &format!("sg@{folder}"));
        assert_eq!(results(&in_race), results(&scratch.runs_in(folder)));
    }
    assert_ne!(results(&scratch.runs_in("v1")), results(&scratch.runs_in("v2")));
}

#[test]
fn the_subfolders_of_a_folder_with_plugins_stay_out_with_a_warning() {
    let scratch = Scratch::new();
    scratch.enter("old", "retired", "entry.c", "-DRATIO=0.9");
    scratch.write("inbox/libscripted.so", fs::read(library("scripted")).unwrap());
    let listed =
        scratch.proxhost("list --plugins inbox").exits(0).says("old/entry.so is passed over");
    assert!(!listed.stdout.contains("retired"));
}
