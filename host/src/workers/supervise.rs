//! Builds an instance in a child, makes each run in a child of that, and writes up how they ended.

use std::time::{Duration, Instant};
use std::{io, slice};

use proxhost_plugin_api::Role;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::ledger::Ledger;
use super::problem::Problem;
use super::protocol::{Job, Progress, RunOrder};
use super::referee::referee_run;
use super::span::Span;
use super::verdict::Verdict;
use crate::os::{
    Cell, Channel, Death, Isolated, fork_loses_threads, isolate_with_allowance,
    release_freed_memory, was_resumed_within,
};
use crate::plugins::load::{Loaded, MAX_DIMENSION};
use crate::plugins::{Shelf, describe_death};
use crate::record::{Certified, Facts, Record, Status};

/// No further run starts in the instance's own process after this long. Beside runs so slow, a fork
/// costs nothing.
const SHARING_TIME: Duration = Duration::from_millis(100);

/// How an instance's process ends.
#[derive(Serialize, Deserialize)]
enum Ending {
    /// It has sent the records of this many runs.
    Sent(usize),
    /// It could not be forked, and made the first run itself.
    Ran(Facts, Verdict, Duration),
    Unbuilt(Verdict),
    /// It was to share its process among runs, and that went wrong. Nothing has been sent.
    Spoilt,
}

/// Sends the host all of a job's [`Progress`] but the last.
pub fn run_job(job: &Job, shelf: &mut Shelf, channel: &mut Channel) -> io::Result<()> {
    let ledger = &Ledger::new(MAX_DIMENSION, job.instance.budget)?;
    let mut may_share = job.instance.may_share && job.runs.iter().any(|run| run.may_share);
    let mut runs = job.runs.as_slice();
    while !runs.is_empty() {
        shelf.stock(&job.instance.family);
        runs.iter().chain(&job.preferred).for_each(|run| shelf.stock(&run.solver));
        let instance = attempt(job, runs, may_share, shelf, ledger, channel)?;
        let made = match instance.answer {
            Ok(Ending::Sent(count)) => count,
            Err(_) if instance.limits_lifted => return Ok(()),
            // Only a run that is alone can be blamed, and has the limits and the output to itself.
            Ok(Ending::Spoilt) => 0,
            Err(_) if may_share => 0,
            Ok(Ending::Ran(facts, verdict, elapsed)) => {
                let verdict = excuse_loss(verdict, job, &runs[0], shelf);
                let record = verdict.write_up(
                    &facts,
                    ledger,
                    Span { elapsed, suspended: instance.suspended },
                    instance.output,
                );
                channel.send(&Progress::Ran(record)).map(|()| 1)?
            }
            Err(death) if ledger.is_open() => {
                channel.send(&Progress::Ran(record_death(death, instance, ledger))).map(|()| 1)?
            }
            Ok(Ending::Unbuilt(verdict)) => {
                let verdict = excuse_loss(verdict, job, &runs[0], shelf);
                return send_unbuilt(verdict, instance.output, channel);
            }
            Err(death) => {
                let verdict = verdict_on_death(Role::Family, death, &instance.output);
                return send_unbuilt(verdict, instance.output, channel);
            }
        };
        (runs, may_share) = (&runs[made..], false);
    }
    Ok(())
}

fn send_unbuilt(verdict: Verdict, output: String, channel: &mut Channel) -> io::Result<()> {
    let record = Record::empty(verdict.status, verdict.culprit, verdict.message);
    channel.send(&Progress::Unbuilt(Record { output, ..record }))
}

