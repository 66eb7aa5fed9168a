//! Entries in C++ and Python, and one that ships NLopt.

use std::fs;
use std::process::{Command, Stdio};

use proxhost_tests::entries::{assert_runs_are_the_same_in_any_company, only};
use proxhost_tests::{Finished, Scratch, assert_contains, eventually, repository};

#[test]
fn unique_symbols_cross_neither_between_solvers_nor_from_a_family() {
    let [in_cpp, in_c] = ["cpp", "c"].map(|language| {
        let scratch = Scratch::new();
        for (name, stem, ratio) in [
            ("first", "entry", 0.9),
            ("second", "entry", 0.3),
            ("gentle", "family", 0.5),
            ("steep", "family", 7.0),
        ] {
            scratch.enter(name, name, &format!("{stem}.{language}"), &format!("-DRATIO={ratio}"));
        }
        assert_runs_are_the_same_in_any_company(
            &scratch,
            &["first", "second"],
            &["gentle", "steep"],
        );
        scratch.race("--plugins inbox --solvers first,second")
    });
    assert_eq!(in_cpp, in_c);
}

#[test]
fn the_nlopt_example_runs_the_library_that_it_ships() {
    let scratch = Scratch::new();
    for name in ["Makefile", "solver.c"] {
        let source = repository().join("examples/nlopt").join(name);
        scratch.write(&format!("built/{name}"), fs::read(source).unwrap());
    }
    let mut make = Command::new("make");
    make.arg(format!("INCLUDE={}", repository().join("plugin-api/include").display()));
    Finished::of(make.current_dir(scratch.path("built"))).exits(0);
    fs::create_dir(scratch.path("inbox")).unwrap();
    fs::rename(scratch.path("built"), scratch.path("inbox/nlopt")).unwrap();
    scratch.proxhost("check inbox").exits(0).prints("inbox/nlopt/lib/libnlopt.so.0");

    // With one piece, F is a smooth quadratic whose minimiser the family knows.
    let suite = "budget = 3000\ninstances = 2\ncase = [{ family = 'maxquad', params = { n = 3, nf = 1, nf_act = 1 } }]";
    scratch.write("suite.toml", suite);
    let methods = ["slsqp", "mma", "bobyqa", "sbplx"];
    let options = methods.map(|method| format!("--option method={method}")).join(" ");
    let runs = scratch.race(&format!("--plugins inbox --solvers nlopt {options}"));
    for method in methods {
        for run in only(&runs, "solver", &format!("nlopt-method={method}")) {
            assert!(run.number("relative_accuracy") > 5.0, "{run:?}");
        }
    }
    scratch.proxhost("verify --plugins inbox").exits(0).prints("Made 8 of 8 runs again");
}

#[test]
fn a_module_that_is_edited_during_a_benchmark_mixes_no_versions() {
    let add_to_path = "import sys; sys.path.append('far')";
    for (module, on_import, in_solve) in [
        ("plugins/_helper.py", "", ""),
        ("far/_helper.py", add_to_path, ""),
        ("far/_helper.py", "", add_to_path),
    ] {
        let scratch = Scratch::new();
        scratch.write(module, "WORD = 'old'");
        scratch.write(
            "plugins/mine.py",
            format!(
                "import os, time\n{on_import}\ndef solve(oracle, options):\n    {in_solve}\n    \
                 import _helper\n    os.makedirs('running', exist_ok=True)\n    \
                 while not os.path.exists('go'):\n        time.sleep(0.01)\n    return _helper.WORD\n"
            ),
        );
        let run = "--plugins plugins --families spike --instances 1 --solvers mine --jobs 1";
        let host =
            scratch.command(run).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        eventually("a run began", || scratch.path("running").exists());
        scratch.write(module, "WORD = 'new'");
        scratch.write("go", "");
        let ended = host.wait_with_output().unwrap();
        assert_contains(
            &String::from_utf8_lossy(&ended.stderr),
            "_helper.py changed during the benchmark",
        );
        assert_eq!(ended.status.code(), Some(1));

        scratch.proxhost(run).exits(0);
        assert_eq!(only(&scratch.runs(), "message", "new").len(), 12);
    }
}

#[test]
fn a_library_that_a_python_plugin_opens_is_no_failed_plugin() {
    let scratch = Scratch::new();
    scratch.compile("entries/core.c", "-DRATIO=0.9", "plugins/libcore.so");
    let source = "import ctypes, os\nctypes.CDLL(os.path.join(os.path.dirname(__file__), 'libcore.so'))\n\
                  def solve(oracle, options):\n    pass\n";
    scratch.write("plugins/mine.py", source);
    assert_eq!(
        scratch.proxhost("list --plugins plugins").exits(0).prints("solver mine").stderr,
        ""
    );
}
