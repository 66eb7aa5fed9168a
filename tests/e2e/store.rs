//! Runs are made once, kept through any interruption, and never mixed up.

use std::fs;
use std::process::{Child, Command, Stdio};

use proxhost_tests::{Finished, Scratch, binary, bowl_suite, eventually, library, repository};
use rusqlite::Connection;

fn database(scratch: &Scratch) -> Connection {
    Connection::open(scratch.path("results/results.db")).unwrap()
}

/// The same code in a file with another hash.
pub fn rebuild(scratch: &Scratch, name: &str) {
    let content = [fs::read(library(name)).unwrap(), b"rebuilt".to_vec()].concat();
    scratch.write(&format!("plugins/lib{name}.so"), content);
}

#[test]
fn the_same_command_again_computes_nothing_and_builds_no_instance() {
    let scratch = Scratch::with_fixtures();
    let suite = bowl_suite("tally = 'tally'", &["", "then = 'error'"]);
    scratch.run_suite(&suite, "").exits(1).says("2 runs to make");
    let (tally, first) = (scratch.read("tally"), scratch.read("results/runs.csv"));

    scratch.run_suite(&suite, "").exits(1).says("0 runs to make, 2 in the store");
    assert_eq!((scratch.read("tally"), scratch.read("results/runs.csv")), (tally.clone(), first));

    scratch.run_suite(&suite, "--fresh").exits(1).says("2 runs to make");
    assert_eq!(scratch.read("tally").len(), 2 * tally.len());
}

#[test]
fn only_the_runs_of_what_changed_are_made() {
    let scratch = Scratch::with_fixtures();
    let run = |arguments| {
        scratch
            .proxhost(&format!(
                "--plugins plugins --families bowl,spike --instances 1 --budget 9 {arguments}"
            ))
            .exits(0)
    };
    run("--solvers rgs").says("13 runs to make");
    run("--solvers rgs,scripted").says("13 runs to make, 13 in the store");
    rebuild(&scratch, "scripted");
    run("--solvers rgs,scripted").says("13 runs to make, 13 in the store");
    rebuild(&scratch, "bowl");
    run("--solvers rgs,scripted").says("2 runs to make, 24 in the store");
    run("--solvers rgs --disguise").says("13 runs to make");
    assert_eq!(scratch.runs().len(), 13);
}

#[test]
fn reports_cover_the_latest_plan_alone_and_older_runs_stay() {
    let scratch = Scratch::new();
    let run = |arguments| {
        scratch
            .proxhost(&format!("--families maxquad --solvers rgs --instances 1 {arguments}"))
            .exits(0)
    };
    run("--seed 2 --budget 10 --out alone");
    for arguments in ["--seed 2 --budget 10", "--seed 1 --budget 10", "--seed 2 --budget 20"] {
        run(arguments).says("8 runs to make");
    }
    run("--seed 2 --budget 10").says("0 runs to make");
    assert_eq!(scratch.scores_in("results"), scratch.scores_in("alone"));
}

#[test]
fn crashed_and_timed_out_runs_are_tried_again() {
    let scratch = Scratch::with_fixtures();
    let suite = bowl_suite(
        "",
        &["", "then = 'abort-without-file', text = 'go'", "then = 'wait-for-file', text = 'go'"],
    );
    scratch.run_suite(&suite, "--timeout 2").exits(1).says("status crashed").says("status timeout");
    scratch.write("go", "");
    scratch.run_suite(&suite, "").exits(0).says("2 runs to make, 1 in the store");
}

#[test]
fn failed_runs_are_made_again_on_request_or_in_other_surroundings() {
    let scratch = Scratch::with_fixtures();
    scratch.write("suite.toml", bowl_suite("", &["", "then = 'error'"]));
    let run = |arguments: &str, variable: &str| {
        let mut host =
            scratch.command(&format!("--plugins plugins --suite suite.toml {arguments}"));
        Finished::of(host.env(variable, "1")).exits(1)
    };
    run("", "TERM").says("2 runs to make");
    run("--jobs 1", "SSH_TTY").says("0 runs to make").says("Reusing 1 stored fault");
    for (arguments, variable) in [
        ("--retry-faults", "TERM"),
        ("--memory-limit 1G", "TERM"),
        ("--memory-limit 1G --timeout 99", "TERM"),
        ("--memory-limit 1G --timeout 99", "LICENCE"),
    ] {
        run(arguments, variable).says("1 run to make, 1 in the store");
    }
}

