//! `proxhost task`: one task of a Slurm array.

use std::env;
use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use anyhow::Result;

use super::args::TaskArguments;
use super::work::{cores, make_runs, run_count};
use super::{Ending, console};
use crate::slurm::{Array, Order, ProgressFile};
use crate::store::Store;
use crate::text::counted;

const REPORT_EVERY: Duration = Duration::from_secs(1);

/// A run with a fault is no fault of the task. The command that collects it reports it.
pub fn task(arguments: &TaskArguments) -> Result<Ending> {
    let order = Order::take_up(&arguments.order)?;
    let share = order.share(arguments.number)?;
    let folder = Array::task_folder(&arguments.order, arguments.number);
    let store = Store::create(&folder)?;
    let stored = store.adopt(&order.plan)?;

    // A task that Slurm has requeued goes on where it stopped.
    let mut batches =
        store.missing(&stored, share.keys().copied(), Some(&order.surroundings))?.batches;
    for batch in &mut batches {
        batch.entrants.retain(|entrant| share[&batch.instance].contains(entrant));
    }
    batches.retain(|batch| !batch.entrants.is_empty());
    let earlier = order.run_counts()[arguments.number - 1] - run_count(&batches);

    let jobs = order.jobs.or_else(allotted_cpus).unwrap_or_else(cores);
    console::note(&format!("{} to make, with --jobs {jobs}", counted(run_count(&batches), "run")));
    let progress = ProgressFile::of(&folder);
    let _ = progress.set(earlier);
    let (mut reported, mut when) = (earlier, Instant::now());
    let recorder = store.recorder(&stored, false)?;
    let show = |made| {
        let pause = if earlier + made == reported { ProgressFile::PULSE } else { REPORT_EVERY };
        if when.elapsed() >= pause {
            (reported, when) = (earlier + made, Instant::now());
            // A failure is not worth a run.
            let _ = progress.set(reported);
        }
    };
    let ending =
        make_runs(&order.plan, batches, jobs, order.limits, &order.surroundings, recorder, show)?;
    if ending != Ending::Clean {
        return Ok(ending);
    }
    // Once the task says that it has finished, others may open its store.
    drop(store);
    progress.finish()?;
    Ok(Ending::Clean)
}

/// Not every cluster confines a task to its CPUs, so counting the cores could take the whole node.
fn allotted_cpus() -> Option<usize> {
    env::var("SLURM_CPUS_ON_NODE").ok()?.parse().ok().map(NonZeroUsize::get)
}
