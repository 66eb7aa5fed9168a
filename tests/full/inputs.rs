//! Runs of a Python plugin are made again when anything that it read has changed, and only then.

use std::fs;

use proxhost_tests::{Finished, Scratch};

const FAMILY: &str = r#"
import os, sys
PROJECT = os.path.dirname(os.path.dirname(__file__))
sys.path.append(PROJECT + "/lib")
import early.part, bought
PARAMETERS = {"file": "a", "for_compiled_code": "named"}
ON_IMPORT = open(PROJECT + "/data/import").read()

def problem(params, seed):
    import late
    os.listdir(PROJECT + "/many")
    shift = float(open(f"{PROJECT}/data/{params['file']}").read())
    def f(x):
        if x[0] != 0:
            open("in f é").read()
        return abs(x[0] - shift), [1.0 if x[0] > shift else -1.0]
    return {"function": f, "center": [0.0], "prox_parameter": 1.0}
"#;

const SOLVER: &str = r#"
import os, subprocess
def solve(oracle, options):
    with open("log", "a+") as log:
        log.write("ran\n")
    open("log").read()
    subprocess.run("echo $$ > answer", shell=True)
    open("answer").read()
    step = float(open(os.path.dirname(__file__) + "/../data/step").read())
    if step < 0:
        import absent_at_first
    oracle([step])
"#;

const SUITE: &str = "
[[case]]\nname = 'a'\nfamily = 'shifted'\ninstances = 2
[[case]]\nname = 'b'\nfamily = 'shifted'\ninstances = 1\nparams = { file = 'b' }
[[solver]]\nname = 'stepper'
";

fn write_project(scratch: &Scratch, folder: &str) {
    let write = |name: &str, text: &str| scratch.write(&format!("{folder}/{name}"), text);
    write("plugins/shifted.py", FAMILY);
    write("plugins/stepper.py", SOLVER);
    write("suite.toml", SUITE);
    write("lib/bought-1.0.dist-info/METADATA", "Name: bought\nVersion: 1.0\n");
    let modules = ["lib/early/__init__.py", "lib/early/part.py", "lib/late.py", "lib/bought.py"];
    let data = ["data/import", "data/a", "data/b", "data/step", "many/1", "named", "in f é"];
    modules.iter().chain(&data).for_each(|name| write(name, "1"));
}

fn run(scratch: &Scratch, folder: &str, arguments: &str) -> Finished {
    let arguments = format!("--plugins plugins --suite suite.toml --jobs 1 {arguments}");
    let mut command = scratch.command(&arguments);
    Finished::of(command.current_dir(scratch.path(folder)).env("PYTHONPATH", scratch.path("site")))
}

#[test]
fn each_kind_of_input_makes_its_runs_again() {
    let scratch = Scratch::new();
    write_project(&scratch, "p");
    run(&scratch, "p", "").exits(0).says("3 runs to make");
    for (name, text, cause, count) in [
        ("lib/early/part.py", "2", "the module early.part has", "3 runs"),
        ("lib/late.py", "2", "the module late has", "3 runs"),
        ("lib/bought-1.0.dist-info/METADATA", "Version: 1.1", "the package bought has", "3 runs"),
        ("data/import", "2", "data/import has", "3 runs"),
        ("data/b", "2", "data/b has", "1 run"),
        ("named", "2", "the file named has", "3 runs"),
        ("many/2", "", "many has", "3 runs"),
        ("in f é", "2", "the file in f é has", "3 runs"),
        ("data/step", "2", "`stepper` is run again", "3 runs"),
    ] {
        scratch.write(&format!("p/{name}"), text);
        run(&scratch, "p", "").exits(0).says(cause).says(&format!("{count} to make"));
    }
    run(&scratch, "p", "--out anew").exits(0);
    assert_eq!(scratch.scores_in("p/results"), scratch.scores_in("p/anew"));

    scratch.write("p/data/a", "1");
    scratch.write("p/lib/unused.py", "");
    fs::rename(scratch.path("p"), scratch.path("moved")).unwrap();
    run(&scratch, "moved", "").exits(0).says("0 runs to make");
}

#[test]
fn a_run_that_lacked_a_module_is_made_again_once_it_is_there() {
    let scratch = Scratch::new();
    write_project(&scratch, "p");
    scratch.write("p/data/step", "-1");
    run(&scratch, "p", "").exits(1).says("absent_at_first");
    run(&scratch, "p", "").exits(1).says("0 runs to make").says("Reusing 3 stored faults");
    scratch.write("site/absent_at_first.py", "");
    run(&scratch, "p", "").exits(0).says("3 runs to make");
}

#[test]
fn shards_from_different_folders_merge_unless_their_data_differ() {
    let scratch = Scratch::new();
    for (folder, step, shard) in [("p", "1", "1/2"), ("q", "1", "2/2"), ("r", "2", "2/2")] {
        write_project(&scratch, folder);
        scratch.write(&format!("{folder}/data/step"), step);
        run(&scratch, folder, &format!("--shard {shard}")).exits(0);
    }
    scratch.proxhost("merge p/results r/results --out apart").exits(0).says("stepper~2");
    scratch.proxhost("merge p/results q/results --out joined").exits(0);
    run(&scratch, "q", "--out ../joined").exits(0).says("0 runs to make, 3 in the store");
    scratch.write("q/data/a", "3");
    run(&scratch, "q", "--out ../joined").exits(0).says("2 runs to make");
}

#[test]
fn runs_stored_without_their_inputs_are_reused_and_watched_from_then_on() {
    let scratch = Scratch::new();
    write_project(&scratch, "p");
    run(&scratch, "p", "").exits(0);
    let store = rusqlite::Connection::open(scratch.path("p/results/results.db")).unwrap();
    store.execute_batch("DELETE FROM inputs; DELETE FROM faults").unwrap();
    scratch.proxhost("merge p/results --out joined").exits(0);
    run(&scratch, "p", "").exits(0).says("0 runs to make");
    scratch.write("p/data/import", "2");
    run(&scratch, "p", "").exits(0).says("3 runs to make");
}
