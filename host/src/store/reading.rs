//! A plan's runs, out of the store.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use anyhow::Result;
use rusqlite::{Connection, OptionalExtension, Row, params};

use super::encoding::Column;
use super::keys::{RunKey, read_build};
use super::{Store, StoredPlan, Surroundings};
use crate::plan::{Build, InstanceId};
use crate::record::{Facts, Improvement, Outcome, Record, Status};
use crate::workers::Batch;

/// The runs to make, and how the stored faults fare.
#[derive(Default)]
pub struct Missing {
    pub batches: Vec<Batch>,
    pub faults_kept: usize,
    pub faults_retried: usize,
}

/// A stored run that another try should repeat.
pub struct SettledRun {
    pub instance: InstanceId,
    pub entrant: usize,
    /// The build that made it, which after a merge may not be its case's.
    pub family: Rc<Build>,
}

impl Store {
    /// The plan's runs on these instances that were never made, or had a fault. One that failed in
    /// these very `surroundings` would do so again, and is kept.
    pub fn missing(
        &self,
        stored: &StoredPlan,
        instances: impl Iterator<Item = InstanceId>,
        surroundings: Option<&Surroundings>,
    ) -> Result<Missing> {
        self.explaining(|connection| {
            let mut missing = Missing::default();
            for instance in instances {
                let mut settled = HashSet::new();
                each_run(connection, stored, instance, "status", |entrant, row| {
                    let status = row.get::<_, Column<Status>>("status")?.0;
                    if status.is_fault() {
                        let key = RunKey::new(stored, instance, entrant);
                        let then = Surroundings::of_fault(connection, &key)?;
                        let is_same = surroundings.is_some() && surroundings == then.as_ref();
                        if !(status.is_settled() && is_same) {
                            missing.faults_retried += 1;
                            return Ok(());
                        }
                        missing.faults_kept += 1;
                    }
                    settled.insert(entrant);
                    Ok(())
                })?;
                let entrants = (0..stored.entrants.len())
                    .filter(|entrant| !settled.contains(entrant))
                    .collect();
                missing.batches.push(Batch { instance, entrants });
            }
            missing.batches.retain(|batch| !batch.entrants.is_empty());
            Ok(missing)
        })
    }

    pub fn settled_runs(&self, stored: &StoredPlan) -> Result<Vec<SettledRun>> {
        self.explaining(|connection| {
            let builds = read_builds(connection)?;
            let mut runs = Vec::new();
            for instance in stored.plan.instances() {
                each_run(connection, stored, instance, "status, family", |entrant, row| {
                    if row.get::<_, Column<Status>>("status")?.0.is_settled() {
                        let family = family_of(row, &builds)?.clone();
                        runs.push(SettledRun { instance, entrant, family });
                    }
                    Ok(())
                })?;
            }
            Ok(runs)
        })
    }

    /// One run in full, with its instance.
    pub fn run(&self, stored: &StoredPlan, run: &SettledRun) -> Result<(Option<Facts>, Record)> {
        let key = RunKey::new(stored, run.instance, run.entrant);
        self.explaining(|connection| {
            let record = read_run(connection, &key)?.ok_or(rusqlite::Error::QueryReturnedNoRows)?;
            Ok((read_facts(connection, key.case, key.number)?, record))
        })
    }

    /// The plan's runs, as of `budget` calls where they had more.
    pub fn archive<'a>(&'a self, stored: &'a StoredPlan, budget: usize) -> Archive<'a> {
        Archive { store: self, stored, budget }
    }
}

/// A plan's runs. Their bulky parts are fetched when needed, and not kept.
pub struct Archive<'a> {
    store: &'a Store,
    pub stored: &'a StoredPlan,
    pub budget: usize,
}

impl Archive<'_> {
    /// Visits every run, with its instance and entrant.
    pub fn each_outcome(
        &self,
        mut visit: impl FnMut(InstanceId, usize, Option<Facts>, Outcome),
    ) -> Result<()> {
        let Self { store, stored, budget } = *self;
        let columns = format!("{OUTCOME}, trace");
        store.explaining(|connection| {
            for instance in stored.plan.instances() {
                let facts = read_facts(connection, stored.cases[instance.case], instance.number)?;
                each_run(connection, stored, instance, &columns, |entrant, row| {
                    let mut outcome = read_outcome(row)?;
                    if outcome.calls > budget {
                        let trace = row.get::<_, Column<Vec<_>>>("trace")?.0;
                        outcome = Outcome::cut_short(&trace, budget);
                    }
                    visit(instance, entrant, facts.clone(), outcome);
                    Ok(())
                })?;
            }
            Ok(())
        })
    }

    /// By entrant, each in order of call and from the start. One that never started has none.
    pub fn traces(&self, instance: InstanceId) -> Result<Vec<Vec<Improvement>>> {
        let mut traces = vec![Vec::new(); self.stored.entrants.len()];
        self.store.explaining(|connection| {
            each_run(connection, self.stored, instance, "trace", |entrant, row| {
                traces[entrant] = row.get::<_, Column<Vec<Improvement>>>("trace")?.0;
                traces[entrant].retain(|point| point.call <= self.budget);
                Ok(())
            })
        })?;
        Ok(traces)
    }

    /// The end of what a run with a fault printed.
    pub fn output(&self, instance: InstanceId, entrant: usize) -> Result<String> {
        let mut output = String::new();
        self.store.explaining(|connection| {
            each_run(connection, self.stored, instance, "output", |found, row| {
                if found == entrant {
                    output = row.get("output")?;
                }
                Ok(())
            })
        })?;
        Ok(output)
    }
}

