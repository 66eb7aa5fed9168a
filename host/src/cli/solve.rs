//! `proxhost solve`.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::path::{self, Path, PathBuf};
use std::process::ExitStatus;

use anyhow::{Result, bail, ensure};
use indicatif::ProgressBar;

use super::args::SolveArguments;
use super::{Ending, console, discover};
use crate::center::{Meaning, VectorFile};
use crate::checks::{Audit, Proof};
use crate::os::end_like;
use crate::plan::{InstanceId, Penalty, Plan, Single};
use crate::plugins::Inspector;
use crate::record::{Call, Claims, Outcome, Status};
use crate::reports::{Answer, History};
use crate::workers::{Changes, Side, SingleRun, Stopping, Watcher, run_single};

pub fn solve(arguments: &SolveArguments) -> Result<Ending> {
    let changes = read_changes(arguments)?;
    let mut inspector = Inspector::default();
    let catalog = discover(&arguments.plugins, &mut inspector)?;
    let single = Single {
        family: &arguments.family,
        parameters: &arguments.parameters,
        solver: arguments.solver.as_deref(),
        options: &arguments.options,
        budget: arguments.budget,
        seed: arguments.seed,
        feasibility: arguments.constraints.feasibility,
        penalty: arguments.constraints.penalty,
    };
    let mut plan = single.resolve(&catalog, &mut inspector)?;
    inspector.notes.iter().for_each(|note| console::note(note));
    drop(inspector);

    let instance = InstanceId { case: 0, number: arguments.instance };
    let mut onlooker = Onlooker::new(arguments, &plan)?;
    let SingleRun { entrant, facts, record, interrupt, held } =
        run_single(&plan, instance, changes.clone(), arguments.limits.limits(), &mut onlooker)?;
    plan.entrants.swap(0, entrant);
    let Onlooker { progress, history, audit, proof } = onlooker;
    drop(progress);
    let (solver, Outcome { status, message, .. }) = (&plan.entrants[0].label, &record.outcome);
    match (status, &facts) {
        (Status::Skipped, None) => bail!("{message}"),
        (Status::Skipped, Some(facts)) => {
            let requirements = plan.entrants[0].solver.manifest.requirements;
            let would_help = arguments.constraints.penalty.is_none()
                && Penalty::where_declined(1.0, requirements)
                    .is_some_and(|it| it.weight_on(facts).is_some());
            let or = if would_help { ", or give it a --penalty" } else { "" };
            bail!("{solver} can't solve this problem: {message}. Choose another with --solver{or}")
        }
        _ => {}
    }

    facts.iter().for_each(|facts| note_readings(&changes, facts.dimension));
    let complaint = audit.complaint().filter(|_| arguments.accuracy.is_none_or(|it| it == 0.0));
    let proved = proof.conclude(&record, complaint.is_some());
    let answer = Answer::new(&plan, facts.as_ref(), &record, proved);
    let text = if arguments.json { answer.to_json()? } else { answer.to_text() };
    // Work is done, so an error is no longer one of usage.
    let is_printed = console::print(&text).inspect_err(console::error).is_ok();
    let is_recorded = history.map_or(Ok(()), History::close).inspect_err(console::error).is_ok();
    match interrupt {
        Some(_) => console::warn("interrupted, so this is only the best point so far"),
        None => explain(&record.outcome),
    }
    if let Some((facts, best)) = facts.as_ref().zip(record.outcome.best)
        && !facts.is_feasible(best)
    {
        console::warn(&format!("no point was feasible. This one misses by {:.1e}", best.violation));
    }
    if let Some(complaint) = complaint {
        let file = plan.cases[0].family.file.path.to_string_lossy();
        let file = shlex::try_quote(&file).unwrap_or_default();
        console::warn(&format!("{complaint}. `proxhost check {file}` tests the function"));
    }
    drop(held);
    if let Some(signal) = interrupt {
        end_like(ExitStatus::from_raw(signal as i32));
    }
    let is_sound = !status.is_fault() && catalog.left_out.is_empty();
    Ok(Ending::clean_if(is_printed && is_recorded && is_sound))
}

fn read_changes(arguments: &SolveArguments) -> Result<Changes> {
    let SolveArguments { center, prox_parameter, weak_convexity, lower, upper, .. } = arguments;
    let SolveArguments { gap_rtol, gap_atol, cutoff, accuracy, .. } = *arguments;
    Ok(Changes {
        stopping: Some(Stopping { gap_rtol, gap_atol, cutoff, accuracy }),
        // A family may change the working folder.
        checkpoint: arguments.checkpoint.as_ref().map(path::absolute).transpose()?.map(Into::into),
        center: center.as_ref().map(|path| VectorFile::open(path, Meaning::Center)).transpose()?,
        prox_parameter: *prox_parameter,
        weak_convexity: *weak_convexity,
        lower: lower.as_ref().map(|it| read_side("--lower", it, Meaning::Lower)).transpose()?,
        upper: upper.as_ref().map(|it| read_side("--upper", it, Meaning::Upper)).transpose()?,
    })
}

