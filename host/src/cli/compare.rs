//! `proxhost compare`.

use anyhow::{Result, ensure};

use super::args::{CompareArguments, shell_line};
use super::{Ending, console};
use crate::plan::{Build, Plan};
use crate::reports::{listed, terminal};
use crate::store::{Archive, Store};
use crate::summaries::{Changes, Results, Scored};

/// The flags of `run` that take a value, and that `replay` needs too.
const REPLAYED: [&str; 12] = [
    "--plugins",
    "--suite",
    "--budget",
    "--seed",
    "--instances",
    "--noise",
    "--target",
    "--feasibility",
    "--penalty",
    "--score",
    "--param",
    "--option",
];

pub fn compare(arguments: &CompareArguments) -> Result<Ending> {
    let (old_store, new_store) = (Store::open(&arguments.base)?, Store::open(&arguments.new)?);
    let (old, new) = (old_store.latest_plan()?, new_store.latest_plan()?);
    let mut plan = new.plan.clone();
    let shared = plan.cases.drain(..).zip(old.plan.counterparts(&new.plan)).filter_map(
        |(mut case, old_case)| {
            case.budget = case.budget.min(old.plan.cases[old_case?].budget);
            case.measure = arguments.score.or(case.measure);
            Some(case)
        },
    );
    plan.cases = shared.collect();
    let unshared = new.plan.cases.len().max(old.plan.cases.len()) - plan.cases.len();

    let mut archive = Archive::new(plan);
    archive.join(&new_store, &new);
    archive.join(&old_store, &old);
    let results = Results::read(&archive)?;
    let changes = Changes::of(&results, new.plan.entrants.len());
    ensure!(
        !changes.cases.is_empty(),
        "nothing pairs: {}",
        why_not(&old.plan, &new.plan, &changes)
    );

    let replay = |run: Scored| replay_command(&results, run);
    console::print(&terminal::changes(&results, &changes, arguments.tolerance, replay))?;
    let paired: usize = changes.cases.iter().map(|change| change.runs.len()).sum();
    let is_own =
        |run: &Scored| changes.pairs.iter().any(|&(old, new)| [old, new].contains(&run.entrant));
    let attempts =
        results.runs().filter(|run| is_own(run) && run.instance.attempt(run.entrant).is_some());
    if unshared > 0 || attempts.count() > 2 * paired {
        console::warn("some cases or runs are in only one of the folders, and are left out");
    }
    let has_fallen = changes.falls(arguments.tolerance).next().is_some();
    Ok(Ending::clean_if(!has_fallen && changes.new_faults().next().is_none()))
}

fn why_not(old: &Plan<Build>, new: &Plan<Build>, changes: &Changes) -> String {
    let labels =
        |plan: &Plan<Build>| listed(&Vec::from_iter(plan.entrants.iter().map(|it| &it.label)));
    if changes.pairs.is_empty() {
        format!("the folders share no label. BASE has {}, and NEW has {}", labels(old), labels(new))
    } else if (old.seed, old.disguise) != (new.seed, new.disguise) {
        "the folders differ in their seed or in --disguise, and so in their instances".to_owned()
    } else {
        "no solver has run in both on the same instance, with the same noise, target and feasibility".to_owned()
    }
}

/// With the flags of the command that made the new runs.
fn replay_command(results: &Results, run: Scored) -> String {
    let made_by = results.plan.commands.first().and_then(|command| shlex::split(command));
    let mut words = vec!["replay".to_owned()];
    let mut given = made_by.unwrap_or_default().into_iter().take_while(|word| word != "--");
    while let Some(word) = given.next() {
        if REPLAYED.contains(&word.as_str()) {
            words.extend([word].into_iter().chain(given.next()));
        } else if word == "--disguise"
            || word.split_once('=').is_some_and(|it| REPLAYED.contains(&it.0))
        {
            words.push(word);
        }
    }
    let (label, id) = (&results.labels[run.entrant], run.instance.id);
    let (case, number) = (&results.plan.cases[id.case].name, id.number.to_string());
    words.extend(["--solver", label, "--case", case, "--instance", &number].map(str::to_owned));
    shell_line(words)
}