const OUTCOME: &str = "status, culprit, message, calls, best_call, objective_best, best_distance, solver_seconds, oracle_seconds";

/// Visits `columns` of each stored run of the plan on one instance, with its entrant's index.
pub(super) fn each_run(
    connection: &Connection,
    stored: &StoredPlan,
    instance: InstanceId,
    columns: &str,
    mut visit: impl FnMut(usize, &Row) -> Result<()>,
) -> Result<()> {
    let query = format!(
        "SELECT entrant, {columns} FROM runs WHERE case_id = ? AND number = ? AND budget = ?"
    );
    let mut select = connection.prepare_cached(&query)?;
    let InstanceId { case, number } = instance;
    let mut rows = select.query((stored.cases[case], number, stored.plan.cases[case].budget))?;
    while let Some(row) = rows.next()? {
        let key: i64 = row.get(0)?;
        if let Some(entrant) = stored.entrants.iter().position(|entrant| entrant.on(case) == key) {
            visit(entrant, row)?;
        }
    }
    Ok(())
}

/// By their rows.
pub(super) fn read_builds(connection: &Connection) -> Result<HashMap<i64, Rc<Build>>> {
    let mut select = connection.prepare("SELECT * FROM builds")?;
    let builds = select.query_map([], |row| Ok((row.get("id")?, Rc::new(read_build(row)?))))?;
    Ok(builds.collect::<rusqlite::Result<_>>()?)
}

pub(super) fn family_of<'a>(
    run: &Row,
    builds: &'a HashMap<i64, Rc<Build>>,
) -> Result<&'a Rc<Build>> {
    Ok(builds.get(&run.get("family")?).ok_or(rusqlite::Error::QueryReturnedNoRows)?)
}

pub(super) fn read_run(connection: &Connection, key: &RunKey) -> Result<Option<Record>> {
    let mut select = connection.prepare_cached(
        "SELECT * FROM runs WHERE (case_id, number, entrant, budget) = (?, ?, ?, ?)",
    )?;
    Ok(select.query_row(key.columns(), read_record).optional()?)
}

fn read_outcome(row: &Row) -> rusqlite::Result<Outcome> {
    let best = |call| {
        Ok(Improvement {
            call,
            objective: row.get("objective_best")?,
            distance: row.get("best_distance")?,
        })
    };
    Ok(Outcome {
        status: row.get::<_, Column<_>>("status")?.0,
        culprit: row.get::<_, Option<Column<_>>>("culprit")?.map(|culprit| culprit.0),
        message: row.get("message")?,
        calls: row.get("calls")?,
        best: row
            .get::<_, Option<usize>>("best_call")?
            .map::<rusqlite::Result<_>, _>(best)
            .transpose()?,
        solver_seconds: row.get("solver_seconds")?,
        oracle_seconds: row.get("oracle_seconds")?,
    })
}

pub(super) fn read_record(row: &Row) -> rusqlite::Result<Record> {
    Ok(Record {
        outcome: read_outcome(row)?,
        best_point: row.get::<_, Column<_>>("best_point")?.0,
        best_f: None,
        lower_bound: None,
        trace: row.get::<_, Column<_>>("trace")?.0,
        output: row.get("output")?,
    })
}

pub(super) fn read_facts(
    connection: &Connection,
    case: i64,
    number: usize,
) -> Result<Option<Facts>> {
    let read = |row: &Row| {
        Ok(Facts {
            dimension: row.get("dimension")?,
            prox_parameter: row.get("prox_parameter")?,
            convex: row.get("convex")?,
            objective_start: row.get("objective_start")?,
            start_distance: row.get("start_distance")?,
            optimal_value: row.get("optimal_value")?,
            optimum_precision: row.get("optimum_precision")?,
            signature: row.get::<_, Column<_>>("signature")?.0,
        })
    };
    let mut select =
        connection.prepare_cached("SELECT * FROM instances WHERE case_id = ? AND number = ?")?;
    Ok(select.query_row(params![case, number], read).optional()?)
}
