//! `proxhost solve --checkpoint`.

use std::fs;
use std::process::{Command, Stdio};

use proxhost_tests::{Finished, Scratch, binary, eventually};

use crate::feasibility::with_wedge;

const BOWL: &str = "solve --plugins plugins --family bowl --param tally=tally --json";

#[test]
fn a_killed_run_goes_on_and_repeats_one_call() {
    let scratch = Scratch::with_fixtures();
    let solve = format!("{BOWL} --solver scripted --option then=wait-for-file --checkpoint calls");
    let mut command = scratch.command(&format!("{solve} --history killed.csv"));
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    eventually("three calls are made", || {
        fs::read_to_string(scratch.path("killed.csv")).is_ok_and(|it| it.lines().count() == 5)
    });
    scratch.proxhost(&solve).exits(2).says("in use by another run");
    child.kill().unwrap();
    child.wait().unwrap();

    let longer = format!("{BOWL} --solver scripted --option steps=6");
    let resumed = scratch.proxhost(&format!("{longer} --checkpoint calls --history resumed.csv"));
    assert_eq!(scratch.read("tally").len(), 7 + 1);
    let unbroken = scratch.proxhost(&format!("{longer} --history unbroken.csv"));
    assert_eq!(resumed.exits(0).json(), unbroken.exits(0).json());
    assert_eq!(scratch.read("resumed.csv"), scratch.read("unbroken.csv"));
}

#[test]
fn constraints_and_parts_come_back_from_the_file() {
    let sum = "--family sums --param problem=location --param n=8 --param k=4";
    for problem in ["--plugins plugins --family wedge", sum, &format!("{sum} --solver pbun")] {
        let scratch = with_wedge();
        let solve = |rest: &str| {
            scratch.proxhost(&format!("solve {problem} --json {rest}")).exits(0).json()
        };
        let unbroken = solve("");
        assert_eq!(solve("--checkpoint calls"), unbroken);
        let bytes = fs::read(scratch.path("calls")).unwrap();
        scratch.write("calls", &bytes[..bytes.len() / 2]);
        assert_eq!(solve("--checkpoint calls"), unbroken);
        assert!(fs::read(scratch.path("calls")).unwrap() == bytes, "{problem}");
    }
}

#[test]
fn a_file_that_does_not_suit_is_refused_untouched() {
    let scratch = Scratch::with_fixtures();
    let solve = |rest: &str| scratch.proxhost(&format!("{BOWL} {rest}"));
    solve("--checkpoint calls").exits(0);
    let bytes = fs::read(scratch.path("calls")).unwrap();
    scratch.write("offset", "1");
    solve("--checkpoint calls --param data=offset").exits(2).says("is of another function");
    solve("--checkpoint calls --param n=3").exits(2).says("is 2 there, and 3 here");
    solve("--checkpoint calls --history ./calls").exits(2).says("would write over");
    assert!(fs::read(scratch.path("calls")).unwrap() == bytes);
    solve("--checkpoint calls --param data=offset --param flaw=unknown-optimum --accuracy 1")
        .exits(0);
    solve("--checkpoint new --history ./new").exits(2).says("name one file");
    solve("--checkpoint offset").exits(2).says("is no checkpoint");
    solve("--checkpoint absent/calls").exits(2).says("absent/calls` can't be opened");
}

#[test]
fn a_file_that_can_grow_no_more_ends_the_run_with_its_best_point() {
    let scratch = Scratch::new();
    let script = "trap '' XFSZ; ulimit -f 64; exec \"$0\" \"$@\"";
    let arguments = "solve --family waterfalls --param n=500 --checkpoint calls";
    let mut command = Command::new("sh");
    command.args(["-c", script]).arg(binary()).args(arguments.split(' '));
    let finished = Finished::of(command.current_dir(scratch.path("")));
    finished.exits(1).says("can't be written").prints("status: failed").prints("point:");
}