#[test]
fn an_instance_that_changed_behind_its_key_is_not_compared_with_the_old_one() {
    let scratch = Scratch::with_fixtures();
    let suite = bowl_suite("data = 'data'", &["", ""]);
    scratch.run_suite(&suite, "--solvers s0").exits(0);
    scratch.write("data", "12345");
    scratch.run_suite(&suite, "").exits(1).says("use --fresh");

    scratch.run_suite(&suite, "--solvers s1 --fresh").exits(0);
    scratch.run_suite(&suite, "").exits(0).says("1 run to make");
    assert!(scratch.runs().iter().all(|run| &run["objective_start"] == "9.0"));
}

const BLOCKING: &str = "--plugins plugins --suite suite.toml --jobs 1 --instances 3 --timeout 1000";

/// A host that has committed its first run, and waits in its second for the file `go`.
fn start_blocked(scratch: &Scratch) -> Child {
    scratch.write("suite.toml", bowl_suite("", &["", "then = 'wait-for-file', text = 'go'"]));
    let mut host = scratch.command_with_default_signals(BLOCKING);
    let host = host.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    eventually("a run was committed", || {
        scratch.proxhost("report results --out peek").stderr.contains("lack 5 runs")
    });
    host
}

#[test]
fn a_killed_command_is_finished_by_the_same_command() {
    for signal in ["-INT", "-KILL"] {
        let scratch = Scratch::with_fixtures();
        let mut host = start_blocked(&scratch);
        Finished::of(Command::new("sh").args(["-c", &format!("kill {signal} {}", host.id())]))
            .exits(0);
        assert!(!host.wait().unwrap().success());

        scratch.write("go", "");
        scratch.proxhost(BLOCKING).exits(0).says("5 runs to make, 1 in the store");
        scratch.proxhost(&format!("{BLOCKING} --out unbroken")).exits(0);
        assert_eq!(scratch.scores_in("results"), scratch.scores_in("unbroken"));
    }
}

#[test]
fn a_second_writer_is_turned_away() {
    let scratch = Scratch::with_fixtures();
    let mut host = start_blocked(&scratch);
    for arguments in [BLOCKING, "report results", "merge --out results results"] {
        scratch.proxhost(arguments).exits(2).says("another proxhost is writing to results");
    }
    scratch.write("go", "");
    assert!(host.wait().unwrap().success());
    assert_eq!(scratch.runs().len(), 6);
}

#[test]
fn a_reader_holds_up_no_benchmark_and_loses_no_run() {
    let scratch = Scratch::with_fixtures();
    let mut host = start_blocked(&scratch);
    let reader = database(&scratch);
    let count = || reader.query_row("SELECT count(*) FROM runs", [], |row| row.get::<_, i64>(0));
    reader.execute_batch("BEGIN").unwrap();
    assert_eq!(count(), Ok(1));

    scratch.write("go", "");
    assert!(host.wait().unwrap().success());
    scratch.proxhost("report results --out peek").exits(0);
    assert_eq!((scratch.runs().len(), scratch.runs_in("peek").len()), (6, 6));
    scratch.proxhost(BLOCKING).exits(0).says("0 runs to make").says("results.ahead.db");
    assert_eq!(count(), Ok(1));

    reader.execute_batch("COMMIT").unwrap();
    scratch.proxhost(BLOCKING).exits(0).says("0 runs to make");
    assert_eq!(count(), Ok(6));
    assert!(!scratch.path("results/results.ahead.db").exists());
}

#[test]
fn a_file_system_without_locks_is_named_as_the_cause() {
    let scratch = Scratch::new();
    let run = "--families spike --solvers rgs --instances 1";
    scratch.proxhost(run).exits(0);
    for cause in ["ENOLCK", "ENOSYS"] {
        scratch.compile("c/no_locks.c", &format!("-DCAUSE={cause}"), "no_locks.so");
        for arguments in [&format!("{run} --out new"), "report results"] {
            let mut host = scratch.command(arguments);
            host.env("LD_PRELOAD", scratch.path("no_locks.so"));
            Finished::of(&mut host).exits(2).says("its file system gives no file locks");
        }
    }
}

#[test]
fn a_full_disk_loses_no_stored_run() {
    let scratch = Scratch::new();
    let arguments = "--families maxquad --solvers rgs,pvar --budget 30";
    scratch.proxhost(&format!("{arguments} --instances 1")).exits(0);
    // A limit on file size, in blocks of 512 bytes, fails writes as a full disk does.
    let blocks = fs::metadata(scratch.path("results/results.db")).unwrap().len() / 512 + 16;
    let mut limited = Command::new("sh");
    limited
        .args(["-c", &format!("ulimit -f {blocks}; exec \"$0\" {arguments} --instances 8")])
        .arg(binary());
    Finished::of(limited.current_dir(scratch.path("")))
        .exits(1)
        .says("The runs stored so far are safe");

    scratch.proxhost(&format!("{arguments} --instances 1")).exits(0).says("0 runs to make");
    scratch.proxhost(&format!("{arguments} --instances 8")).exits(0);
    scratch.proxhost(&format!("{arguments} --instances 8 --out unbroken")).exits(0);
    assert_eq!(scratch.scores_in("results"), scratch.scores_in("unbroken"));
}

