//! Builds an instance in a child, makes each run in a child of that, and writes up how they ended.

use std::io;
use std::time::{Duration, Instant};

use proxhost_plugin_api::Role;

use super::channel::Channel;
use super::ledger::Ledger;
use super::problem::Problem;
use super::protocol::{Job, Limits, Progress, RunOrder};
use super::referee::referee_run;
use super::serve::Shelf;
use super::verdict::Verdict;
use crate::os::{Cell, Death, Isolated, isolate, limit_memory};
use crate::record::{Record, Status};
use crate::text::abridged;

/// Sends the host all of a job's [`Progress`] but the last.
pub fn run_job(job: &Job, shelf: &Shelf, channel: &mut Channel) -> io::Result<()> {
    let instance = isolate(job.limits.time, |cell: &Cell<Result<(), Verdict>>| {
        limit_memory(job.limits.memory)
            .map_err(|error| Verdict::problem_fault(&error.to_string()))?;
        let family =
            shelf.get(&job.instance.family).map_err(|cause| Verdict::problem_fault(&cause))?;
        let mut problem = Problem::build(family, &job.instance)?;
        cell.lift_time_limit();
        // The host notices missing runs, so an error here needs no report.
        let _ = make_runs(job, &mut problem, shelf, channel);
        // Leaving at once skips the plugin's destructor, which has no time limit and no use.
        cell.leave(&Ok(()))
    })?;
    let verdict = match &instance.answer {
        Ok(Ok(())) => return Ok(()),
        Err(_) if instance.time_limit_lifted => return Ok(()),
        Ok(Err(verdict)) => verdict.clone(),
        Err(death) => verdict_on_death(Role::Family, *death, &instance, job.limits),
    };
    let record = Record::empty(verdict.status, verdict.culprit, verdict.message);
    channel.send(&Progress::Unbuilt(Record { output: instance.output, ..record }))
}

fn make_runs(
    job: &Job,
    problem: &mut Problem,
    shelf: &Shelf,
    channel: &mut Channel,
) -> io::Result<()> {
    channel.send(&Progress::Built(problem.facts.clone()))?;
    let ledger = Ledger::new(problem.facts.dimension, job.instance.budget)?;
    for order in &job.runs {
        let record = match problem.unmet(order.requirements) {
            Some(reason) => Record::empty(Status::Skipped, None, reason),
            None => make_run(order, job.limits, problem, &ledger, shelf, channel)?,
        };
        channel.send(&Progress::Ran(record))?;
    }
    Ok(())
}

fn make_run(
    order: &RunOrder,
    limits: Limits,
    problem: &mut Problem,
    ledger: &Ledger,
    shelf: &Shelf,
    channel: &mut Channel,
) -> io::Result<Record> {
    problem.open(ledger);
    let forked = Instant::now();
    let run = isolate(limits.time, |cell: &Cell<(Verdict, Duration)>| {
        channel.hang_up();
        let started = Instant::now();
        let leave = |verdict| cell.leave(&(verdict, started.elapsed()));
        let verdict = match shelf.get(&order.solver) {
            Ok(solver) => referee_run(solver, order, problem, ledger, &leave),
            Err(cause) => Verdict::solver_fault(&cause),
        };
        (verdict, started.elapsed())
    })?;
    let (verdict, elapsed) = run.answer.clone().unwrap_or_else(|death| {
        let elapsed = forked.elapsed();
        (verdict_on_death(ledger.suspect(death, elapsed), death, &run, limits), elapsed)
    });
    Ok(verdict.write_up(&problem.facts, ledger, elapsed, run.output))
}

fn verdict_on_death<T>(
    culprit: Role,
    death: Death,
    ended: &Isolated<T>,
    limits: Limits,
) -> Verdict {
    let subject = if culprit == Role::Solver { "the solver" } else { "the problem" };
    let mut message = describe_death(subject, death, &ended.output);
    let status = match death {
        Death::TimedOut(_) => {
            message += ". --timeout sets this limit";
            Status::Timeout
        }
        Death::Ended(_) => Status::Crashed,
    };
    if ended.peak_memory > limits.memory / 3 || ended.output.contains("alloc") {
        message += &format!(
            ". It may have run out of memory: --memory-limit is {} MiB",
            limits.memory >> 20
        );
    }
    Verdict { status, culprit: Some(culprit), message }
}

/// What happened to `subject`, with its last words.
pub fn describe_death(subject: &str, death: Death, output: &str) -> String {
    let mut lines: Vec<&str> =
        output.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    lines.drain(..lines.len().saturating_sub(3));
    if lines.is_empty() {
        format!("{subject} {death}")
    } else {
        format!("{subject} {death}, after printing \"{}\"", abridged(&lines.join(" / "), 300))
    }
}
