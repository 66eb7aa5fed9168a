//! `proxhost verify`.

use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::path::{self, PathBuf};

use anyhow::{Context, Result, ensure};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::args::VerifyArguments;
use super::work::cores;
use super::{Ending, console, discover};
use crate::plan::{InstanceId, Revival};
use crate::plugins::Inspector;
use crate::record::{Facts, Record};
use crate::store::{SettledRun, Store};
use crate::text::{counted, printable};
use crate::workers::{Batch, Finished, run_batches};

/// A stored run, under its instance and entrant in the revived plan.
type Candidate = ((InstanceId, usize), SettledRun);

pub fn verify(arguments: &VerifyArguments) -> Result<Ending> {
    let store = Store::open(&arguments.folder)?;
    let stored = store.latest_plan()?;
    let places = [data_files(&arguments.data)?, store.data_paths()?].concat();
    let mut inspector = Inspector::default();
    let catalog = discover(&arguments.plugins, &mut inspector)?;

    let mut revival = Revival::new(&stored.plan, &catalog, &mut inspector, places);
    let runs = store.settled_runs(&stored)?;
    let total = runs.len();
    let revive = |run: SettledRun| {
        let case = revival.case(run.instance.case, &run.family);
        let entrant = revival.entrant(run.entrant, run.instance.case);
        Some(((InstanceId { case: case?, ..run.instance }, entrant?), run))
    };
    let candidates: Vec<Candidate> = runs.into_iter().filter_map(revive).collect();
    let Revival { plan, obstacles, .. } = revival;
    obstacles.iter().for_each(|obstacle| console::warn(obstacle));
    ensure!(
        total > 0,
        "{} has no run that ended in a way that repeats",
        arguments.folder.display()
    );
    ensure!(!candidates.is_empty(), "no run could be made again. Name the plugins with --plugins");

    let out_of_reach = total - candidates.len();
    let sample = draw(candidates, arguments.sample, arguments.seed);
    let (mut made, mut differences) = (0, BTreeMap::new());
    let mut show = console::progress(sample.len(), false);
    let (jobs, limits) = (arguments.jobs.unwrap_or_else(cores), arguments.limits.limits());
    run_batches(&plan, batches(&sample), jobs, limits, |again| {
        if let Some(again) = again {
            let run = &sample[&(again.instance, again.entrant)];
            let difference = compare(&again, store.run(&stored, run)?);
            differences.extend(difference.map(|it| ((run.instance, run.entrant), it)));
            made += 1;
        }
        show(made);
        Ok(())
    })?;
    drop(show);

    let mut text = String::new();
    for ((instance, entrant), difference) in &differences {
        let (solver, case) =
            (&stored.plan.entrants[*entrant].label, &stored.plan.cases[instance.case].name);
        text +=
            &printable(&format!("{solver} on {case} instance {}: {difference}", instance.number));
        text += "\n";
    }
    text += &format!("Made {made} of {} again. ", counted(total, "run"));
    text += &match differences.len() {
        0 => "All came out the same.\n".to_owned(),
        count => format!("{count} came out otherwise.\n"),
    };
    if out_of_reach > 0 {
        text += &format!(
            "{} could not be tried, for lack of a build or a file.\n",
            counted(out_of_reach, "run")
        );
    }
    console::print(&text)?;
    Ok(Ending::clean_if(differences.is_empty()))
}

/// A folder stands for the files in it.
fn data_files(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for given in paths {
        let unreadable = || format!("can't read {}", given.display());
        let path = path::absolute(given).with_context(unreadable)?;
        if path.is_file() {
            files.push(path);
        } else {
            files
                .extend(fs::read_dir(path).with_context(unreadable)?.flatten().map(|it| it.path()));
        }
    }
    Ok(files)
}

/// The solvers take turns, so that a small sample misses none of them.
fn draw(
    mut runs: Vec<Candidate>,
    size: usize,
    seed: u64,
) -> BTreeMap<(InstanceId, usize), SettledRun> {
    runs.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
    let mut turns = HashMap::<_, usize>::new();
    let with_turn =
        |it: Candidate| (*turns.entry(it.1.entrant).and_modify(|turn| *turn += 1).or_default(), it);
    let mut runs: Vec<_> = runs.into_iter().map(with_turn).collect();
    runs.sort_by_key(|(turn, _)| *turn);
    runs.into_iter().take(size).map(|(_, candidate)| candidate).collect()
}

fn batches(sample: &BTreeMap<(InstanceId, usize), SettledRun>) -> Vec<Batch> {
    let keys: Vec<_> = sample.keys().copied().collect();
    let batch = |keys: &[(InstanceId, usize)]| Batch {
        instance: keys[0].0,
        entrants: keys.iter().map(|(_, entrant)| *entrant).collect(),
    };
    keys.chunk_by(|a, b| a.0 == b.0).map(batch).collect()
}

fn compare(again: &Finished, (facts, record): (Option<Facts>, Record)) -> Option<String> {
    if again.facts.as_ref().zip(facts).is_some_and(|(new, old)| !new.is_same_instance(&old)) {
        return Some("the instance is another problem".to_owned());
    }
    let difference = again.record.difference_from(&record)?;
    let outcome = &again.record.outcome;
    Some(if outcome.status.is_fault() {
        format!("{difference} ({})", outcome.message)
    } else {
        difference
    })
}