/// Builds the instance in a child, which makes as many of the runs as it can.
fn attempt(
    job: &Job,
    runs: &[RunOrder],
    may_share: bool,
    shelf: &Shelf,
    ledger: &Ledger,
    channel: &mut Channel,
) -> io::Result<Isolated<Ending>> {
    ledger.clear();
    isolate_with_allowance(job.limits.time, &|| ledger.bytes_in_use(), |cell| {
        cell.limit_memory(job.limits.memory);
        let (family, problem) = match build(job, shelf, cell) {
            Ok(built) => built,
            Err(verdict) => return Ending::Unbuilt(verdict),
        };
        let preferred = job.preferred.as_ref().filter(|order| problem.unmet(order).is_none());
        if preferred.is_some() {
            let _ = channel.send(&Progress::Preferred);
        }
        let runs = preferred.map_or(runs, slice::from_ref);
        let mut runner = Runner { job, runs, shelf, problem, ledger };
        let mut records: Vec<_> = runs.iter().map(|order| runner.skip(order)).collect();
        if may_share {
            runner.run_stateless_here(&mut records, &|| cell.leave(&Ending::Spoilt));
        }
        if records.contains(&None) && (!family.can_be_forked() || fork_loses_threads()) {
            if may_share {
                cell.leave(&Ending::Spoilt);
            }
            if records[0].is_none() {
                runner.run_first_here(cell, channel);
            }
            records.truncate(records.iter().take_while(|record| record.is_some()).count());
        }
        cell.lift_limits();
        // The host notices missing runs, so an error here needs no report.
        let sent = runner.run_the_rest(records, channel).unwrap_or(runs.len());
        // Leaving at once skips the plugin's destructor, which has no time limit and no use.
        cell.leave(&Ending::Sent(sent))
    })
}

fn build<'a>(
    job: &Job,
    shelf: &'a Shelf,
    cell: &Cell<Ending>,
) -> Result<(&'a dyn Loaded, Problem), Verdict> {
    let family = shelf.get(&job.instance.family).map_err(|cause| Verdict::problem_fault(&cause))?;
    let loaded = family.prepare(&|grace| cell.restart_clock(grace));
    loaded.map_err(|cause| Verdict::problem_fault(&cause.to_string()))?;
    Ok((family, Problem::build(family, &job.instance)?))
}

/// A built instance, ready for its runs.
struct Runner<'a> {
    job: &'a Job,
    runs: &'a [RunOrder],
    shelf: &'a Shelf,
    problem: Problem,
    ledger: &'a Ledger,
}

