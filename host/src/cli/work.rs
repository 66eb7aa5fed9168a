//! The runs that a command has to make, and making them on this machine.

use std::num::NonZeroUsize;
use std::thread;

use anyhow::Result;

use super::args::RunArguments;
use super::{Ending, console};
use crate::plan::{InstanceId, Plan, Shard};
use crate::store::{Missing, Recorder, Store, StoredPlan, Surroundings};
use crate::text::counted;
use crate::workers::{Batch, Limits, run_batches};

/// How making the runs ended. Work had begun, so an error in it is no longer one of usage.
pub type Made = Result<Ending>;

/// A command's part of a plan, and the store for its runs.
pub struct Work<'a> {
    pub plan: &'a Plan,
    pub store: &'a Store,
    pub stored: &'a StoredPlan,
    pub arguments: &'a RunArguments,
}

impl Work<'_> {
    pub fn instances(&self) -> impl Iterator<Item = InstanceId> {
        self.arguments.shard.unwrap_or(Shard::WHOLE).take(self.plan.instances())
    }

    pub fn surroundings(&self) -> Surroundings {
        let RunArguments { limits, slurm, .. } = self.arguments;
        Surroundings::current(limits.limits(), slurm.enabled.then_some(&slurm.sbatch_options))
    }

    /// The runs to make. It tells the user how many they are, and why stored ones won't do.
    pub fn batches(&self, fresh: bool) -> Result<Vec<Batch>> {
        for (plugin, inputs) in self.store.retire_stale_runs(self.plan, self.stored)? {
            let Some(first) = inputs.first() else { continue };
            let more = if inputs.len() > 1 { ", among others," } else { "" };
            console::note(&format!("`{plugin}` is run again: {first}{more} has changed"));
        }
        let entrants = self.plan.entrants.len();
        let whole = |instance| Batch { instance, entrants: (0..entrants).collect() };
        let Missing { batches, faults_kept, faults_retried } = if fresh {
            Missing { batches: self.instances().map(whole).collect(), ..Missing::default() }
        } else {
            let surroundings = (!self.arguments.retry_faults).then(|| self.surroundings());
            self.store.missing(self.stored, self.instances(), surroundings.as_ref())?
        };
        let missing = run_count(&batches);
        let stored = self.instances().count() * entrants - missing;
        console::note(&format!("{} to make, {stored} in the store", counted(missing, "run")));
        if faults_retried > 0 {
            console::note(&format!("Retrying {}", counted(faults_retried, "stored fault")));
        }
        if faults_kept > 0 {
            console::note(&format!(
                "Reusing {}, since the limits and the environment are the same. --retry-faults \
                 makes such runs again",
                counted(faults_kept, "stored fault")
            ));
        }
        Ok(batches)
    }

    pub fn forget(&self) -> Result<()> {
        self.store.forget(self.stored, self.instances())
    }

    pub fn run_here(&self) -> Made {
        let RunArguments { fresh, jobs, log_progress, ref limits, .. } = *self.arguments;
        if fresh {
            self.forget()?;
        }
        let batches = self.batches(fresh)?;
        let show = console::progress(run_count(&batches), log_progress);
        let recorder = self.store.recorder(self.stored, fresh)?;
        let (jobs, surroundings) = (jobs.unwrap_or_else(cores), self.surroundings());
        make_runs(self.plan, batches, jobs, limits.limits(), &surroundings, recorder, show)
    }
}

/// Several times a second, `show` gets the number of runs made so far.
pub fn make_runs(
    plan: &Plan,
    batches: Vec<Batch>,
    jobs: usize,
    limits: Limits,
    surroundings: &Surroundings,
    mut recorder: Recorder,
    mut show: impl FnMut(usize),
) -> Made {
    let mut count = 0;
    let made = run_batches(&recorder.watch(plan)?, batches, jobs, limits, |run| {
        if let Some(run) = run {
            recorder.record(run, Some(surroundings));
            count += 1;
        }
        recorder.commit_if_due()?;
        show(count);
        Ok(())
    });
    // What came in before an error is kept too.
    let committed = recorder.commit();
    for path in recorder.changed_files() {
        console::warn(&format!(
            "{} changed during the benchmark, so its runs from then on are not stored. The same \
             command makes what is missing",
            path.display()
        ));
    }
    made.and(committed).map(|()| Ending::clean_if(recorder.changed_files().next().is_none()))
}

pub fn run_count(batches: &[Batch]) -> usize {
    batches.iter().map(|batch| batch.entrants.len()).sum()
}

pub fn cores() -> usize {
    thread::available_parallelism().map_or(1, NonZeroUsize::get)
}
