//! The rows that stand for a plan's builds, cases and entrants, and so the keys of its runs.

use std::collections::BTreeMap;

use anyhow::Result;
use proxhost_plugin_api::Values;
use rusqlite::{Connection, Row, params};

use super::encoding::settings_text;
use super::terms;
use crate::plan::{Build, Case, Entrant, InstanceId, Plan};

/// A plan, with the row of each of its parts.
pub struct StoredPlan {
    pub plan: Plan<Build>,
    pub(super) cases: Vec<i64>,
    pub(super) entrants: Vec<EntrantRows>,
}

/// Other options make another row, so a tuning changes the keys on its own cases alone.
pub(super) struct EntrantRows {
    pub usual: i64,
    /// By case.
    pub tuned: BTreeMap<usize, i64>,
}

impl EntrantRows {
    pub fn on(&self, case: usize) -> i64 {
        self.tuned.get(&case).copied().unwrap_or(self.usual)
    }

    pub fn all(&self) -> impl Iterator<Item = i64> {
        [self.usual].into_iter().chain(self.tuned.values().copied())
    }
}

pub(super) struct RunKey {
    pub case: i64,
    pub number: usize,
    pub entrant: i64,
    pub budget: usize,
}

impl RunKey {
    pub fn new(
        stored: &StoredPlan,
        InstanceId { case, number }: InstanceId,
        entrant: usize,
    ) -> Self {
        let budget = stored.plan.budget_of_runs(entrant, case);
        Self {
            case: stored.cases[case],
            number,
            entrant: stored.entrants[entrant].on(case),
            budget,
        }
    }

    /// For `(case_id, number, entrant, budget)`.
    pub fn columns(&self) -> (i64, usize, i64, usize) {
        (self.case, self.number, self.entrant, self.budget)
    }
}

/// Finds or adds the rows of the plan's cases and entrants.
pub(super) fn keyed(connection: &Connection, plan: Plan<Build>) -> Result<StoredPlan> {
    let seed = plan.seed.to_string();
    let case_id = |case: &Case<Build>| {
        let key = params![
            build_id(connection, &case.family)?,
            settings_text(&terms::join(case.parameters.clone(), case.terms)),
            seed,
            plan.disguise
        ];
        intern(connection, "cases", &["family", "parameters", "seed", "disguise"], key)
    };
    let entrant_rows = |entrant: &Entrant<Build>| {
        let solver = build_id(connection, &entrant.solver)?;
        let row = |options: &Values| {
            let options = terms::join_penalty(options.clone(), entrant.penalty);
            let key = params![solver, settings_text(&options), entrant.seed_label];
            intern(connection, "entrants", &["solver", "options", "label"], key)
        };
        let usual = row(&entrant.options)?;
        let tuned = entrant.tunings.iter().map(|(&case, it)| Ok((case, row(&it.options)?)));
        Ok(EntrantRows { usual, tuned: tuned.collect::<Result<_>>()? })
    };
    let cases: Vec<_> = plan.cases.iter().map(case_id).collect::<Result<_>>()?;
    let entrants: Vec<_> = plan.entrants.iter().map(entrant_rows).collect::<Result<_>>()?;
    Ok(StoredPlan { plan, cases, entrants })
}

pub(super) fn build_id(connection: &Connection, build: &Build) -> Result<i64> {
    let mut insert = connection.prepare_cached(
        "INSERT OR IGNORE INTO builds (name, version, sha256, path) VALUES (?, ?, ?, ?)",
    )?;
    insert.execute([&build.name, &build.version, &build.sha256, &build.path])?;
    let mut select =
        connection.prepare_cached("SELECT id FROM builds WHERE sha256 = ? AND name = ?")?;
    Ok(select.query_row([&build.sha256, &build.name], |row| row.get(0))?)
}

/// The id of the row with these values, which is added if need be.
fn intern(
    connection: &Connection,
    table: &str,
    columns: &[&str],
    key: &[&dyn rusqlite::ToSql],
) -> Result<i64> {
    let (names, marks) = (columns.join(", "), vec!["?"; columns.len()].join(", "));
    connection
        .prepare_cached(&format!("INSERT OR IGNORE INTO {table} ({names}) VALUES ({marks})"))?
        .execute(key)?;
    let mut select = connection
        .prepare_cached(&format!("SELECT id FROM {table} WHERE ({names}) = ({marks})"))?;
    Ok(select.query_row(key, |row| row.get(0))?)
}

/// Reads columns named as in `builds`.
pub(super) fn read_build(row: &Row) -> rusqlite::Result<Build> {
    Ok(Build {
        name: row.get("name")?,
        version: row.get("version")?,
        sha256: row.get("sha256")?,
        path: row.get("path")?,
        takes_stock_name: false,
    })
}
