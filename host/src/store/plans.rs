//! Plans in the store.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use rusqlite::{Connection, OptionalExtension, Params, Row, params};

use super::encoding::Column;
use super::keys::{EntrantRows, StoredPlan, keyed, read_build};
use super::{Store, terms};
use crate::plan::{Build, Case, Entrant, Plan, Tuning};
use crate::plugins::{DataFiles, LeftOut};
use crate::suite::Measure;

/// A line in the list of a store's plans.
pub struct PlanEntry {
    pub number: i64,
    /// The date and time, in UTC.
    pub made: String,
    pub commands: String,
    pub labels: Vec<String>,
}

impl Store {
    /// Makes `plan` the one that reports cover.
    pub fn adopt(&self, plan: &Plan) -> Result<StoredPlan> {
        self.write(|connection| {
            for (_, file) in plan.clone().data_files().flat_map(|files| files.iter()) {
                note_data_file(connection, &file.sha256, &file.path.to_string_lossy())?;
            }
            save(connection, plan.to_record())
        })
    }

    /// The plan of the last command that wrote here.
    pub fn latest_plan(&self) -> Result<StoredPlan> {
        let stored = self.explaining(load_latest)?;
        stored.ok_or_else(|| anyhow::anyhow!("{} holds no results", self.path.display()))
    }

    /// The earliest first.
    pub fn plans(&self) -> Result<Vec<PlanEntry>> {
        self.explaining(|connection| {
            let query = "SELECT id, made, command FROM plans ORDER BY id";
            let entry = |(number, made, commands)| {
                let query = "SELECT label FROM plan_entrants WHERE plan = ? ORDER BY position";
                let labels = rows(connection, query, [number], |row| row.get(0))?;
                Ok(PlanEntry { number, made, commands, labels })
            };
            rows(connection, query, [], |row| row.try_into())?.into_iter().map(entry).collect()
        })
    }

    pub fn plan(&self, number: i64) -> Result<StoredPlan> {
        self.explaining(|connection| load(connection, Some(number)))?.ok_or_else(|| {
            anyhow::anyhow!("{} has no plan {number}. --plans lists them", self.path.display())
        })
    }

    /// Where the files that settings name have been seen.
    pub fn data_paths(&self) -> Result<Vec<PathBuf>> {
        let files = self.explaining(data_files)?;
        Ok(files.into_iter().map(|(_, path)| path.into()).collect())
    }
}

/// Each as its hash and its path.
pub(super) fn data_files(connection: &Connection) -> Result<Vec<(String, String)>> {
    rows(connection, "SELECT sha256, path FROM data_files", [], |row| row.try_into())
}

pub(super) fn note_data_file(connection: &Connection, sha256: &str, path: &str) -> Result<()> {
    execute(connection, "INSERT OR IGNORE INTO data_files VALUES (?, ?)", [sha256, path])
}

/// Adds no row if the plan is the latest already.
pub(super) fn save(connection: &Connection, plan: Plan<Build>) -> Result<StoredPlan> {
    let stored = keyed(connection, plan)?;
    let StoredPlan { plan, cases, entrants } = &stored;
    if load_latest(connection)?.is_some_and(|latest| latest.plan == *plan) {
        return Ok(stored);
    }
    connection.execute(
        "INSERT INTO plans (suite, suite_text, command, budget, seed, disguise, host_version) VALUES (?, ?, ?, ?, ?, ?, ?)",
        params![plan.suite, plan.suite_text, plan.commands.join("\n"), plan.budget, plan.seed.to_string(), plan.disguise, plan.host_version],
    )?;
    let id = connection.last_insert_rowid();
    for (position, (case, key)) in plan.cases.iter().zip(cases).enumerate() {
        let Case { name, instances, budget, family, .. } = case;
        let score = case.measure.map(Measure::name);
        let row = (id, position, key, name, instances, score, budget, family.takes_stock_name);
        execute(connection, "INSERT INTO plan_cases VALUES (?, ?, ?, ?, ?, ?, ?, ?)", row)?;
    }
    for (position, (entrant, keys)) in plan.entrants.iter().zip(entrants).enumerate() {
        let Entrant { label, solver, has_changed_options, is_optional, .. } = entrant;
        let row = (
            id,
            position,
            keys.usual,
            label,
            solver.takes_stock_name,
            has_changed_options,
            is_optional,
        );
        execute(connection, "INSERT INTO plan_entrants VALUES (?, ?, ?, ?, ?, ?, ?)", row)?;
        for (&case, tuning) in &entrant.tunings {
            let row = (id, position, case, keys.on(case), &tuning.scope);
            execute(connection, "INSERT INTO plan_tunings VALUES (?, ?, ?, ?, ?)", row)?;
        }
        for (case, budget) in &entrant.budgets {
            let row = (id, position, case, budget);
            execute(connection, "INSERT INTO plan_budgets VALUES (?, ?, ?, ?)", row)?;
        }
    }
    for (position, LeftOut { path, cause }) in plan.left_out.iter().enumerate() {
        let row = (id, position, path, cause);
        execute(connection, "INSERT INTO plan_left_out VALUES (?, ?, ?, ?)", row)?;
    }
    Ok(stored)
}

pub(super) fn load_latest(connection: &Connection) -> Result<Option<StoredPlan>> {
    load(connection, None)
}

