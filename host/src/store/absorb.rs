//! Takes in runs that were made elsewhere on this store's behalf.

use std::collections::HashSet;
use std::path::Path;

use anyhow::Result;

use super::keys::{RunKey, keyed};
use super::plans::load_latest;
use super::reading::{each_run, read_facts, read_record};
use super::{Store, Surroundings};
use crate::plan::InstanceId;
use crate::workers::{Batch, Finished};

impl Store {
    /// Records the runs in `folder` that are missing or faulty here, as if they were made here.
    /// Unlike a merge it leaves the latest plan alone, so runs of another plan never mix in.
    pub fn absorb(&self, folder: &Path, fresh: bool) -> Result<()> {
        if !Self::exists(folder) {
            return Ok(());
        }
        // As a writer, since the last one may have died before its first commit.
        let source = Self::create(folder)?;
        let Some(theirs) = source.explaining(load_latest)? else { return Ok(()) };
        let instances = source.explaining(|connection| {
            let mut select = connection.prepare("SELECT DISTINCT case_id, number FROM runs")?;
            let made = select.query_map([], |row| row.try_into())?;
            let made: HashSet<(i64, usize)> = made.collect::<Result<_, _>>()?;
            let is_made = |it: &InstanceId| made.contains(&(theirs.cases[it.case], it.number));
            Ok(theirs.plan.instances().filter(is_made).collect::<Vec<_>>())
        })?;

        let ours = self.write(|connection| {
            let ours = keyed(connection, theirs.plan.clone())?;
            for (from, to) in theirs.owners().zip(ours.owners()) {
                let inputs = source.explaining(|source| from.inputs(source))?;
                inputs.iter().try_for_each(|input| to.add(connection, input))?;
            }
            Ok(ours)
        })?;
        let mut recorder = self.recorder(&ours, fresh)?;
        let batches = self.missing(&ours, instances.into_iter(), None)?.batches;
        let copied = batches.into_iter().try_for_each(|Batch { instance, entrants }| {
            source.explaining(|connection| {
                let facts = read_facts(connection, theirs.cases[instance.case], instance.number)?;
                each_run(connection, &theirs, instance, "*", |entrant, row| {
                    if entrants.contains(&entrant) {
                        let (facts, record) = (facts.clone(), read_record(row)?);
                        let key = RunKey::new(&theirs, instance, entrant);
                        let surroundings = Surroundings::of_fault(connection, &key)?;
                        let run = Finished { instance, entrant, facts, record };
                        recorder.record(run, surroundings.as_ref());
                    }
                    Ok(())
                })
            })?;
            recorder.commit_if_due()
        });
        copied.and(recorder.commit())
    }
}
