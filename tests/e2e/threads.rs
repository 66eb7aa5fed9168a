//! Libraries that use threads need no declaration, and score as they would without them.

use proxhost_tests::{Finished, Run, Scratch};

const STARTS: [&str; 3] = ["ON_LOAD", "IN_BUILD", "AT_FIRST_CALL"];

/// `stepper` is stateless, and `faulty` is not.
const SUITE: &str = "
    case = [{ family = 'threaded', instances = 2 }]
    solver = [
        { name = 'stepper' },
        { name = 'faulty', label = 'segfault', options = { fault = 'segfault' } },
        { name = 'faulty', label = 'nan', options = { fault = 'nan' } },
        { name = 'faulty', label = 'hoard', options = { fault = 'hoard' } },
        { name = 'stepper', label = 'again' },
    ]";

fn prepare(family: &str, solver: &str) -> Scratch {
    let scratch = Scratch::new();
    let flags = |start| format!("-pthread -DSTART={start}");
    scratch.compile("c/threaded.c", &flags(family), "plugins/libthreaded.so");
    scratch.compile("c/threaded.c", &(flags(solver) + " -DSOLVER"), "plugins/libstepper.so");
    scratch.compile("c/faulty.c", "", "plugins/libfaulty.so");
    scratch.write("suite.toml", SUITE);
    scratch
}

/// With a stateless family, and with one whose values depend on the calls before.
fn scores(scratch: &Scratch) -> [Vec<Run>; 2] {
    ["STEADY", "DRIFT"].map(|variable| {
        let run = "--plugins plugins --suite suite.toml --jobs 1 --memory-limit 64M";
        Finished::of(scratch.command(&format!("{run} --out {variable}")).env(variable, "1"))
            .exits(1);
        scratch.scores_in(variable)
    })
}

#[test]
fn scores_and_faults_are_those_without_threads() {
    let expected = scores(&prepare("NEVER", "NEVER"));
    assert_eq!(expected[0].iter().filter(|run| &run["status"] == "converged").count(), 4);
    for start in STARTS {
        assert_eq!(scores(&prepare(start, "NEVER")), expected, "family {start}");
        assert_eq!(scores(&prepare("NEVER", start)), expected, "solver {start}");
        let as_stock = prepare(start, start);
        as_stock.make_plugins_stock();
        assert_eq!(scores(&as_stock), expected, "stock {start}");
    }
}

#[test]
fn check_solve_and_replay_take_threads_that_start_on_loading() {
    let scratch = prepare("ON_LOAD", "ON_LOAD");
    scratch.proxhost("check plugins/libthreaded.so").exits(0);
    scratch.proxhost("check plugins/libstepper.so").exits(0);
    scratch.proxhost("solve --plugins plugins --family threaded").exits(0).prints("converged");
    scratch
        .proxhost("replay --plugins plugins --suite suite.toml --case threaded --solver again")
        .exits(0)
        .prints("calls: 4");
}