fn load(connection: &Connection, number: Option<i64>) -> Result<Option<StoredPlan>> {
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
            left_out: Vec::new(),
        };
        Ok((row.get::<_, i64>("id")?, plan))
    };
    let query = "SELECT * FROM plans WHERE id = coalesce(?, id) ORDER BY id DESC LIMIT 1";
    let found = connection.query_row(query, [number], read_plan).optional()?;
    let Some((id, mut plan)) = found else { return Ok(None) };

    let (cases, mut entrants): (_, Vec<_>);
    (cases, plan.cases) = load_cases(connection, id, plan.budget)?.into_iter().unzip();
    (entrants, plan.entrants) = load_entrants(connection, id)?.into_iter().unzip();
    load_tunings(connection, id, &mut plan, &mut entrants)?;
    let query = "SELECT entrant_position, case_position, budget FROM plan_budgets WHERE plan = ?";
    for (entrant, case, budget) in rows(connection, query, [id], |row| row.try_into())? {
        let entrant = plan.entrants.get_mut::<usize>(entrant);
        entrant.ok_or(rusqlite::Error::QueryReturnedNoRows)?.budgets.insert(case, budget);
    }
    let query = "SELECT path, cause FROM plan_left_out WHERE plan = ? ORDER BY position";
    plan.left_out =
        rows(connection, query, [id], |row| Ok(LeftOut { path: row.get(0)?, cause: row.get(1)? }))?;
    ensure!(
        plan.cases.iter().all(|case| case.budget > 0)
            && !plan.cases.is_empty()
            && !plan.entrants.is_empty(),
        rusqlite::Error::QueryReturnedNoRows
    );
    Ok(Some(StoredPlan { plan, cases, entrants }))
}

fn load_cases(
    connection: &Connection,
    plan: i64,
    budget: usize,
) -> Result<Vec<(i64, Case<Build>)>> {
    let query = "SELECT case_id, p.name AS case_name, instances, budget, score, takes_stock_name, parameters, b.*
         FROM plan_cases p JOIN cases c ON c.id = case_id JOIN builds b ON b.id = family
         WHERE plan = ? ORDER BY position";
    rows(connection, query, [plan], |row| {
        let (parameters, terms) = terms::split(row.get::<_, Column<_>>("parameters")?.0);
        let case = Case {
            name: row.get("case_name")?,
            family: read_planned_build(row)?,
            parameters,
            files: DataFiles::default(),
            terms,
            instances: row.get("instances")?,
            budget: row.get::<_, Option<_>>("budget")?.unwrap_or(budget),
            measure: row.get::<_, Option<Column<_>>>("score")?.map(|score| score.0),
        };
        Ok((row.get("case_id")?, case))
    })
}

fn load_entrants(connection: &Connection, plan: i64) -> Result<Vec<(EntrantRows, Entrant<Build>)>> {
    let query = "SELECT entrant, p.label, e.label AS seed_label, takes_stock_name, has_changed_options, is_optional, options, b.*
         FROM plan_entrants p JOIN entrants e ON e.id = entrant JOIN builds b ON b.id = solver
         WHERE plan = ? ORDER BY position";
    rows(connection, query, [plan], |row| {
        let (options, penalty) = terms::split_penalty(row.get::<_, Column<_>>("options")?.0);
        let entrant = Entrant {
            label: row.get("label")?,
            seed_label: row.get("seed_label")?,
            solver: read_planned_build(row)?,
            options,
            files: DataFiles::default(),
            has_changed_options: flag(row, "has_changed_options")?,
            penalty,
            is_optional: flag(row, "is_optional")?,
            tunings: BTreeMap::new(),
            budgets: BTreeMap::new(),
        };
        Ok((EntrantRows { usual: row.get("entrant")?, tuned: BTreeMap::new() }, entrant))
    })
}

fn load_tunings(
    connection: &Connection,
    id: i64,
    plan: &mut Plan<Build>,
    keys: &mut [EntrantRows],
) -> Result<()> {
    let query = "SELECT entrant_position, case_position, id, scope, options
         FROM plan_tunings JOIN entrants ON id = tuned_entrant WHERE plan = ?";
    let tunings: Vec<(usize, usize, _, _, Column<_>)> =
        rows(connection, query, [id], |row| row.try_into())?;
    for (entrant, case, key, scope, Column(options)) in tunings {
        ensure!(
            entrant < keys.len() && case < plan.cases.len(),
            rusqlite::Error::QueryReturnedNoRows
        );
        keys[entrant].tuned.insert(case, key);
        let (options, _penalty) = terms::split_penalty(options);
        let tuning = Tuning { scope, options, files: DataFiles::default() };
        plan.entrants[entrant].tunings.insert(case, tuning);
    }
    Ok(())
}

fn read_planned_build(row: &Row) -> rusqlite::Result<Build> {
    Ok(Build { takes_stock_name: flag(row, "takes_stock_name")?, ..read_build(row)? })
}

/// A plan from before the column has null there.
fn flag(row: &Row, column: &str) -> rusqlite::Result<bool> {
    Ok(row.get::<_, Option<bool>>(column)?.unwrap_or(false))
}

fn execute(connection: &Connection, statement: &str, values: impl Params) -> Result<()> {
    connection.prepare_cached(statement)?.execute(values)?;
    Ok(())
}

fn rows<T>(
    connection: &Connection,
    query: &str,
    values: impl Params,
    read: impl FnMut(&Row) -> rusqlite::Result<T>,
) -> Result<Vec<T>> {
    Ok(connection.prepare(query)?.query_map(values, read)?.collect::<rusqlite::Result<_>>()?)
}
