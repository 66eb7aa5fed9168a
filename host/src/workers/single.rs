//! One run in a worker of its own, which the host watches call by call.

use std::os::fd::AsFd;
use std::time::Duration;

use anyhow::Result;
use nix::sys::signal::Signal;
use proxhost_plugin_api::best::Incumbent;

use super::changes::Changes;
use super::journal::{Entry, Journal};
use super::protocol::{InstanceOrder, Job, Limits, Progress, RunOrder};
use super::serve::start_worker;
use crate::os::{Interrupts, WorkerHandle};
use crate::plan::{InstanceId, Plan};
use crate::record::{Call, Claims, Facts, Improvement, Record, Status};

/// The longest time between two calls of [`Watcher::refresh`].
const HEARTBEAT: Duration = Duration::from_millis(250);

pub trait Watcher {
    /// `best` is the best of the calls before this one.
    fn see(&mut self, call: &Call, best: Option<&Call>, claims: &Claims);
    /// Every call made so far has been seen.
    fn refresh(&mut self, best: Option<&Call>);
}

pub struct SingleRun {
    /// Whose run it is.
    pub entrant: usize,
    /// None if the instance could not be built.
    pub facts: Option<Facts>,
    /// It is skipped if the changes or the solver don't suit the instance.
    pub record: Record,
    /// The signal that cut it short.
    pub interrupt: Option<Signal>,
    /// Keeps a second Ctrl-C from ending the process before the result is out.
    pub held: Interrupts,
}

/// Runs the plan's second entrant, if there is one and it suits the instance, and else its first.
pub fn run_single(
    plan: &Plan,
    instance: InstanceId,
    changes: Changes,
    limits: Limits,
    watcher: &mut dyn Watcher,
) -> Result<SingleRun> {
    let mut watch = Watch::new(watcher)?;
    let journal = Some(watch.journal.path()?);
    // A run in a shared process is made again after a fault, and its calls may be dear.
    let mut order =
        InstanceOrder { changes, journal, may_share: false, ..InstanceOrder::new(plan, instance) };
    order.starts_by_parts =
        plan.entrants.iter().any(|it| it.solver.manifest.requirements.takes_parts);
    let preferred = (plan.entrants.len() > 1).then(|| RunOrder::new(plan, instance, 1));
    let job =
        Job { instance: order, runs: vec![RunOrder::new(plan, instance, 0)], preferred, limits };
    let mut worker = start_worker()?;
    let held = Interrupts::hold()?;

    let (mut entrant, mut facts, mut interrupt) = (0, None, None);
    let mut record = worker.channel.send(&job).is_err().then(Record::lost);
    while record.is_none() && interrupt.is_none() {
        let sources = [Some(watch.journal.as_fd()), worker.channel.socket()];
        interrupt = held.wait_beside(sources.into_iter().flatten(), HEARTBEAT);
        record = hear(&mut worker, &mut entrant, &mut facts);
        watch.catch_up()?;
    }
    drop(worker);
    let record = record.unwrap_or_else(|| watch.so_far());
    Ok(SingleRun { entrant, facts, record, interrupt, held })
}

/// The run's record, if the worker has sent it by now.
fn hear(
    worker: &mut WorkerHandle,
    entrant: &mut usize,
    facts: &mut Option<Facts>,
) -> Option<Record> {
    while worker.channel.has_news() {
        match worker.channel.receive() {
            Ok(Progress::Preferred) => *entrant = 1,
            Ok(Progress::Built(built)) => *facts = Some(built),
            Ok(Progress::Ran(record) | Progress::Unbuilt(record)) => return Some(record),
            _ => return Some(Record::lost()),
        }
    }
    None
}

/// What the journal has told.
struct Watch<'a> {
    journal: Journal,
    watcher: &'a mut dyn Watcher,
    claims: Claims,
    last_call: Option<usize>,
    best: Option<Call>,
    incumbent: Incumbent,
}

impl<'a> Watch<'a> {
    fn new(watcher: &'a mut dyn Watcher) -> Result<Self> {
        let (journal, claims) = (Journal::new()?, Claims::default());
        let incumbent = Incumbent::new(claims.constraints.feasibility);
        Ok(Self { journal, watcher, claims, last_call: None, best: None, incumbent })
    }

    fn catch_up(&mut self) -> Result<()> {
        for entry in self.journal.read()? {
            match entry {
                Entry::Opened(claims) if self.last_call.is_none() => {
                    self.incumbent = Incumbent::new(claims.constraints.feasibility);
                    self.claims = claims;
                }
                Entry::Called(call) if Some(call.number) > self.last_call => self.take(call),
                _repeat => {}
            }
        }
        self.watcher.refresh(self.best.as_ref());
        Ok(())
    }

    fn take(&mut self, call: Call) {
        self.watcher.see(&call, self.best.as_ref(), &self.claims);
        self.last_call = Some(call.number);
        if self.incumbent.admit(call.answer.f, call.objective, call.violation) {
            self.best = Some(call);
        }
    }

    fn so_far(self) -> Record {
        let mut record = Record::empty(Status::Stopped, None, "it was interrupted".to_owned());
        record.outcome.calls = self.last_call.unwrap_or(0);
        if let Some(Call { number, x, answer, objective, violation }) = self.best {
            record.outcome.best =
                Some(Improvement { call: number, objective, distance: None, violation });
            (record.best_point, record.best_f) = (x, Some(answer.f));
        }
        record
    }
}
