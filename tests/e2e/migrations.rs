//! The promise to stored results. See `tests/frozen/README.md`.

use std::collections::BTreeSet;
use std::fs;

use proxhost_tests::frozen::frozen;
use proxhost_tests::{Finished, Scratch};
use rusqlite::Connection;
use rusqlite::types::Value;

const RELEASED_FORMATS: [i64; 3] = [1, 2, 3];
const STORE: &str = "results/results.db";
/// Opens the store to write, and adds nothing.
const MIGRATE: &str = "merge --out results results";

fn restore(scratch: &Scratch, format: i64) {
    let _ = fs::remove_dir_all(scratch.path("results"));
    for (name, copy) in [("results.db", STORE), ("runs.csv", "released/runs.csv")] {
        scratch.write(copy, fs::read(frozen(&format!("stores/{format}/{name}"))).unwrap());
    }
}

fn rows(scratch: &Scratch, query: &str) -> Vec<Vec<Value>> {
    let database = Connection::open(scratch.path(STORE)).unwrap();
    let mut select = database.prepare(query).unwrap();
    let width = select.column_count();
    let rows = select.query_map([], |row| (0..width).map(|column| row.get(column)).collect());
    rows.unwrap().map(Result::unwrap).collect()
}

fn format_of(scratch: &Scratch) -> i64 {
    let Value::Integer(format) = rows(scratch, "PRAGMA user_version")[0][0] else { panic!() };
    format
}

#[track_caller]
fn assert_reports_are_the_released_ones(scratch: &Scratch) {
    let (runs, released) = (scratch.runs(), scratch.runs_in("released"));
    assert_eq!(runs.len(), released.len());
    assert!(runs.iter().zip(&released).all(|(run, released)| run.extends(released)));
}

#[test]
fn a_store_of_every_released_format_is_read_whole_and_left_as_it_is() {
    let scratch = Scratch::new();
    for format in RELEASED_FORMATS {
        restore(&scratch, format);
        let before = fs::read(scratch.path(STORE)).unwrap();
        scratch.proxhost("report results").exits(1).says("the one fault");
        assert_reports_are_the_released_ones(&scratch);
        assert!(fs::read(scratch.path(STORE)).unwrap() == before);
    }
}

#[test]
fn a_kill_at_any_write_of_a_migration_loses_nothing() {
    let scratch = Scratch::new();
    scratch.compile("c/killer.c", "", "killer.so");
    scratch.proxhost("--families spike --solvers rgs --instances 1").exits(0);
    let schema =
        "SELECT m.name, c.name FROM sqlite_schema m, pragma_table_info(m.name) c ORDER BY 1, 2";
    let (latest, latest_schema) = (format_of(&scratch), rows(&scratch, schema));

    for format in RELEASED_FORMATS {
        restore(&scratch, format);
        let runs = rows(&scratch, "SELECT * FROM runs");
        let mut formats_left = BTreeSet::new();
        for write in 1.. {
            restore(&scratch, format);
            let mut host = scratch.command(MIGRATE);
            host.env("LD_PRELOAD", scratch.path("killer.so")).env("KILL_AT", write.to_string());
            let has_ended = Finished::of(&mut host).code.is_some();
            scratch.proxhost("report results").exits(1);
            assert_reports_are_the_released_ones(&scratch);
            formats_left.insert(format_of(&scratch));

            scratch.proxhost(MIGRATE).exits(1).says("the one fault");
            assert_eq!((format_of(&scratch), &rows(&scratch, schema)), (latest, &latest_schema));
            let mut migrated = rows(&scratch, "SELECT * FROM runs");
            // Later formats add columns.
            migrated.iter_mut().for_each(|row| row.truncate(runs[0].len()));
            assert_eq!(migrated, runs);
            if has_ended {
                break;
            }
        }
        assert_eq!(formats_left, (format..=latest).collect());
    }
}
