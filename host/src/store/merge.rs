//! Joins the latest plans of several folders, and their runs.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use proxhost_plugin_api::Role;
use rusqlite::Connection;

use super::inputs::{Owner, variant};
use super::keys::{RunKey, build_id};
use super::plans::{data_files, load_latest, note_data_file, save};
use super::reading::{each_run, family_of, read_builds, read_facts, read_record, read_run};
use super::writing::{insert_instance, insert_run};
use super::{Store, StoredPlan, Surroundings};
use crate::plan::{Build, InstanceId, Placement, Plan, Union};
use crate::plugins::Input;
use crate::record::{Facts, Status};

pub struct Merged {
    pub store: Store,
    pub stored: StoredPlan,
    pub disagreements: Vec<Disagreement>,
}

/// A run that has the key of one that came before it, and another result.
pub struct Disagreement {
    pub folder: PathBuf,
    /// These two are of the joined plan.
    pub instance: InstanceId,
    pub entrant: usize,
    pub difference: String,
}

/// What `out` holds already is part of the join. It gets all of the rest or, on any error, none.
pub fn merge(out: &Path, folders: &[PathBuf], budget: Option<usize>) -> Result<Merged> {
    let cut = |mut stored: StoredPlan, folder: &Path| {
        let (largest, folder) = (stored.plan.largest_budget(), folder.display());
        ensure!(budget <= Some(largest), "--budget can be at most {largest}, which {folder} has");
        budget.into_iter().for_each(|budget| stored.plan.cut_to(budget));
        Ok(stored)
    };
    let is_out = |folder: &Path| {
        folder.canonicalize().ok().is_some_and(|folder| out.canonicalize().ok() == Some(folder))
    };
    // A merge that is refused leaves no new folder behind, so a new store is made last.
    let existing = Store::exists(out).then(|| Store::create(out)).transpose()?;
    let mut join = Join::default();
    if let Some(store) = &existing
        && let Some(stored) = store.explaining(load_latest)?
    {
        join.add(store, &cut(stored, out)?)?;
    }
    let mut sources = Vec::new();
    for folder in folders.iter().filter(|folder| existing.is_none() || !is_out(folder)) {
        let store = Store::open(folder)?;
        let stored = cut(store.latest_plan()?, folder)?;
        let placement = join
            .add(&store, &stored)
            .with_context(|| format!("can't merge {}", folder.display()))?;
        sources.push(Source { folder, store, stored, placement });
    }
    let plan =
        join.union.finish().with_context(|| format!("{} holds no results", out.display()))?;

    let store = existing.map_or_else(|| Store::create(out), Ok)?;
    let mut disagreements = Vec::new();
    let stored = store.write(|connection| {
        let merged = save(connection, plan)?;
        for source in &sources {
            source.copy_inputs(connection, &merged)?;
            source.copy_instances(connection, &merged)?;
            disagreements.extend(source.copy_runs(connection, &merged)?);
        }
        Ok(merged)
    })?;
    Ok(Merged { store, stored, disagreements })
}

/// The plans so far, and every instance that they built.
#[derive(Default)]
struct Join {
    union: Union,
    instances: HashMap<InstanceId, Facts>,
    /// By the hash of a solver's build, and its label.
    inputs: HashMap<(String, String), Vec<Input>>,
}

