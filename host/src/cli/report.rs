//! `proxhost report` and `proxhost merge`, and the reports that follow every run.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Result;

use super::args::{MergeArguments, ReportArguments, View};
use super::{Ending, console};
use crate::plan::{Build, Plan};
use crate::reports::{self, terminal};
use crate::store::{self, Disagreement, Merged, Store, StoredPlan};
use crate::text::counted;

pub fn report(arguments: &ReportArguments) -> Result<Ending> {
    let store = Store::open(&arguments.folder)?;
    let ReportArguments { view, folder, out, details, .. } = arguments;
    if arguments.plans {
        return console::print(&terminal::plans(&store.plans()?)).map(|()| Ending::Clean);
    }
    let stored = view.plan.map_or_else(|| store.latest_plan(), |number| store.plan(number))?;
    let out = out.as_ref().unwrap_or(folder);
    let _lock = store::lock_folder(out)?;
    let printout =
        if arguments.json { Printout::Json } else { Printout::Tables { details: *details } };
    publish(&store, &stored, view, out, printout)
}

pub fn merge(arguments: &MergeArguments) -> Result<Ending> {
    let Merged { store, stored, disagreements } =
        store::merge(&arguments.out, &arguments.folders, arguments.budget)?;
    for entrant in stored
        .plan
        .entrants
        .iter()
        .filter(|entrant| entrant.label.to_lowercase() != entrant.seed_label)
    {
        console::warn(&format!(
            "`{}` is another build of `{}`, or has other options, or had another budget or penalty",
            entrant.label, entrant.seed_label
        ));
    }
    let printout = Printout::Tables { details: arguments.details };
    let ending = publish(&store, &stored, &View::default(), &arguments.out, printout);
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

/// What goes to stdout.
pub enum Printout {
    Tables { details: bool },
    Json,
}

/// Writes the reports of a plan, and prints its tables.
pub fn publish(
    store: &Store,
    stored: &StoredPlan,
    view: &View,
    folder: &Path,
    printout: Printout,
) -> Result<Ending> {
    let mut archive = view.archive(store, stored)?;
    let mut results = view.results(&archive)?;
    let others: Vec<_> = archive.other_labels().into_iter().map(str::to_owned).collect();
    let runs_written = reports::write_runs(&results, folder);
    let is_json = matches!(printout, Printout::Json);
    let traces = if is_json { reports::traces(&results, &archive)? } else { Vec::new() };
    for entrant in results.unused_entrants().into_iter().rev().filter(|_| view.solvers.is_empty()) {
        results.hide(entrant);
        archive.hide(entrant);
    }
    let command = view.command();
    let written = runs_written
        .and_then(|()| reports::write_summaries(&results, &archive, command.as_deref(), folder));
    console::print(&match printout {
        Printout::Json => reports::to_json(&results, traces)?,
        Printout::Tables { details: false } => terminal::rankings(&results),
        Printout::Tables { .. } => terminal::details(&results) + &terminal::rankings(&results),
    })?;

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
    if !others.is_empty() && view.solvers.is_empty() {
        console::note(&format!(
            "The reports leave out {}, which other commands have run on these cases. `proxhost \
             report --solvers A,B` shows any that the folder has",
            reports::listed(&others)
        ));
    }
    match &written {
        Ok(()) => console::note(&format!("Reports are in {}", folder.display())),
        Err(error) => console::error(error),
    }
    Ok(Ending::clean_if(faults.is_empty() && written.is_ok()))
}
