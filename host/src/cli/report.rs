//! `proxhost report` and `proxhost merge`, and the reports that follow every run.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, ensure};

use super::args::{MergeArguments, ReportArguments};
use super::{Ending, console};
use crate::plan::{Build, Plan};
use crate::reports::{self, terminal};
use crate::store::{self, Disagreement, Merged, Store, StoredPlan};
use crate::summaries::Results;
use crate::text::counted;

pub fn report(arguments: &ReportArguments) -> Result<Ending> {
    let store = Store::open(&arguments.folder)?;
    let stored = store.latest_plan()?;
    let largest = stored.plan.largest_budget();
    let budget = arguments.budget.unwrap_or(largest);
    ensure!(budget <= largest, "--budget can be at most {largest}, which the runs had");
    let out = arguments.out.as_ref().unwrap_or(&arguments.folder);
    let _lock = store::lock_folder(out)?;
    publish(&store, &stored, budget, out, arguments.details)
}

pub fn merge(arguments: &MergeArguments) -> Result<Ending> {
    let Merged { store, stored, disagreements } = store::merge(&arguments.out, &arguments.folders)?;
    for entrant in stored
        .plan
        .entrants
        .iter()
        .filter(|entrant| entrant.label.to_lowercase() != entrant.seed_label)
    {
        console::warn(&format!(
            "`{}` is another build of `{}`, or has other options",
            entrant.label, entrant.seed_label
        ));
    }
    let budget = stored.plan.largest_budget();
    let ending = publish(&store, &stored, budget, &arguments.out, arguments.details);
    warn_of_disagreements(&stored.plan, &disagreements);
    leave(&store);
    ending
}

/// One warning for each folder and solver.
fn warn_of_disagreements(plan: &Plan<Build>, disagreements: &[Disagreement]) {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    disagreements
        .iter()
        .for_each(|it| groups.entry((&it.folder, it.entrant)).or_default().push(it));
    for ((folder, entrant), group) in groups {
        let Disagreement { instance, difference, .. } = group[0];
        console::warn(&format!(
            "runs of one key disagree: {} of `{}` in {} came out otherwise before. On {} instance {} \
             {difference}. The earlier run stays, unless only it had a fault. `proxhost verify` \
             shows which folder this machine agrees with",
            counted(group.len(), "run"),
            plan.entrants[entrant].label,
            folder.display(),
            plan.cases[instance.case].name,
            instance.number,
        ));
    }
}

/// The last step of a command that wrote to `store`.
pub fn leave(store: &Store) {
    if !store.catch_up() {
        console::warn(&format!(
            "another program has results.db in use, so the newest runs are in {}. Keep that \
             file: the next run in this folder moves them over",
            store.copy_path().display()
        ));
    }
}

/// Writes the reports of a plan as of `budget` calls, and prints its tables.
pub fn publish(
    store: &Store,
    stored: &StoredPlan,
    budget: usize,
    folder: &Path,
    details: bool,
) -> Result<Ending> {
    let archive = store.archive(stored, budget);
    let results = Results::read(&archive)?;
    let written = reports::write_all(&results, &archive, folder);
    if details {
        console::print(&terminal::details(&results))?;
    }
    console::print(&terminal::rankings(&results))?;

    let faults = terminal::faults(&results);
    if !faults.is_empty() {
        console::note(&faults);
        console::note(
            "To debug one: proxhost replay --solver NAME --case NAME --instance N, with the same --plugins and suite",
        );
    }
    if let absent @ 1.. = results.absent_runs() {
        console::note(&format!(
            "The reports lack {} of the plan, which no command has made in this folder",
            counted(absent, "run")
        ));
    }
    match &written {
        Ok(()) => console::note(&format!("Reports are in {}", folder.display())),
        Err(error) => console::error(error),
    }
    Ok(Ending::clean_if(faults.is_empty() && written.is_ok()))
}
