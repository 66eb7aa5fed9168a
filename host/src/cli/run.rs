//! `proxhost run`.

use std::num::NonZeroUsize;
use std::thread;

use anyhow::Result;

use super::args::RunArguments;
use super::report::publish;
use super::{Ending, console, discover};
use crate::plan::{self, Overrides, Plan, Shard};
use crate::store::{Store, StoredPlan};
use crate::suite::Suite;
use crate::text::counted;
use crate::workers::{Inspector, run_batches};

pub fn run(arguments: &RunArguments) -> Result<Ending> {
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
    if let Some(shard) = arguments.shard {
        console::note(&format!(
            "Shard {shard} has {} of the plan's {}. `proxhost merge` joins the shards' folders",
            shard.take(plan.instances()).count(),
            counted(plan.instances().count(), "instance")
        ));
    }

    let finished = make_missing_runs(&plan, &store, &stored, arguments)
        .and_then(|()| publish(&store, &stored, plan.budget, &arguments.out, arguments.details));
    // Work has begun, so an error is no longer one of usage.
    let ending = finished.inspect_err(console::error).unwrap_or(Ending::WithFaults);
    Ok(Ending::clean_if(ending == Ending::Clean && catalog.rejections.is_empty()))
}

fn make_missing_runs(
    plan: &Plan,
    store: &Store,
    stored: &StoredPlan,
    arguments: &RunArguments,
) -> Result<()> {
    let instances = || arguments.shard.unwrap_or(Shard::WHOLE).take(plan.instances());
    if arguments.fresh {
        store.forget(stored, instances())?;
    }
    let batches = store.missing(stored, instances())?;
    let missing: usize = batches.iter().map(|batch| batch.entrants.len()).sum();
    console::note(&format!(
        "{} to make, {} in the store",
        counted(missing, "run"),
        instances().count() * plan.entrants.len() - missing
    ));

    let jobs = arguments
        .jobs
        .unwrap_or_else(|| thread::available_parallelism().map_or(1, NonZeroUsize::get));
    let progress = console::progress(missing);
    let mut recorder = store.recorder(stored, arguments.fresh)?;
    let made = run_batches(plan, batches, jobs, arguments.limits.limits(), |run| {
        if let Some(run) = run {
            recorder.record(run)?;
            progress.inc(1);
        }
        recorder.commit_if_due()
    });
    // What came in before an error is kept too.
    let committed = recorder.commit();
    made.and(committed)
}
