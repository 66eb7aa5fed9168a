//! Spreads a plan's runs over worker processes.

use std::collections::VecDeque;
use std::sync::mpsc::{RecvTimeoutError, SyncSender, sync_channel};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result};

use super::protocol::{InstanceOrder, Job, Limits, Progress, RunOrder};
use super::serve::start_worker;
use crate::os::WorkerHandle;
use crate::plan::{InstanceId, Plan};
use crate::record::{Facts, Record};

const HEARTBEAT: Duration = Duration::from_millis(100);

/// Runs to make on one instance.
#[derive(Clone, Debug)]
pub struct Batch {
    pub instance: InstanceId,
    /// Indices into the plan's entrants.
    pub entrants: VecDeque<usize>,
}

/// One run, as it comes in.
pub struct Finished {
    pub instance: InstanceId,
    pub entrant: usize,
    /// `None` if the instance could not be built.
    pub facts: Option<Facts>,
    pub record: Record,
}

/// Makes every run and hands each to `sink`, in no set order. While none comes in, `sink` gets
/// `None` several times a second. An error from it ends the work.
pub fn run_batches(
    plan: &Plan,
    batches: Vec<Batch>,
    jobs: usize,
    limits: Limits,
    mut sink: impl FnMut(Option<Finished>) -> Result<()>,
) -> Result<()> {
    let batches = split_for(jobs, batches);
    let slots = jobs.min(batches.len());
    let queue = Mutex::new(batches.into_iter());
    let next_batch = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    // Bounded, so that a slow disk holds the workers back rather than filling memory.
    let (sender, receiver) = sync_channel(256);
    thread::scope(|scope| {
        for sender in vec![sender; slots] {
            let mut slot = Slot { plan, limits, sender, worker: None };
            thread::Builder::new()
                .spawn_scoped(scope, move || {
                    while next_batch().is_some_and(|batch| slot.run(batch).is_ok()) {}
                })
                .context("can't start a thread; lower --jobs")?;
        }
        // Dropped on an error, so that the slots find nobody listening.
        let receiver = receiver;
        loop {
            match receiver.recv_timeout(HEARTBEAT) {
                Ok(finished) => sink(Some(finished?))?,
                Err(RecvTimeoutError::Timeout) => sink(None)?,
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
            }
        }
    })
}

/// With few instances, it is worth building each several times to keep every worker busy.
fn split_for(jobs: usize, batches: Vec<Batch>) -> Vec<Batch> {
    if batches.len() >= jobs {
        return batches;
    }
    let singles = |Batch { instance, entrants }| {
        entrants.into_iter().map(move |entrant| Batch { instance, entrants: [entrant].into() })
    };
    batches.into_iter().flat_map(singles).collect()
}

/// Nobody is listening any more.
struct Abandoned;

/// One of the `--jobs` places where work goes on.
struct Slot<'a> {
    plan: &'a Plan,
    limits: Limits,
    sender: SyncSender<Result<Finished>>,
    worker: Option<WorkerHandle>,
}

impl Slot<'_> {
    fn run(&mut self, mut batch: Batch) -> Result<(), Abandoned> {
        while !batch.entrants.is_empty() {
            let mut worker = match self.worker.take().map_or_else(start_worker, Ok) {
                Ok(worker) => worker,
                Err(error) => {
                    let _ = self.sender.send(Err(error));
                    return Err(Abandoned);
                }
            };
            let mut facts = None;
            let mut progress = worker.ask(&self.job(&batch));
            loop {
                match progress {
                    Ok(Progress::Built(built)) => facts = Some(built),
                    Ok(Progress::Ran(record)) => self.finish_next(&mut batch, &facts, record)?,
                    Ok(Progress::Unbuilt(record)) => {
                        while !batch.entrants.is_empty() {
                            self.finish_next(&mut batch, &None, record.clone())?;
                        }
                    }
                    Ok(Progress::Over) if batch.entrants.is_empty() => {
                        self.worker = Some(worker);
                        break;
                    }
                    // The run in hand takes the loss, and a new worker makes the rest.
                    Ok(Progress::Over | Progress::Preferred) | Err(_) => {
                        self.finish_next(&mut batch, &facts, Record::lost())?;
                        break;
                    }
                }
                progress = worker.channel.receive();
            }
        }
        Ok(())
    }

    fn finish_next(
        &self,
        batch: &mut Batch,
        facts: &Option<Facts>,
        record: Record,
    ) -> Result<(), Abandoned> {
        let Some(entrant) = batch.entrants.pop_front() else { return Ok(()) };
        let finished = Finished { instance: batch.instance, entrant, facts: facts.clone(), record };
        self.sender.send(Ok(finished)).map_err(|_| Abandoned)
    }

    fn job(&self, batch: &Batch) -> Job {
        let runs =
            batch.entrants.iter().map(|&entrant| RunOrder::new(self.plan, batch.instance, entrant));
        Job {
            instance: InstanceOrder::new(self.plan, batch.instance),
            runs: runs.collect(),
            preferred: None,
            limits: self.limits,
        }
    }
}