/// What reads as a number is one, even if a file has that name.
fn read_side(flag: &str, value: &Path, meaning: Meaning) -> Result<Side> {
    let text = value.to_string_lossy();
    if let Some(bound) = text.trim().parse().ok().filter(|bound: &f64| !bound.is_nan()) {
        return Ok(Side::Uniform(bound));
    }
    ensure!(
        value.try_exists().unwrap_or(true),
        "{flag} takes a number, such as -0.5 or inf, or a file, and `{text}` is neither"
    );
    VectorFile::open(value, meaning).map(Side::File)
}

/// Shows how each file was understood, unless it is a plain list.
fn note_readings(changes: &Changes, dimension: usize) {
    let files = [
        ("center is", changes.center.as_ref()),
        ("lower bounds are", changes.lower.as_ref().and_then(Side::file)),
        ("upper bounds are", changes.upper.as_ref().and_then(Side::file)),
    ];
    for (subject, file) in files {
        let reading = file.and_then(|file| file.fit(dimension).ok());
        if let Some(reading) = reading.filter(|reading| !reading.is_plain()) {
            console::note(&format!("The {subject} read as {}", reading.describe()));
        }
    }
}

/// All that is done with each call.
struct Onlooker {
    progress: ProgressBar,
    history: Option<History>,
    audit: Audit,
    proof: Proof,
}

impl Onlooker {
    fn new(arguments: &SolveArguments, plan: &Plan) -> Result<Self> {
        let solvers = plan.entrants.iter().map(|it| &it.solver);
        let plugins = solvers.chain([&plan.cases[0].family]).map(|it| &it.file.path);
        if let Some(Ok(file)) = arguments.history.as_ref().map(fs::canonicalize) {
            let vectors =
                [&arguments.center, &arguments.lower, &arguments.upper, &arguments.checkpoint];
            let mut inputs = plugins.chain(vectors.into_iter().flatten());
            let is_input = inputs.any(|input| fs::canonicalize(input).is_ok_and(|it| it == file))
                || plan.cases[0].files.contains(&file)
                || plan.entrants.iter().any(|it| it.files.contains(&file));
            ensure!(!(is_input && file.is_file()), "--history would write over {}", file.display());
        }
        let [history, checkpoint] =
            [&arguments.history, &arguments.checkpoint].map(|it| it.as_deref().and_then(place_of));
        ensure!(
            history.is_none() || history != checkpoint,
            "--history and --checkpoint name one file"
        );
        let history = arguments.history.as_deref().map(History::create).transpose()?;
        Ok(Self {
            progress: console::calls(plan.budget),
            history,
            audit: Audit::default(),
            proof: Proof::new(arguments.accuracy.unwrap_or(0.0)),
        })
    }
}

/// Where a file is, or will be.
fn place_of(file: &Path) -> Option<PathBuf> {
    let file = path::absolute(file).ok()?;
    Some(fs::canonicalize(file.parent()?).ok()?.join(file.file_name()?))
}

impl Watcher for Onlooker {
    fn see(&mut self, call: &Call, best: Option<&Call>, claims: &Claims) {
        self.progress.set_position(call.number as u64);
        self.history.iter_mut().for_each(|history| history.add(call, &claims.constraints));
        self.audit.see(call, best, claims);
        self.proof.see(call, claims);
    }

    fn refresh(&mut self, best: Option<&Call>) {
        self.history.iter_mut().for_each(History::flush);
        let news = best.map(|Call { number, objective, violation, .. }| match violation {
            0.0 => format!(", best F {objective:?} at call {number}"),
            _ => format!(", best F {objective:?} at call {number}, violation {violation:.1e}"),
        });
        self.progress.set_message(news.unwrap_or_default());
    }
}

/// Says why the point may not be the minimiser.
fn explain(Outcome { status, message, .. }: &Outcome) {
    match status {
        Status::Budget => {
            console::warn("the calls ran out before the solver was done. See --budget")
        }
        Status::Stopped => console::warn(&format!("the solver gave up: {message}")),
        _ if status.is_fault() => console::note(&format!("error: {message}")),
        _ => {}
    }
}
