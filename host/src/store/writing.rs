//! Runs, into the store.

use std::collections::HashSet;
use std::mem;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::Result;
use proxhost_plugin_api::Role;
use rusqlite::{Connection, params};

use super::encoding::{trace_blob, vector_blob, violations_blob};
use super::inputs::Owner;
use super::keys::{RunKey, build_id};
use super::platform::Platform;
use super::reading::read_facts;
use super::sources::Sources;
use super::{Store, StoredPlan, Surroundings};
use crate::plan::{InstanceId, Plan};
use crate::plugins::role_noun;
use crate::record::{Facts, Record, Status};
use crate::workers::Finished;

/// A commit waits for the disk, so runs share one. This much work is the most that a kill can cost.
const COMMIT_EVERY: Duration = Duration::from_millis(500);

/// Takes a plan's runs as they come in. What is not yet committed when it is dropped is lost.
pub struct Recorder<'a> {
    store: &'a Store,
    stored: &'a StoredPlan,
    /// By case.
    families: Vec<i64>,
    /// They wait here and not in a transaction, which would keep readers out.
    uncommitted: Vec<(Finished, Option<Surroundings>)>,
    uncommitted_since: Option<Instant>,
    sources: Sources,
    /// `None` for runs that were made elsewhere.
    platform: Option<Platform>,
    /// Under `--fresh`, the instances that have been built anew.
    renewed: Option<HashSet<InstanceId>>,
}

impl Store {
    /// With `fresh`, an instance may have changed, and then displaces the old one and its runs.
    pub fn recorder<'a>(&'a self, stored: &'a StoredPlan, fresh: bool) -> Result<Recorder<'a>> {
        self.write(|connection| {
            let families = stored.plan.cases.iter().map(|case| build_id(connection, &case.family));
            let families = families.collect::<Result<_>>()?;
            Ok(Recorder {
                store: self,
                stored,
                families,
                uncommitted: Vec::new(),
                uncommitted_since: None,
                sources: Sources::default(),
                platform: None,
                renewed: fresh.then(HashSet::new),
            })
        })
    }

    /// Deletes the plan's runs on these instances.
    pub fn forget(
        &self,
        stored: &StoredPlan,
        instances: impl Iterator<Item = InstanceId>,
    ) -> Result<()> {
        self.write(|connection| {
            let mut delete = connection.prepare(
                "DELETE FROM runs WHERE (case_id, number, entrant, budget) = (?, ?, ?, ?)",
            )?;
            for instance in instances {
                for entrant in 0..stored.entrants.len() {
                    delete.execute(RunKey::new(stored, instance, entrant).columns())?;
                }
            }
            Ok(())
        })
    }
}

