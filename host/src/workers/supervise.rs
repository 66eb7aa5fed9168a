//! Builds an instance in a child, makes its runs in children of that, and writes up how they ended.

use std::collections::VecDeque;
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

/// A child starts no further run after this long. By then its fork has been paid for many times over.
const SHARING_TIME: Duration = Duration::from_millis(20);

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
    let unmet: Vec<_> = job.runs.iter().map(|order| problem.unmet(order.requirements)).collect();
    let runnable = job.runs.iter().zip(&unmet).filter(|(_, unmet)| unmet.is_none());
    let mut runner = Runner {
        waiting: runnable.map(|(order, _)| order).collect(),
        made: VecDeque::new(),
        may_share: job.instance.stateless,
        limits: job.limits,
        problem,
        ledger,
        shelf,
    };
    for unmet in unmet {
        let record = match unmet {
            Some(reason) => Record::empty(Status::Skipped, None, reason),
            None => runner.next_record(channel)?,
        };
        channel.send(&Progress::Ran(record))?;
    }
    Ok(())
}

/// Makes an instance's runs, in order.
struct Runner<'a> {
    waiting: Vec<&'a RunOrder>,
    made: VecDeque<Record>,
    may_share: bool,
    limits: Limits,
    problem: &'a mut Problem,
    ledger: Ledger,
    shelf: &'a Shelf,
}

/// What a child leaves: the records of its earlier runs, and how the last ended and how long it took.
type Report = (Vec<Record>, Verdict, Duration);

impl Runner<'_> {
    fn next_record(&mut self, channel: &mut Channel) -> io::Result<Record> {
        loop {
            if let Some(record) = self.made.pop_front() {
                return Ok(record);
            }
            let stateless = self.waiting.iter().take_while(|order| order.stateless).count();
            let count = if self.may_share { stateless.max(1) } else { 1 };
            let records = self.run_in_one_child(count, channel)?;
            if count > 1 && records.iter().any(|record| record.outcome.status.is_fault()) {
                // Only a run that was alone can be blamed, and has the limits and output to itself.
                self.may_share = false;
            } else {
                self.waiting.drain(..records.len());
                self.made = records.into();
            }
        }
    }

    /// Makes at least one of the next `count` runs. After a death there is just one record.
    fn run_in_one_child(&mut self, count: usize, channel: &mut Channel) -> io::Result<Vec<Record>> {
        let Self { waiting, limits, problem, ledger, shelf, .. } = self;
        // Whatever is done before the fork spares the child a page fault or two.
        let runs: Vec<_> =
            waiting.iter().take(count).map(|order| (order, shelf.get(&order.solver))).collect();
        problem.open(ledger);
        let forked = Instant::now();
        let child = isolate(limits.time, |cell: &Cell<Report>| {
            channel.hang_up();
            let mut earlier = Vec::new();
            loop {
                let ((order, solver), started) = (&runs[earlier.len()], Instant::now());
                let leave = |verdict| cell.leave(&(earlier.clone(), verdict, started.elapsed()));
                let verdict = match solver {
                    Ok(solver) => referee_run(*solver, order, problem, ledger, &leave),
                    Err(cause) => Verdict::solver_fault(cause),
                };
                let elapsed = started.elapsed();
                let is_last = earlier.len() + 1 == count || forked.elapsed() > SHARING_TIME;
                if is_last || verdict.status.is_fault() {
                    return (earlier, verdict, elapsed);
                }
                earlier.push(verdict.write_up(&problem.facts, ledger, elapsed, String::new()));
                problem.open(ledger);
            }
        })?;
        let (mut records, verdict, elapsed) = match child.answer {
            Ok(report) => report,
            Err(death) => {
                let elapsed = forked.elapsed();
                let culprit = ledger.suspect(death, elapsed);
                (Vec::new(), verdict_on_death(culprit, death, &child, *limits), elapsed)
            }
        };
        records.push(verdict.write_up(&problem.facts, ledger, elapsed, child.output));
        Ok(records)
    }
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
