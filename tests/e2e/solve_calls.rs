//! What `proxhost solve` does with each call: the history, Ctrl-C and the warnings.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use proxhost_tests::{Finished, Scratch, eventually};
use serde_json::{Value, json};

use crate::c_plugins::with_c_fixtures;

const HALVING: &str = "solve --plugins plugins --family bowl --solver scripted --history calls.csv";

#[test]
fn the_history_has_every_call_in_order() {
    let scratch = Scratch::with_fixtures();
    let arguments = "--param r=1 --option steps=1 --option then=wander";
    scratch.proxhost(&format!("{HALVING} {arguments}")).exits(0).prints("calls: 2");
    let expected = "call,f,F,x1,x2,g1,g2\n0,4.0,4.0,2.0,2.0,2.0,2.0\n1,1.0,2.0,1.0,1.0,1.0,1.0\n\
        2,1000000.0,1996004.0,1000.0,1000.0,1000.0,1000.0\n";
    assert_eq!(scratch.read("calls.csv"), expected);
}

#[test]
fn calls_larger_than_a_pipe_arrive_whole() {
    let scratch = Scratch::new();
    let arguments = "--family waterfalls --param n=20000 --budget 5 --history calls.csv --json";
    let answer = scratch.proxhost(&format!("solve {arguments}")).exits(0).json();
    let history = scratch.read("calls.csv");
    assert_eq!(history.lines().map(|row| row.split(',').count()).collect::<Vec<_>>(), [40003; 7]);
    let objective = |row: &str| row.split(',').nth(2).unwrap().parse::<f64>().unwrap();
    assert_eq!(answer["F"], history.lines().skip(1).map(objective).fold(f64::MAX, f64::min));
}

#[test]
fn a_history_that_cannot_be_written_costs_neither_an_input_nor_the_result() {
    let scratch = Scratch::with_fixtures();
    let command = |rest: &str| scratch.proxhost(&HALVING.replace("calls.csv", rest));
    scratch.write("center", "1 1");
    command("./center --center center").exits(2).says("would write over");
    assert_eq!(scratch.read("center"), "1 1");
    command("absent/calls.csv").exits(2).says("can't write absent/calls.csv");
    command("/dev/full").exits(1).says("lacks some calls").prints("F: 0.0625");
}

#[test]
fn an_interrupt_prints_the_best_point_so_far() {
    for (name, number) in [("INT", 2), ("TERM", 15)] {
        let scratch = Scratch::with_fixtures();
        let mut command = scratch.command(&format!("{HALVING} --option then=wait-for-file --json"));
        let child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        eventually("three calls are made", || {
            fs::read_to_string(scratch.path("calls.csv")).is_ok_and(|it| it.lines().count() == 5)
        });
        Finished::of(Command::new("sh").args(["-c", &format!("kill -{name} {}", child.id())]))
            .exits(0);
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.signal(), Some(number));
        let answer: Value = serde_json::from_slice(&output.stdout).unwrap();
        let found = ["status", "calls", "F", "point"].map(|field| answer[field].clone());
        assert_eq!(found, [json!("stopped"), json!(3), json!(0.0625), json!([0.25, 0.25])]);
    }
}

#[test]
fn contradictions_among_the_calls_are_pointed_out() {
    let scratch = with_c_fixtures();
    let solve = |arguments: &str| {
        scratch.proxhost(&format!("solve --plugins plugins --family cone {arguments}")).exits(0)
    };
    // A lower R drops the claim of convexity.
    solve("--param flaw=steep --prox-parameter 0.9 --solver rgs")
        .says("the values and the gradients of f disagree")
        .says("proxhost check");
    solve("--param flaw=concave --param known=false --solver scripted")
        .says("says that F is convex")
        .says("proxhost check");
}

#[test]
fn correct_functions_draw_no_warning_however_rough() {
    let scratch = Scratch::new();
    for family in ["maxquad", "polynomial", "spike", "waterfalls"] {
        for solver in ["mosaic", "pbun", "rgs"] {
            let finished = scratch.proxhost(&format!("solve --family {family} --solver {solver}"));
            assert!(!finished.stderr.contains("disagree"), "{family} {solver}: {finished:?}");
        }
    }
}

/// f is zero at the start, as a difference of terms that are not.
#[test]
fn rounding_in_a_graph_partition_is_no_wrong_gradient() {
    let edges = [[1, 2], [1, 3], [2, 3], [3, 4], [4, 5], [4, 6], [5, 6]];
    let mut text = "7\n1\n6\n0 1 1 1 1 1 1\n".to_owned();
    text.extend(edges.map(|[i, j]| format!("0 1 {i} {j} 0.25\n")));
    for i in 1..=6 {
        let degree = edges.iter().filter(|edge| edge.contains(&i)).count() as f64;
        text += &format!("0 1 {i} {i} {}\n{} 1 {i} {i} 1\n", -0.25 * degree, i + 1);
        text.extend((i..=6).map(|j| format!("1 1 {i} {j} 1\n")));
    }
    let scratch = Scratch::new();
    scratch.write("halves.dat-s", text);
    let finished = scratch.proxhost("solve --family sdp --param file=halves.dat-s").exits(0);
    assert!(!finished.stderr.contains("disagree"), "{}", finished.stderr);
}