impl Runner<'_> {
    fn skip(&self, order: &RunOrder) -> Option<Record> {
        let reason = self.problem.unmet(order)?;
        Some(Record::empty(Status::Skipped, None, reason))
    }

    /// Fills in the records of stateless solvers without forking. `give_up` should not return.
    fn run_stateless_here(&mut self, records: &mut [Option<Record>], give_up: &dyn Fn()) {
        let Self { runs, shelf, problem, ledger, .. } = self;
        let began = Instant::now();
        for (order, slot) in runs.iter().zip(records.iter_mut()) {
            if !order.may_share || slot.is_some() || began.elapsed() > SHARING_TIME {
                continue;
            }
            let Ok(solver) = shelf.get(&order.solver) else { continue };
            problem.open(ledger);
            let started = Instant::now();
            let verdict = referee_run(solver, order, problem, ledger, &|_| give_up());
            let span = Span::unbroken(started.elapsed());
            let record = verdict.write_up(&problem.facts, ledger, span, String::new());
            if record.outcome.status.is_fault() || was_resumed_within(span.elapsed) {
                give_up();
            }
            *slot = Some(record);
        }
        if records.contains(&None) {
            release_freed_memory();
        }
    }

    /// Makes one run where the instance's threads are, from the state that a fork would start in.
    fn run_first_here(&mut self, cell: &Cell<Ending>, channel: &mut Channel) -> ! {
        let (order, facts) = (&self.runs[0], self.problem.facts.clone());
        let _ = channel.send(&Progress::Built(facts.clone()));
        channel.hang_up();
        cell.restart_clock(Duration::ZERO);
        self.problem.open(self.ledger);
        let solver = self.shelf.get(&order.solver);
        let ending = |verdict, elapsed| Ending::Ran(facts.clone(), verdict, elapsed);
        cell.leave(&self.play(solver, order, cell, &ending))
    }

    /// Sends the records in order, and makes each that is missing in a process of its own. Returns
    /// how many it sent, since it stops where an interpreter must be started again.
    fn run_the_rest(
        &mut self,
        records: Vec<Option<Record>>,
        channel: &mut Channel,
    ) -> io::Result<usize> {
        channel.queue(&Progress::Built(self.problem.facts.clone()))?;
        let mut sent = 0;
        for (order, record) in self.runs.iter().zip(records) {
            let record = match record {
                Some(record) => record,
                None if sent > 0 && has_lost_plugin(self.job, order, self.shelf) => break,
                None => channel.flush().and_then(|()| self.run_alone(order, channel))?,
            };
            channel.queue(&Progress::Ran(record))?;
            sent += 1;
        }
        channel.flush().map(|()| sent)
    }

    fn run_alone(&mut self, order: &RunOrder, channel: &mut Channel) -> io::Result<Record> {
        // Whatever is done before the fork spares the child a page fault or two.
        let solver = self.shelf.get(&order.solver);
        self.problem.open(self.ledger);
        let ledger = self.ledger;
        let run =
            isolate_with_allowance(self.job.limits.time, &|| ledger.bytes_in_use(), |cell| {
                channel.hang_up();
                cell.limit_memory(self.job.limits.memory);
                self.play(solver, order, cell, &|verdict, elapsed| (verdict, elapsed))
            })?;
        Ok(match run.answer {
            Ok((verdict, elapsed)) => excuse_loss(verdict, self.job, order, self.shelf).write_up(
                &self.problem.facts,
                self.ledger,
                Span { elapsed, suspended: run.suspended },
                run.output,
            ),
            Err(death) => record_death(death, run, self.ledger),
        })
    }

    /// Makes a run that has this process to itself. `answer` puts its end in the cell's terms.
    fn play<T: Serialize + DeserializeOwned>(
        &mut self,
        solver: Result<&dyn Loaded, String>,
        order: &RunOrder,
        cell: &Cell<T>,
        answer: &dyn Fn(Verdict, Duration) -> T,
    ) -> T {
        let solver = solver.and_then(|solver| {
            let loaded = solver.prepare(&|grace| cell.restart_clock(grace));
            loaded.map(|()| solver).map_err(|cause| cause.to_string())
        });
        let started = Instant::now();
        let leave = |verdict| cell.leave(&answer(verdict, started.elapsed()));
        let verdict = match (solver, &order.clash) {
            (Ok(solver), _) => referee_run(solver, order, &mut self.problem, self.ledger, &leave),
            (Err(cause), None) => Verdict::solver_fault(&cause),
            (Err(cause), Some(clash)) => {
                self.ledger.clear();
                Verdict::new(Status::Skipped, &format!("{clash}, and can't be kept apart: {cause}"))
            }
        };
        answer(verdict, started.elapsed())
    }
}

fn has_lost_plugin(job: &Job, order: &RunOrder, shelf: &Shelf) -> bool {
    shelf.has_lost(&job.instance.family) || shelf.has_lost(&order.solver)
}

/// A failure is stored for good, which one that came of a killed interpreter doesn't deserve.
fn excuse_loss(verdict: Verdict, job: &Job, order: &RunOrder, shelf: &Shelf) -> Verdict {
    let is_excused = verdict.status == Status::Failed && has_lost_plugin(job, order, shelf);
    if is_excused { Verdict { status: Status::Crashed, ..verdict } } else { verdict }
}

fn record_death<T>(death: Death, run: Isolated<T>, ledger: &Ledger) -> Record {
    let span = Span { elapsed: run.elapsed, suspended: run.suspended };
    let verdict = verdict_on_death(ledger.suspect(death, span), death, &run.output);
    verdict.into_record(ledger, span, run.output)
}

fn verdict_on_death(culprit: Role, death: Death, output: &str) -> Verdict {
    let subject = if culprit == Role::Solver { "the solver" } else { "the problem" };
    let mut message = describe_death(subject, death, output);
    let status = match death {
        Death::TimedOut(_) => {
            message += ". --timeout sets this limit";
            Status::Timeout
        }
        Death::Ended(_) | Death::OutOfMemory(_) => Status::Crashed,
    };
    Verdict { status, culprit: Some(culprit), message, certified: Certified::default() }
}
