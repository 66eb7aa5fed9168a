//! Joins the latest plans of several folders, and their runs.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use rusqlite::{Connection, OptionalExtension, params};

use super::encoding::Column;
use super::plans::{build_id, load_latest, read_build, save};
use super::reading::{each_run, read_facts, read_record};
use super::writing::{RunKey, insert_instance, insert_run};
use super::{Store, StoredPlan};
use crate::plan::{InstanceId, Placement, Union};
use crate::record::{Facts, Status};

/// What `out` holds already is part of the join. It gets all of the rest or, on any error, none.
pub fn merge(out: &Path, folders: &[PathBuf]) -> Result<(Store, StoredPlan)> {
    let is_out = |folder: &Path| {
        folder.canonicalize().ok().is_some_and(|folder| out.canonicalize().ok() == Some(folder))
    };
    // A merge that is refused leaves no new folder behind, so a new store is made last.
    let existing = Store::exists(out).then(|| Store::create(out)).transpose()?;
    let mut join = Join::default();
    if let Some(store) = &existing
        && let Some(stored) = store.explaining(load_latest)?
    {
        join.add(store, &stored)?;
    }
    let mut sources = Vec::new();
    for folder in folders.iter().filter(|folder| existing.is_none() || !is_out(folder)) {
        let store = Store::open(folder)?;
        let stored = store.latest_plan()?;
        let placement = join
            .add(&store, &stored)
            .with_context(|| format!("can't merge {}", folder.display()))?;
        sources.push((store, stored, placement));
    }
    let plan =
        join.union.finish().with_context(|| format!("{} holds no results", out.display()))?;

    let store = existing.map_or_else(|| Store::create(out), Ok)?;
    let merged = store.explaining(|connection| {
        let transaction = connection.unchecked_transaction()?;
        let merged = save(connection, plan)?;
        for (source, stored, placement) in &sources {
            copy_runs(&source.connection, stored, placement, connection, &merged)?;
        }
        transaction.commit()?;
        Ok(merged)
    })?;
    Ok((store, merged))
}

/// The plans so far, and every instance that they built.
#[derive(Default)]
struct Join {
    union: Union,
    instances: HashMap<InstanceId, Facts>,
}

impl Join {
    fn add(&mut self, store: &Store, stored: &StoredPlan) -> Result<Placement> {
        let placement = self.union.add(&stored.plan)?;
        for InstanceId { case, number } in stored.plan.instances() {
            let Some(facts) = store
                .explaining(|connection| read_facts(connection, stored.cases[case], number))?
            else {
                continue;
            };
            let first = self
                .instances
                .entry(InstanceId { case: placement.cases[case], number })
                .or_insert_with(|| facts.clone());
            ensure!(
                first.is_same_instance(&facts),
                different_instance(&stored.plan.cases[case].name, number)
            );
        }
        Ok(placement)
    }
}

fn different_instance(case: &str, number: usize) -> String {
    format!(
        "instance {number} of `{case}` is a different problem there. Run both with one build of its family"
    )
}

/// A run that is there already stays, unless it crashed or timed out and the new one did not.
fn copy_runs(
    source: &Connection,
    stored: &StoredPlan,
    placement: &Placement,
    target: &Connection,
    merged: &StoredPlan,
) -> Result<()> {
    let mut select_build = source.prepare("SELECT * FROM builds WHERE id = ?")?;
    let mut select_status = target.prepare(
        "SELECT status FROM runs WHERE (case_id, number, entrant, budget) = (?, ?, ?, ?)",
    )?;
    for instance in stored.plan.instances() {
        let placed = InstanceId { case: placement.cases[instance.case], ..instance };
        if let Some(facts) = read_facts(source, stored.cases[instance.case], instance.number)? {
            let key = RunKey::new(merged, placed, 0);
            match read_facts(target, key.case, key.number)? {
                None => insert_instance(target, &key, &facts)?,
                // It may be left from an older plan, which the join has not seen.
                Some(earlier) => ensure!(
                    earlier.is_same_instance(&facts),
                    different_instance(&merged.plan.cases[placed.case].name, key.number)
                ),
            }
        }
        each_run(source, stored, instance, "*", |entrant, row| {
            let (key, record) =
                (RunKey::new(merged, placed, placement.entrants[entrant]), read_record(row)?);
            let present = select_status
                .query_row(params![key.case, key.number, key.entrant, key.budget], |row| {
                    row.get::<_, Column<Status>>(0)
                });
            if present
                .optional()?
                .is_none_or(|present| !present.0.is_settled() && record.outcome.status.is_settled())
            {
                let family = select_build.query_row([row.get::<_, i64>("family")?], read_build)?;
                insert_run(
                    target,
                    &key,
                    &record,
                    build_id(target, &family)?,
                    &row.get::<_, String>("host_version")?,
                )?;
            }
            Ok(())
        })?;
    }
    Ok(())
}
