//! Plans in the store, and the keys of their cases and entrants.

use anyhow::{Result, ensure};
use rusqlite::{Connection, OptionalExtension, Row, params};

use super::encoding::{Column, settings_text};
use super::{Store, terms};
use crate::plan::{Build, Case, Entrant, InstanceId, Plan};
use crate::plugins::DataFiles;
use crate::suite::Measure;

/// A plan, with the row of each of its parts.
pub struct StoredPlan {
    pub plan: Plan<Build>,
    pub(super) cases: Vec<i64>,
    pub(super) entrants: Vec<i64>,
}

pub(super) struct RunKey {
    pub case: i64,
    pub number: usize,
    pub entrant: i64,
    pub budget: usize,
}

impl RunKey {
    pub fn new(stored: &StoredPlan, instance: InstanceId, entrant: usize) -> Self {
        let (case, entrant) = (stored.cases[instance.case], stored.entrants[entrant]);
        Self { case, number: instance.number, entrant, budget: stored.plan.budget }
    }
}

impl Store {
    /// Makes `plan` the one that reports cover.
    pub fn adopt(&self, plan: Plan<Build>) -> Result<StoredPlan> {
        self.write(|connection| save(connection, plan))
    }

    /// The plan of the last command that wrote here.
    pub fn latest_plan(&self) -> Result<StoredPlan> {
        let stored = self.explaining(load_latest)?;
        stored.ok_or_else(|| anyhow::anyhow!("{} holds no results", self.path.display()))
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
    let entrant_id = |entrant: &Entrant<Build>| {
        let key = params![
            build_id(connection, &entrant.solver)?,
            settings_text(&entrant.options),
            entrant.seed_label
        ];
        intern(connection, "entrants", &["solver", "options", "label"], key)
    };
    let cases: Vec<_> = plan.cases.iter().map(case_id).collect::<Result<_>>()?;
    let entrants: Vec<_> = plan.entrants.iter().map(entrant_id).collect::<Result<_>>()?;
    Ok(StoredPlan { plan, cases, entrants })
}

/// Adds no row if the plan is the latest already.
pub(super) fn save(connection: &Connection, plan: Plan<Build>) -> Result<StoredPlan> {
    let StoredPlan { plan, cases, entrants } = keyed(connection, plan)?;
    if load_latest(connection)?.is_some_and(|latest| latest.plan == plan) {
        return Ok(StoredPlan { plan, cases, entrants });
    }

    connection.execute(
        "INSERT INTO plans (suite, suite_text, command, budget, seed, disguise, host_version) VALUES (?, ?, ?, ?, ?, ?, ?)",
        params![plan.suite, plan.suite_text, plan.commands.join("\n"), plan.budget, plan.seed.to_string(), plan.disguise, plan.host_version],
    )?;
    let id = connection.last_insert_rowid();
    for (position, (case, key)) in plan.cases.iter().zip(&cases).enumerate() {
        let row =
            params![id, position, key, case.name, case.instances, case.measure.map(Measure::name)];
        connection
            .prepare_cached("INSERT INTO plan_cases VALUES (?, ?, ?, ?, ?, ?)")?
            .execute(row)?;
    }
    for (position, (entrant, key)) in plan.entrants.iter().zip(&entrants).enumerate() {
        connection
            .prepare_cached("INSERT INTO plan_entrants VALUES (?, ?, ?, ?)")?
            .execute(params![id, position, key, entrant.label])?;
    }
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
    })
}

pub(super) fn load_latest(connection: &Connection) -> Result<Option<StoredPlan>> {
    let read_plan = |row: &Row| {
        let plan = Plan {
            suite: row.get("suite")?,
            suite_text: row.get("suite_text")?,
            commands: row.get::<_, String>("command")?.lines().map(str::to_owned).collect(),
            host_version: row.get("host_version")?,
            budget: row.get("budget")?,
            seed: row.get::<_, Column<u64>>("seed")?.0,
            disguise: row.get("disguise")?,
            cases: Vec::new(),
            entrants: Vec::new(),
        };
        Ok((row.get::<_, i64>("id")?, plan))
    };
    let latest = connection
        .query_row("SELECT * FROM plans ORDER BY id DESC LIMIT 1", [], read_plan)
        .optional()?;
    let Some((id, mut plan)) = latest else { return Ok(None) };

    let read_case = |row: &Row| {
        let (parameters, terms) = terms::split(row.get::<_, Column<_>>("parameters")?.0);
        let case = Case {
            name: row.get("case_name")?,
            family: read_build(row)?,
            parameters,
            files: DataFiles::default(),
            terms,
            instances: row.get("instances")?,
            measure: row.get::<_, Option<Column<_>>>("score")?.map(|score| score.0),
        };
        Ok((row.get::<_, i64>("case_id")?, case))
    };
    let mut select = connection.prepare(
        "SELECT case_id, p.name AS case_name, instances, score, parameters, b.*
         FROM plan_cases p JOIN cases c ON c.id = case_id JOIN builds b ON b.id = family
         WHERE plan = ? ORDER BY position",
    )?;
    let (cases, entrants);
    (cases, plan.cases) = select.query_map([id], read_case)?.collect::<rusqlite::Result<_>>()?;

    let read_entrant = |row: &Row| {
        let entrant = Entrant {
            label: row.get("label")?,
            seed_label: row.get("seed_label")?,
            solver: read_build(row)?,
            options: row.get::<_, Column<_>>("options")?.0,
            files: DataFiles::default(),
        };
        Ok((row.get::<_, i64>("entrant")?, entrant))
    };
    let mut select = connection.prepare(
        "SELECT entrant, p.label, e.label AS seed_label, options, b.*
         FROM plan_entrants p JOIN entrants e ON e.id = entrant JOIN builds b ON b.id = solver
         WHERE plan = ? ORDER BY position",
    )?;
    (entrants, plan.entrants) =
        select.query_map([id], read_entrant)?.collect::<rusqlite::Result<_>>()?;
    ensure!(
        plan.budget > 0 && !plan.cases.is_empty() && !plan.entrants.is_empty(),
        rusqlite::Error::QueryReturnedNoRows
    );
    Ok(Some(StoredPlan { plan, cases, entrants }))
}