#[test]
fn a_store_that_is_damaged_foreign_or_newer_is_left_as_it_is() {
    type Spoil = fn(&Scratch, Vec<u8>);
    let spoilers: [(Spoil, &str); 5] = [
        (
            |scratch, _| {
                scratch.write("results/results.db", "my notes, which are no database at all")
            },
            "is damaged",
        ),
        (
            |scratch, whole| scratch.write("results/results.db", &whole[..whole.len() / 2]),
            "is damaged",
        ),
        (
            |scratch, whole| {
                scratch.write(
                    "results/results.db",
                    [&whole[..20_000], &vec![7; whole.len() - 20_000]].concat(),
                )
            },
            "is damaged",
        ),
        (
            |scratch, _| database(scratch).execute_batch("PRAGMA user_version = 99").unwrap(),
            "format 99",
        ),
        (
            |scratch, _| database(scratch).execute_batch("PRAGMA application_id = 0").unwrap(),
            "not proxhost's",
        ),
    ];
    for (spoil, cause) in spoilers {
        let scratch = Scratch::new();
        let command = "--families spike --solvers rgs --instances 1";
        scratch.proxhost(command).exits(0);
        let files = || {
            ["results/results.db", "results/runs.csv"]
                .map(|name| fs::read(scratch.path(name)).unwrap())
        };
        spoil(&scratch, files()[0].clone());
        let before = files();
        for arguments in
            [command, &format!("{command} --fresh"), "report results", "merge --out joined results"]
        {
            scratch.proxhost(arguments).exits(2).says("results/results.db").says(cause);
        }
        assert!(files() == before, "{cause}");
    }
}

#[test]
fn the_store_holds_the_best_point_and_trace_as_documented() {
    let scratch = Scratch::with_fixtures();
    scratch.run_suite(bowl_suite("n = 1", &["steps = 2, then = 'wander'"]), "--seed 7").exits(0);
    let query = "SELECT best_point, trace, options, seed, length(sha256) FROM runs
                 JOIN entrants e ON e.id = entrant JOIN builds b ON b.id = solver JOIN cases c ON c.id = case_id";
    let (point, trace, options, seed, hash_length): (Vec<u8>, Vec<u8>, String, String, i64) =
        database(&scratch).query_row(query, [], |row| row.try_into()).unwrap();
    let entry = |call: u64, objective: f64, distance: f64| {
        [call.to_le_bytes(), objective.to_le_bytes(), distance.to_le_bytes()].concat()
    };
    assert_eq!(point, 0.5_f64.to_le_bytes());
    assert_eq!(trace, [entry(0, 2.0, 2.0), entry(1, 0.5, 1.0), entry(2, 0.125, 0.5)].concat());
    assert_eq!(
        (&*options, &*seed, hash_length),
        (r#"{"steps":2,"text":"as told","then":"wander"}"#, "7", 64)
    );
}

#[test]
fn noise_and_a_target_are_part_of_the_key_and_a_released_store_is_reused_beside_them() {
    let scratch = Scratch::with_fixtures();
    let released = repository().join("tests/frozen/stores/1/results.db");
    scratch.write("results/results.db", fs::read(released).unwrap());
    let suite: String =
        database(&scratch).query_row("SELECT suite_text FROM plans", [], |row| row.get(0)).unwrap();
    let run = |arguments: &str, expected| {
        scratch.run_suite(&suite, &format!("--solvers cprox {arguments}")).exits(0).says(expected);
    };
    // As if the released runs had been made with today's builds of the plugins.
    run("--out today", "4 runs to make");
    let today = scratch.path("today/results.db");
    let swap = format!(
        "ATTACH {today:?} AS today;
         UPDATE builds SET sha256 = new.sha256 FROM today.builds AS new WHERE new.name = builds.name"
    );
    database(&scratch).execute_batch(&swap).unwrap();

    run("", "0 runs to make");
    run("--noise 0", "0 runs to make");
    let plain = scratch.runs();
    let terms = ["--noise 1e-3", "--noise 1e-2", "--target 1", "--noise 1e-3 --target 1"];
    terms.iter().for_each(|terms| run(terms, "4 runs to make"));
    terms.iter().for_each(|terms| run(terms, "0 runs to make"));
    run("", "0 runs to make");
    assert_eq!(scratch.runs(), plain);
}
