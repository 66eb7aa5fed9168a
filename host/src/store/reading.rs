//! A plan's runs, out of the store.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use anyhow::Result;
use rusqlite::{Connection, OptionalExtension, Row, params};

use super::encoding::{Column, read_trace};
use super::keys::{RunKey, read_build};
use super::{Store, StoredPlan, Surroundings};
use crate::plan::{Build, InstanceId};
use crate::record::{Certified, ConstraintFacts, Facts, Improvement, Outcome, Record, Status};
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
                    let is_cut = stored.plan.entrants[entrant].budgets.contains_key(&instance.case);
                    if row.get::<_, Column<Status>>("status")?.0.is_settled() && !is_cut {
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
}

/// Visits `columns` of each stored run of the plan on one instance, with its entrant's index.
pub(super) fn each_run(
    connection: &Connection,
    stored: &StoredPlan,
    instance: InstanceId,
    columns: &str,
    visit: impl FnMut(usize, &Row) -> Result<()>,
) -> Result<()> {
    let InstanceId { case, number } = instance;
    let key = |entrant: usize| {
        (stored.entrants[entrant].on(case), stored.plan.budget_of_runs(entrant, case))
    };
    let entrants =
        (0..stored.entrants.len()).rev().map(|entrant| (key(entrant), entrant)).collect();
    each_run_of(connection, (stored.cases[case], number), &entrants, columns, visit)
}

/// For an entrant's row and a budget, the index of an entrant.
pub(super) type Entrants = HashMap<(i64, usize), usize>;

/// The same, for an instance that is given by its case's row and its number.
pub(super) fn each_run_of(
    connection: &Connection,
    instance: (i64, usize),
    entrants: &Entrants,
    columns: &str,
    mut visit: impl FnMut(usize, &Row) -> Result<()>,
) -> Result<()> {
    let query =
        format!("SELECT entrant, budget, {columns} FROM runs WHERE case_id = ? AND number = ?");
    let mut select = connection.prepare_cached(&query)?;
    let mut rows = select.query(instance)?;
    while let Some(row) = rows.next()? {
        if let Some(&entrant) = entrants.get(&(row.get(0)?, row.get(1)?)) {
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

pub(super) const OUTCOME: &str = "status, culprit, message, calls, best_call, objective_best, best_distance, violation, solver_seconds, oracle_seconds";

pub(super) fn read_outcome(row: &Row) -> rusqlite::Result<Outcome> {
    let best = |call| {
        Ok(Improvement {
            call,
            objective: row.get("objective_best")?,
            distance: row.get("best_distance")?,
            violation: row.get("violation")?,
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
        certified: Certified::default(),
        trace: read_trace(row)?,
        output: row.get("output")?,
        platform: row.get("platform")?,
    })
}

pub(super) fn read_facts(
    connection: &Connection,
    case: i64,
    number: usize,
) -> Result<Option<Facts>> {
    let read = |row: &Row| {
        let constraints = |feasibility| -> rusqlite::Result<_> {
            Ok(ConstraintFacts {
                rows: row.get("linear_rows")?,
                inequalities: row.get("inequalities")?,
                equalities: row.get("equalities")?,
                feasibility,
                start_violation: row.get("start_violation")?,
            })
        };
        Ok(Facts {
            dimension: row.get("dimension")?,
            prox_parameter: row.get("prox_parameter")?,
            convex: row.get("convex")?,
            objective_start: row.get("objective_start")?,
            start_distance: row.get("start_distance")?,
            optimal_value: row.get("optimal_value")?,
            optimum_precision: row.get("optimum_precision")?,
            constraints: row.get::<_, Option<_>>("feasibility")?.map(constraints).transpose()?,
            signature: row.get::<_, Column<_>>("signature")?.0,
        })
    };
    let mut select =
        connection.prepare_cached("SELECT * FROM instances WHERE case_id = ? AND number = ?")?;
    Ok(select.query_row(params![case, number], read).optional()?)
}