impl Join {
    fn add(&mut self, store: &Store, stored: &StoredPlan) -> Result<Placement> {
        let plan = self.tell_solvers_apart(store, stored)?;
        let placement = self.union.add(&plan)?;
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

    /// A solver whose modules or data differ from those in an earlier folder is another build.
    fn tell_solvers_apart(&mut self, store: &Store, stored: &StoredPlan) -> Result<Plan<Build>> {
        let mut plan = stored.plan.clone();
        for (entrant, rows) in plan.entrants.iter_mut().zip(&stored.entrants) {
            let mut inputs = BTreeSet::new();
            for row in rows.all() {
                inputs.extend(store.explaining(|it| Owner(Role::Solver, row).inputs(it))?);
            }
            let key = (entrant.solver.sha256.clone(), entrant.seed_label.clone());
            let known = self.inputs.entry(key).or_default();
            let differences: String = inputs
                .iter()
                .filter(|input| !known.contains(input))
                .filter(|input| known.iter().any(|other| input.contradicts(other)))
                .map(|input| &*input.fingerprint)
                .collect();
            if differences.is_empty() {
                known.extend(inputs);
            } else {
                entrant.solver = variant(&entrant.solver, &differences);
            }
        }
        Ok(plan)
    }
}

fn different_instance(case: &str, number: usize) -> String {
    format!(
        "instance {number} of `{case}` is a different problem there. Run both with one build of its family"
    )
}

/// A folder, and where its plan stands in the joined one.
struct Source<'a> {
    folder: &'a Path,
    store: Store,
    stored: StoredPlan,
    placement: Placement,
}

impl Source<'_> {
    fn place(&self, instance: InstanceId) -> InstanceId {
        InstanceId { case: self.placement.cases[instance.case], ..instance }
    }

    fn copy_inputs(&self, target: &Connection, merged: &StoredPlan) -> Result<()> {
        let Self { store, stored, placement: Placement { cases, entrants }, .. } = self;
        let source = store.connection.borrow();
        let copy = |role, from, to| {
            let inputs = Owner(role, from).inputs(&source)?;
            inputs.iter().try_for_each(|input| Owner(role, to).add(target, input))
        };
        for (&row, &placed) in stored.cases.iter().zip(cases) {
            copy(Role::Family, row, merged.cases[placed])?;
        }
        for (rows, &placed) in stored.entrants.iter().zip(entrants) {
            copy(Role::Solver, rows.usual, merged.entrants[placed].usual)?;
            for (&case, &row) in &rows.tuned {
                copy(Role::Solver, row, merged.entrants[placed].on(cases[case]))?;
            }
        }
        data_files(&source)?.iter().try_for_each(|(hash, path)| note_data_file(target, hash, path))
    }

    fn copy_instances(&self, target: &Connection, merged: &StoredPlan) -> Result<()> {
        let source = self.store.connection.borrow();
        for instance in self.stored.plan.instances() {
            let facts = read_facts(&source, self.stored.cases[instance.case], instance.number)?;
            let Some(facts) = facts else { continue };
            let placed = self.place(instance);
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
        Ok(())
    }

    /// A run that is there already stays, unless it had a fault and the new one ended better.
    fn copy_runs(&self, target: &Connection, merged: &StoredPlan) -> Result<Vec<Disagreement>> {
        let source = self.store.connection.borrow();
        let builds = read_builds(&source)?;
        let merit = |status: Status| (!status.is_fault(), status.is_settled());
        let mut disagreements = Vec::new();
        for own_instance in self.stored.plan.instances() {
            each_run(&source, &self.stored, own_instance, "*", |own_entrant, row| {
                let (instance, entrant) =
                    (self.place(own_instance), self.placement.entrants[own_entrant]);
                let (key, record) = (RunKey::new(merged, instance, entrant), read_record(row)?);
                if let Some(present) = read_run(target, &key)? {
                    let (old, new) = (present.outcome.status, record.outcome.status);
                    let difference = record.difference_from(&present);
                    if let Some(difference) =
                        difference.filter(|_| old.is_settled() && new.is_settled())
                    {
                        let folder = self.folder.to_owned();
                        disagreements.push(Disagreement { folder, instance, entrant, difference });
                    }
                    if merit(old) >= merit(new) {
                        return Ok(());
                    }
                }
                let own_key = RunKey::new(&self.stored, own_instance, own_entrant);
                insert_run(
                    target,
                    &key,
                    &record,
                    build_id(target, family_of(row, &builds)?)?,
                    &row.get::<_, String>("host_version")?,
                    Surroundings::of_fault(&source, &own_key)?.as_ref(),
                )
            })?;
        }
        Ok(disagreements)
    }
}