impl Recorder<'_> {
    /// The plan to run, so that what its plugins read is stored along with their runs. From here
    /// on, a run is dropped if its code or data has changed by the time of its commit.
    pub fn watch(&mut self, plan: &Plan) -> Result<Plan> {
        let mut watched = plan.clone();
        self.sources = Sources::watch(&mut watched, self.stored)?;
        self.platform = Some(Platform::of(plan));
        Ok(watched)
    }

    /// The files for whose change runs were dropped.
    pub fn changed_files(&self) -> impl Iterator<Item = &PathBuf> {
        self.sources.changed.iter()
    }

    pub fn record(&mut self, mut run: Finished, surroundings: Option<&Surroundings>) {
        if let Some(platform) = &self.platform {
            run.record.platform = platform.of_run(run.instance.case, run.entrant);
        }
        self.uncommitted_since.get_or_insert_with(Instant::now);
        self.uncommitted.push((run, surroundings.cloned()));
    }

    /// Call this often, also while nothing comes in.
    pub fn commit_if_due(&mut self) -> Result<()> {
        if self.uncommitted_since.is_some_and(|since| since.elapsed() >= COMMIT_EVERY) {
            self.commit()
        } else {
            Ok(())
        }
    }

    pub fn commit(&mut self) -> Result<()> {
        let Some(_) = self.uncommitted_since.take() else { return Ok(()) };
        let (store, runs) = (self.store, mem::take(&mut self.uncommitted));
        let stored = self.stored;
        let owners_of = |run: &Finished| {
            let key = RunKey::new(stored, run.instance, run.entrant);
            [Owner(Role::Family, key.case), Owner(Role::Solver, key.entrant)]
        };
        store.write(|connection| {
            let owners = runs.iter().flat_map(|(run, _)| owners_of(run)).collect();
            let spoilt = self.sources.review(connection, &owners)?;
            for (run, surroundings) in runs {
                if !owners_of(&run).iter().any(|owner| spoilt.contains(owner)) {
                    self.insert(connection, run, surroundings.as_ref())?;
                }
            }
            Ok(())
        })
    }

    fn insert(
        &mut self,
        connection: &Connection,
        run: Finished,
        surroundings: Option<&Surroundings>,
    ) -> Result<()> {
        let key = RunKey::new(self.stored, run.instance, run.entrant);
        let is_same = run
            .facts
            .map(|facts| self.note_instance(connection, run.instance, &key, &facts))
            .transpose()?;
        let record = if is_same == Some(false) { changed_instance() } else { run.record };
        let (family, version) = (self.families[run.instance.case], &self.stored.plan.host_version);
        insert_run(connection, &key, &record, family, version, surroundings)
    }

    /// Stores the instance, and says whether it is the one that the other runs on it had.
    fn note_instance(
        &mut self,
        connection: &Connection,
        instance: InstanceId,
        key: &RunKey,
        facts: &Facts,
    ) -> Result<bool> {
        let may_change = self.renewed.as_mut().is_some_and(|renewed| renewed.insert(instance));
        match read_facts(connection, key.case, key.number)? {
            Some(earlier) if earlier.is_same_instance(facts) => return Ok(true),
            Some(_) if !may_change => return Ok(false),
            Some(_) => {
                connection.execute(
                    "DELETE FROM runs WHERE case_id = ? AND number = ?",
                    params![key.case, key.number],
                )?;
            }
            None => {}
        }
        insert_instance(connection, key, facts).map(|()| true)
    }
}

fn changed_instance() -> Record {
    let message = "the problem is at fault: the same parameters and seed gave another instance than the \
                   other runs had. If it reads a file that has changed, use --fresh";
    Record::empty(Status::Failed, Some(Role::Family), message.to_owned())
}

pub(super) fn insert_instance(connection: &Connection, key: &RunKey, facts: &Facts) -> Result<()> {
    connection
        .prepare_cached(
            "REPLACE INTO instances VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        )?
        .execute(params![
            key.case,
            key.number,
            facts.dimension,
            facts.prox_parameter,
            facts.convex,
            facts.objective_start,
            facts.start_distance,
            facts.optimal_value,
            facts.optimum_precision,
            vector_blob(&facts.signature),
            facts.constraints.map(|it| it.rows),
            facts.constraints.map(|it| it.inequalities),
            facts.constraints.map(|it| it.equalities),
            facts.constraints.map(|it| it.feasibility),
            facts.constraints.map(|it| it.start_violation),
        ])?;
    Ok(())
}

pub(super) fn insert_run(
    connection: &Connection,
    key: &RunKey,
    record: &Record,
    family: i64,
    host_version: &str,
    surroundings: Option<&Surroundings>,
) -> Result<()> {
    let outcome = &record.outcome;
    if outcome.status.is_fault() {
        Surroundings::store(surroundings, connection, key)?;
    }
    let mut insert = connection.prepare_cached(
        "REPLACE INTO runs VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
    )?;
    insert.execute(params![
        key.case,
        key.number,
        key.entrant,
        key.budget,
        outcome.status.name(),
        outcome.culprit.map(role_noun),
        outcome.message,
        outcome.calls,
        outcome.best.map(|best| best.call),
        outcome.best.map(|best| best.objective),
        outcome.best.and_then(|best| best.distance),
        outcome.solver_seconds,
        outcome.oracle_seconds,
        family,
        host_version,
        record.output,
        trace_blob(&record.trace),
        vector_blob(&record.best_point),
        record.platform,
        outcome.best.map_or(0.0, |best| best.violation),
        violations_blob(&record.trace),
    ])?;
    Ok(())
}
