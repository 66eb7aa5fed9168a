//! `proxhost run`.

use std::num::NonZeroUsize;
use std::thread;

use anyhow::Result;

use super::args::RunArguments;
use super::{Ending, console, discover};
use crate::plan::{self, Overrides, Plan};
use crate::reports::{self, terminal};
use crate::suite::Suite;
use crate::summaries::Results;
use crate::workers::{Batch, Inspector, run_batches};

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
    reports::prepare_folder(&arguments.out)?;

    let results = make_runs(&plan, arguments)?;
    let faults = terminal::faults(&results);
    if arguments.details {
        console::print(&terminal::details(&results))?;
    }
    let written = reports::write_all(&results, &arguments.out);
    console::print(&terminal::rankings(&results))?;
    if !faults.is_empty() {
        console::note(&faults);
        console::note(
            "To debug one: proxhost replay --solver NAME --case NAME --instance N, with the same --plugins and suite",
        );
    }
    match &written {
        Ok(()) => console::note(&format!("Results are in {}", arguments.out.display())),
        Err(error) => console::error(error),
    }
    Ok(Ending::clean_if(catalog.rejections.is_empty() && faults.is_empty() && written.is_ok()))
}

fn make_runs(plan: &Plan, arguments: &RunArguments) -> Result<Results> {
    let cores = || thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let batches = plan
        .instances()
        .map(|instance| Batch { instance, entrants: (0..plan.entrants.len()).collect() });
    let progress = console::progress(plan.run_count());
    let mut results = Results::new(plan.clone());
    run_batches(
        plan,
        batches.collect(),
        arguments.jobs.unwrap_or_else(cores),
        arguments.limits.limits(),
        |run| {
            results.add(run.instance, run.entrant, run.facts, run.record.outcome);
            progress.inc(1);
            Ok(())
        },
    )?;
    Ok(results)
}
