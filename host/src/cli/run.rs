//! `proxhost run`.

use std::num::NonZeroUsize;
use std::thread;

use anyhow::Result;

use super::args::RunArguments;
use super::report::publish;
use super::{Ending, console, discover, slurm};
use crate::plan::{self, InstanceId, Overrides, Plan, Shard};
use crate::store::{Recorder, Store, StoredPlan};
use crate::suite::Suite;
use crate::text::counted;
use crate::workers::{Batch, Inspector, Limits, run_batches};

pub fn run(arguments: &RunArguments) -> Result<Ending> {
    if arguments.slurm.enabled {
        slurm::check(arguments)?;
    }
    let suite = Suite::open(arguments.suite.name.as_deref())?;
    let mut inspector = Inspector::default();
    let catalog = discover(&arguments.plugins, &mut inspector)?;
    let overrides = Overrides {
        solvers: arguments.solvers.clone(),
        families: arguments.families.clone(),
        ..arguments.suite.overrides()
    };
    let plan = plan::resolve(&suite, &overrides, &catalog, &mut inspector)?;
    drop(inspector);
    let store = Store::create(&arguments.out)?;
    let stored = store.adopt(plan.to_record())?;
    let work = Work { plan: &plan, store: &store, stored: &stored, arguments };
    if let Some(shard) = arguments.shard {
        console::note(&format!(
            "Shard {shard} has {} of the plan's {}. `proxhost merge` joins the shards' folders",
            work.instances().count(),
            counted(plan.instances().count(), "instance")
        ));
    }

    let ending = if arguments.slurm.enabled {
        slurm::run(&work)?
    } else {
        slurm::mention_array_left_in(&arguments.out);
        work.conclude(work.run_here().map(|()| Ending::Clean))
    };
    Ok(Ending::clean_if(ending == Ending::Clean && catalog.rejections.is_empty()))
}

/// A command's part of a plan, and the store for its runs.
pub struct Work<'a> {
    pub plan: &'a Plan,
    pub store: &'a Store,
    stored: &'a StoredPlan,
    pub arguments: &'a RunArguments,
}

impl Work<'_> {
    fn instances(&self) -> impl Iterator<Item = InstanceId> {
        self.arguments.shard.unwrap_or(Shard::WHOLE).take(self.plan.instances())
    }

    /// The runs to make. It tells the user how many they are.
    pub fn batches(&self, fresh: bool) -> Result<Vec<Batch>> {
        let entrants = self.plan.entrants.len();
        let whole = |instance| Batch { instance, entrants: (0..entrants).collect() };
        let batches = if fresh {
            self.instances().map(whole).collect()
        } else {
            self.store.missing(self.stored, self.instances())?
        };
        let missing = run_count(&batches);
        let stored = self.instances().count() * entrants - missing;
        console::note(&format!("{} to make, {stored} in the store", counted(missing, "run")));
        Ok(batches)
    }

    pub fn forget(&self) -> Result<()> {
        self.store.forget(self.stored, self.instances())
    }

    fn run_here(&self) -> Result<()> {
        let RunArguments { fresh, jobs, ref limits, .. } = *self.arguments;
        if fresh {
            self.forget()?;
        }
        let batches = self.batches(fresh)?;
        let progress = console::progress(run_count(&batches));
        let recorder = self.store.recorder(self.stored, fresh)?;
        let show = |made| progress.set_position(made as u64);
        make_runs(self.plan, batches, jobs.unwrap_or_else(cores), limits.limits(), recorder, show)
    }

    /// Writes the reports, unless making the runs ended in an error.
    pub fn conclude(&self, made: Result<Ending>) -> Ending {
        let RunArguments { out, details, .. } = self.arguments;
        let finished = made.and_then(|made| {
            let published = publish(self.store, self.stored, self.plan.budget, out, *details)?;
            Ok(Ending::clean_if([made, published] == [Ending::Clean; 2]))
        });
        // Work has begun, so an error is no longer one of usage.
        finished.inspect_err(console::error).unwrap_or(Ending::WithFaults)
    }
}

/// Several times a second, `show` gets the number of runs made so far.
pub fn make_runs(
    plan: &Plan,
    batches: Vec<Batch>,
    jobs: usize,
    limits: Limits,
    mut recorder: Recorder,
    mut show: impl FnMut(usize),
) -> Result<()> {
    let mut count = 0;
    let made = run_batches(plan, batches, jobs, limits, |run| {
        if let Some(run) = run {
            recorder.record(run)?;
            count += 1;
        }
        recorder.commit_if_due()?;
        show(count);
        Ok(())
    });
    // What came in before an error is kept too.
    let committed = recorder.commit();
    made.and(committed)
}

pub fn run_count(batches: &[Batch]) -> usize {
    batches.iter().map(|batch| batch.entrants.len()).sum()
}

pub fn cores() -> usize {
    thread::available_parallelism().map_or(1, NonZeroUsize::get)
}
