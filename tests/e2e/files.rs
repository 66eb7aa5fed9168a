//! Files as parameters and options. `tests/full` has the other languages.

use std::fs;

use proxhost_tests::{Finished, Scratch};

/// With the family `vee`, whose f is the distance to a file's number, and the solver `guess`.
pub fn with_readers() -> Scratch {
    let scratch = Scratch::new();
    scratch.compile("c/reader.c", "", "plugins/libvee.so");
    scratch.compile("c/reader.c", "-DSOLVER", "plugins/libguess.so");
    scratch
}

pub fn reader_suite(parameters: &str, options: &str) -> String {
    format!(
        "instances = 2\n[[case]]\nfamily = 'vee'\nparams = {{ {parameters} }}\n\
         [[solver]]\nname = 'guess'\noptions = {{ {options} }}\n"
    )
}

fn column(scratch: &Scratch, name: &str) -> Vec<String> {
    scratch.runs().iter().map(|run| run[name].to_owned()).collect()
}

#[test]
fn an_edit_makes_the_runs_again_and_a_move_does_not() {
    let scratch = with_readers();
    let run = |folder: &str, [f, guess]: [&str; 2], arguments: &str| {
        let suite = reader_suite(&format!("file = '{f}'"), &format!("file = ['{guess}']"));
        scratch.write(&format!("{folder}/suite.toml"), suite);
        scratch.proxhost(&format!("--plugins plugins --suite {folder}/suite.toml {arguments}"))
    };
    scratch.write("old/data/f é.txt", "7");
    scratch.write("old/guess", "5");
    scratch.write("guess", "the working folder plays no part");
    run("old", ["data/f é.txt", "guess"], "").exits(0).says("2 runs to make");
    let first = scratch.runs().remove(0);
    assert_eq!((&first["case"], &first["solver"]), ("vee-f é", "guess-file=guess"));
    assert_eq!(first.number("objective_start").floor(), 7.0);
    assert_eq!(first.number("objective_best").ceil(), 2.0);
    let scores = || ["objective_start", "objective_best"].map(|name| column(&scratch, name));
    let before = scores();

    fs::rename(scratch.path("old/data/f é.txt"), scratch.path("F")).unwrap();
    fs::rename(scratch.path("old/guess"), scratch.path("G")).unwrap();
    run("new", ["../F", "../G"], "").exits(0).says("0 runs to make");
    run("new", ["../F", "../G"], "--fresh").exits(0);
    assert_eq!(scores(), before, "seeds follow the contents alone");

    scratch.write("G", "6");
    run("new", ["../F", "../G"], "").exits(0).says("2 runs to make");
    assert_eq!(scratch.runs()[0].number("objective_best").ceil(), 1.0);
    scratch.write("F", "7.0");
    run("new", ["../F", "../G"], "").exits(0).says("2 runs to make");
    assert_ne!(scores()[0], before[0]);
    scratch.write("F", "7");
    run("new", ["../F", "../G"], "").exits(0).says("0 runs to make");
}

#[test]
fn every_command_takes_a_path_from_the_working_folder_and_draws_the_same_instance() {
    let scratch = with_readers();
    scratch.write("data/seven.txt", "7");
    let proxhost = |arguments: &str| {
        scratch.proxhost(&format!("{arguments} --plugins plugins --param file=data/seven.txt"))
    };
    proxhost("--families vee --solvers guess,pbun").exits(0).prints("budget 1000").prints("gap");
    assert_eq!(column(&scratch, "case"), ["vee-seven"; 2]);
    let guessed = scratch.runs().remove(0);
    proxhost("replay --case vee-seven --solver guess")
        .exits(0)
        .prints(&format!("objective_start: {:?}", guessed.number("objective_start")));
    let solve = "solve --family vee --solver guess --json";
    assert_eq!(proxhost(solve).exits(0).json()["F"], guessed.number("objective_best"));
    assert_eq!(proxhost(&format!("{solve} --option file=data/seven.txt")).json()["F"], 0.0);
    proxhost(&format!("{solve} --history ./data/seven.txt")).exits(2).says("would write over");

    scratch.write("data/suite.toml", reader_suite("file = 'seven.txt'", ""));
    let suite = "--plugins plugins --suite data/suite.toml --budget 1000";
    scratch.proxhost(suite).exits(0).says("1 run to make, 1 in the store");
    scratch.proxhost("check plugins/libvee.so --param file=data/seven.txt").exits(0);
    scratch.proxhost("list --plugins plugins").prints("file auto the path of a file, or \"auto\"");
}

