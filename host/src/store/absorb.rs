//! Takes in runs that were made elsewhere on this store's behalf.

use std::collections::HashMap;
use std::path::Path;

use anyhow::Result;

use super::Store;
use super::plans::{keyed, load_latest};
use super::reading::{each_run, read_facts, read_record};
use crate::plan::InstanceId;
use crate::workers::Finished;

impl Store {
    /// Records the runs in `folder` that are missing here, just as if they had been made here.
    /// Unlike a merge it leaves the latest plan alone, so runs of another plan never mix in.
    pub fn absorb(&self, folder: &Path, fresh: bool) -> Result<()> {
        if !Self::exists(folder) {
            return Ok(());
        }
        // As a writer, since the last one may have died before its first commit.
        let source = Self::create(folder)?;
        let Some(theirs) = source.explaining(load_latest)? else { return Ok(()) };
        let instances = source.explaining(|connection| {
            let cases: HashMap<_, _> = theirs.cases.iter().copied().zip(0..).collect();
            let mut select = connection.prepare("SELECT DISTINCT case_id, number FROM runs")?;
            let keys = select.query_map([], |row| Ok((row.get::<_, i64>(0)?, row.get(1)?)))?;
            let instance = |(case, number)| Some(InstanceId { case: *cases.get(&case)?, number });
            let instances = keys.filter_map(|key| key.map(instance).transpose());
            Ok(instances.collect::<Result<Vec<_>, _>>()?)
        })?;

        let ours = self.explaining(|connection| keyed(connection, theirs.plan.clone()))?;
        let mut recorder = self.recorder(&ours, fresh)?;
        let copied =
            self.missing(&ours, instances.into_iter())?.into_iter().try_for_each(|batch| {
                let instance = batch.instance;
                source.explaining(|connection| {
                    let facts =
                        read_facts(connection, theirs.cases[instance.case], instance.number)?;
                    each_run(connection, &theirs, instance, "*", |entrant, row| {
                        if !batch.entrants.contains(&entrant) {
                            return Ok(());
                        }
                        let record = read_record(row)?;
                        recorder.record(Finished {
                            instance,
                            entrant,
                            facts: facts.clone(),
                            record,
                        })
                    })
                })
            });
        copied.and(recorder.commit())
    }
}
