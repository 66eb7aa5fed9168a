//! `proxhost run`: plan, make the runs here or on Slurm, and publish.

use anyhow::Result;

use super::args::{RunArguments, View};
use super::report::{Printout, leave, publish};
use super::work::Work;
use super::{Ending, console, slurm, warn_of};
use crate::plan::{self, Overrides, Plan};
use crate::plugins::{Catalog, Inspector};
use crate::store::Store;
use crate::suite::Suite;
use crate::text::counted;

pub fn run(arguments: &RunArguments) -> Result<Ending> {
    if arguments.slurm.enabled {
        slurm::check(arguments)?;
    }
    let plan = make_plan(arguments)?;
    let store = Store::create(&arguments.out)?;
    let stored = store.adopt(&plan)?;
    let work = Work { plan: &plan, store: &store, stored: &stored, arguments };
    if let Some(shard) = arguments.shard {
        console::note(&format!(
            "Shard {shard} has {} of the plan's {}. `proxhost merge` joins the shards' folders",
            work.instances().count(),
            counted(plan.instances().count(), "instance")
        ));
    }
    let made = if arguments.slurm.enabled {
        slurm::run(&work)?
    } else {
        slurm::mention_array_left_in(&arguments.out);
        work.run_here()
    };

    let is_clean = made.and_then(|made| {
        let printout = Printout::Tables { details: arguments.details };
        let published = publish(&store, &stored, &View::default(), &arguments.out, printout)?;
        Ok([made, published] == [Ending::Clean; 2] && plan.left_out.is_empty())
    });
    leave(&store);
    Ok(Ending::clean_if(is_clean.inspect_err(console::error).unwrap_or(false)))
}

fn make_plan(arguments: &RunArguments) -> Result<Plan> {
    let RunArguments { solvers, options, families, parameters, .. } = arguments;
    let suite = Suite::open(arguments.suite.name.as_deref())?;
    let mut inspector = Inspector::default();
    let catalog = Catalog::discover(&arguments.plugins.folders, &mut inspector)?;
    let overrides = Overrides {
        solvers: solvers.clone(),
        options: options.clone(),
        families: families.clone(),
        ..arguments.suite.overrides()
    };
    let suite = if parameters.is_empty() {
        Ok(suite)
    } else {
        plan::improvise(families, parameters, &catalog)
    };
    let plan = suite.and_then(|suite| plan::resolve(&suite, &overrides, &catalog, &mut inspector));
    // A suite may name files of its own, and among them one that the catalog left out.
    warn_of(&catalog.warnings, plan.as_ref().map_or(&catalog.left_out, |plan| &plan.left_out));
    let plan = plan?;
    inspector.notes.iter().for_each(|note| console::note(note));
    catalog.announce(plan.entrants.iter().map(|it| &it.solver)).inspect(|it| console::warn(it));
    Ok(plan)
}