#[test]
fn a_file_that_cannot_be_read_is_refused_before_any_work() {
    let scratch = with_readers();
    for (path, cause) in [
        ("absent.txt", "absent.txt: No such file"),
        ("plugins", "plugins: it is not a regular file"),
        ("/dev/zero", "it is not a regular file"),
        ("", "`file` must be the path of a file, or \"auto\", and is empty"),
    ] {
        let given = format!("file = '{path}'");
        scratch.run_suite(reader_suite(&given, ""), "").exits(2).says("suite.toml:4: ").says(cause);
        scratch.run_suite(reader_suite("", &given), "").exits(2).says("suite.toml:7: ").says(cause);
        for command in [
            "--plugins plugins --families vee --param",
            "solve --plugins plugins --family vee --param",
            "solve --plugins plugins --family vee --solver guess --option",
            "check plugins/libvee.so --param",
        ] {
            scratch.proxhost(&format!("{command} file={path}")).exits(2).says(cause);
        }
    }
    assert!(!scratch.path("results").exists());
}

#[test]
fn no_run_is_stored_once_its_file_has_been_written_to() {
    let scratch = with_readers();
    let scribbling = "file = 'number', scribble = [false, true]";
    for suite in [reader_suite(scribbling, ""), reader_suite("", scribbling)] {
        scratch.write("number", "7");
        let untouched = "[[case]]\nfamily = 'vee'\nname = 'other'\n[[solver]]\nname = 'pbun'\n";
        scratch
            .run_suite(suite + untouched, "--jobs 1 --fresh")
            .exits(1)
            .says("number changed during the benchmark");
        let names: Vec<_> = scratch
            .runs()
            .iter()
            .map(|run| format!("{} {}", &run["case"], &run["solver"]))
            .collect();
        assert!(!names.iter().any(|name| name.contains("scribble=true")), "{names:?}");
        assert_eq!(names.iter().filter(|name| *name == "other pbun").count(), 2);
    }
}

#[test]
fn shards_merge_wherever_their_files_lay_but_not_if_those_differ() {
    let scratch = with_readers();
    for (folder, number, shard) in [("a", "7", "1/2"), ("b", "7", "2/2"), ("c", "8", "2/2")] {
        scratch.write(&format!("{folder}/number"), number);
        scratch.write(&format!("{folder}/suite.toml"), reader_suite("file = 'number'", ""));
        let arguments = format!("--plugins ../plugins --suite suite.toml --shard {shard}");
        Finished::of(scratch.command(&arguments).current_dir(scratch.path(folder))).exits(0);
    }
    scratch.proxhost("merge --out no a/results c/results").exits(2).says("or files");
    scratch.proxhost("merge --out results a/results b/results").exits(0);
    scratch
        .proxhost("--plugins plugins --suite b/suite.toml")
        .exits(0)
        .says("0 runs to make, 2 in");
}

#[test]
fn a_list_of_files_is_named_by_as_much_of_each_path_as_tells_them_apart() {
    let scratch = with_readers();
    for (index, name) in ["a/x.txt", "a/x.csv", "a/y.txt", "b/x.txt"].into_iter().enumerate() {
        scratch.write(name, index.to_string());
    }
    let run = |list: &str| {
        scratch.run_suite(reader_suite(&format!("file = [{list}]"), ""), "--instances 1")
    };
    for (list, names) in [
        ("'a/x.txt', 'a/y.txt'", ["vee-x", "vee-y"]),
        ("'a/x.txt', 'a/x.csv'", ["vee-x.txt", "vee-x.csv"]),
        ("'a/x.txt', 'b/x.txt'", ["vee-a/x.txt", "vee-b/x.txt"]),
        ("'auto', 'b/x.txt'", ["vee", "vee-x"]),
    ] {
        run(list).exits(0);
        assert_eq!(column(&scratch, "case"), names);
    }
    let flags = "--plugins plugins --solvers guess --families vee --budget 100";
    let both = scratch.proxhost(&format!("{flags} --param file=a/y.txt --param FILE=b/x.txt"));
    both.exits(0).says("0 runs to make, 2 in the store");

    scratch.write("copy", "0");
    run("'a/x.txt', 'copy'").exits(2).says("lists a/x.txt and copy, which have the same contents");
}

#[test]
fn what_was_made_of_a_table_is_said_once() {
    let scratch = Scratch::new();
    scratch.write("t.csv", "a,kind,y\n1,u,3\n2,v,5\n,u,1\n4,u,2\n5,v,7\n");
    let flags = "--param file=t.csv --param missing=drop --budget 5";
    for command in ["solve --family regression", "--families regression --solvers bfgs,pbun"] {
        let finished = scratch
            .proxhost(&format!("{command} {flags}"))
            .exits(0)
            .says("1 of 5 rows are dropped");
        assert_eq!(finished.stderr.matches("`kind` holds categories").count(), 1);
    }
}
