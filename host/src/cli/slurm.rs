//! `--slurm`: submits the missing runs, follows the array and collects its runs.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::ExitStatus;
use std::time::{Duration, Instant};

use anyhow::{Context, Error, Result, bail};

use super::args::RunArguments;
use super::work::{Made, Work};
use super::{Ending, console};
use crate::os::end_like;
use crate::slurm::{self, Array, Client, Interrupted, Order, Queue, Sighting, Site, Watch};
use crate::text::{abridged, counted};
use crate::workers::Batch;

/// Every look at the queue is work for a controller that a whole cluster shares.
const SHORTEST_PAUSE: Duration = Duration::from_secs(1);
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
/// Enough for a controller to restart.
const LONGEST_OUTAGE: Duration = Duration::from_secs(15 * 60);
/// For a command of Slurm's, which by default gives up on the controller after 10 s.
const PATIENCE: Duration = Duration::from_secs(120);
const PATIENCE_AFTER_INTERRUPT: Duration = Duration::from_secs(5);

const HOW_TO_RESUME: &str =
    "The runs so far are stored. The same command, without any --fresh, submits the rest";

pub fn check(arguments: &RunArguments) -> Result<()> {
    slurm::check_options(&arguments.slurm.sbatch_options)?;
    slurm::check_commands()
}

/// Fails if the runs can't be submitted. An interrupt ends the process, once all is in order.
pub fn run(work: &Work) -> Result<Made> {
    let made = take_over_and_submit(work);
    if let Err(error) | Ok(Err(error)) = &made
        && let Some(&Interrupted(signal)) = error.downcast_ref()
    {
        end_like(ExitStatus::from_raw(signal as i32))
    }
    made
}

fn take_over_and_submit(work: &Work) -> Result<Made> {
    let Work { plan, arguments, .. } = work;
    let mut fresh = arguments.fresh;
    if let Some(array) = Array::recover(&arguments.out)? {
        console::note(&format!("Taking over job {}, from an earlier command", array.job.id));
        let client = Client::new(PATIENCE)?;
        let is_assumed_ended = arguments.slurm.assume_ended == Some(array.job.id);
        let watch = Watch::taking_over(&array, &Site::ask(&client)?, is_assumed_ended);
        if array.is_fresh_start_of(plan)? {
            // That command may have died before it got this far.
            work.forget()?;
            fresh = false;
        }
        // What its tasks left undone is submitted next, so only an error ends the command.
        if let failed @ Err(_) = see_through(watch, work, client) {
            return Ok(failed);
        }
    }

    let batches = work.batches(fresh)?;
    if batches.is_empty() {
        return Ok(Ok(Ending::Clean));
    }
    let client = Client::new(PATIENCE)?;
    let array = submit(work, &batches, fresh, &client)?;
    console::note(&format!(
        "Submitted job {}, an array of {}. Ctrl-C cancels it",
        array.job.id,
        counted(array.task_count(), "task")
    ));
    // Only now, so that a job which sbatch refuses costs no runs.
    let forgotten = if fresh { work.forget() } else { Ok(()) };
    Ok(forgotten.and_then(|()| see_through(Watch::of_own(&array), work, client)))
}

/// Deals the runs out to as many tasks as the user wants and the cluster takes.
fn submit(work: &Work, batches: &[Batch], fresh: bool, client: &Client) -> Result<Array> {
    let Work { plan, arguments, .. } = work;
    let site = Site::ask(client)?;
    let mut tasks = arguments.slurm.tasks.min(batches.len());
    if let Some(largest) = site.largest_array.filter(|largest| (1..tasks).contains(largest)) {
        console::note(&format!("The cluster takes arrays of at most {}", counted(largest, "task")));
        tasks = largest;
    }
    let request = slurm::Request {
        fresh,
        throttle: arguments.slurm.throttle,
        options: &arguments.slurm.sbatch_options,
    };
    loop {
        let (limits, surroundings) = (arguments.limits.limits(), work.surroundings());
        let order = Order::new(plan, batches, tasks, arguments.jobs, limits, surroundings)?;
        match Array::submit(&arguments.out, &order, &request, &site, client) {
            Ok((array, warnings)) => {
                warnings.lines().for_each(console::note);
                return Ok(array);
            }
            Err(error) if slurm::is_over_submit_limit(&error) && tasks > 1 => {
                console::note(&format!(
                    "{tasks} tasks are over the cluster's limit on submitted jobs. Halving the array, \
                     whose size --tasks sets"
                ));
                tasks /= 2;
            }
            Err(error) if error.to_string().contains("job submit limit") && tasks > 1 => {
                bail!(
                    "{error:#}\nEach of the {tasks} tasks counts as a job, and --tasks lowers their number"
                )
            }
            Err(error) if !slurm::is_array_refused(&error) => return Err(error),
            Err(error) if tasks == 1 => {
                bail!("the cluster takes no job arrays, so split the work with --shard: {error:#}")
            }
            // Its limit is unknown without scontrol, or under --clusters.
            Err(_) => {
                console::note(&format!("The cluster takes no array of {tasks} tasks. Halving it"));
                tasks /= 2;
            }
        }
    }
}

/// Tells a command without `--slurm` of runs that it may be about to make twice.
pub fn mention_array_left_in(out: &Path) {
    if let Ok(Some(array)) = Array::left_in(out) {
        console::warn(&format!(
            "Slurm job {} may have runs for this folder. Only --slurm collects them",
            array.job.id
        ));
    }
}

/// Waits for the array's end and collects its runs. An interrupt cancels it.
fn see_through(mut watch: Watch, work: &Work, client: Client) -> Made {
    let array = watch.array;
    let queue = match follow(&mut watch, &client, LONGEST_OUTAGE) {
        Err(interrupt) if interrupt.is::<Interrupted>() => {
            match cancel(&mut watch, work, client) {
                Ok(()) => console::note(HOW_TO_RESUME),
                Err(error) => console::error(&error),
            }
            return Err(interrupt);
        }
        queue => queue?,
    };
    drop(client);

    let unfinished = array.collect(work.store)?;
    for task in &unfinished {
        let state = queue.state(task.task).map(|state| format!(" ({state})")).unwrap_or_default();
        let trace = task.log.as_deref().map_or("It left no log".to_owned(), describe_log);
        let (task, id) = (task.task, array.job.id);
        console::warn(&format!("task {task} of job {id} did not finish{state}. {trace}"));
    }
    if !unfinished.is_empty() {
        console::note(HOW_TO_RESUME);
    }
    Ok(Ending::clean_if(unfinished.is_empty()))
}

/// Stops the array and collects its runs, unless Slurm is slow or another interrupt comes.
fn cancel(watch: &mut Watch, work: &Work, mut client: Client) -> Result<()> {
    let (job, id) = (&watch.array.job, watch.array.job.id);
    let left = format!("job {id} is not cancelled, and the same command takes it over");
    if !watch.may_cancel() {
        bail!("{left}: it is not known to be yours");
    }
    console::note(&format!("Cancelling job {id}, and waiting for its tasks to stop"));
    client.patience = PATIENCE_AFTER_INTERRUPT;
    job.cancel(&client).context(left)?;
    follow(watch, &client, Duration::ZERO).with_context(|| {
        format!("job {id} is cancelled, and the same command collects its runs")
    })?;
    drop(client);
    watch.array.collect(work.store).map(drop)
}

/// Shows progress until every task has ended.
fn follow(watch: &mut Watch, client: &Client, longest_outage: Duration) -> Result<Queue> {
    let array = watch.array;
    let mut status = console::Status::new(array.run_count());
    let started = Instant::now();
    let mut outage: Option<Instant> = None;
    loop {
        match watch.look(client)? {
            Sighting::Over(queue) => return Ok(queue),
            Sighting::Live(queue) => {
                outage = None;
                status.show(array.runs_made(), &format!("tasks: {}", queue.summary()));
            }
            Sighting::OutOfSight(reason) => return Err(out_of_sight(array, &reason)),
            Sighting::Obscured(reason) => {
                if outage.map_or(Duration::ZERO, |since| since.elapsed()) >= longest_outage {
                    return Err(out_of_sight(array, &reason));
                }
                if outage.is_none() {
                    outage = Some(Instant::now());
                    let id = array.job.id;
                    status.warn(&format!(
                        "can't see job {id}: {reason}\nIts tasks may go on, and proxhost keeps asking"
                    ));
                }
            }
        }
        client.pause((started.elapsed() / 5).clamp(SHORTEST_PAUSE, LONGEST_PAUSE))?;
    }
}

fn out_of_sight(array: &Array, reason: &str) -> Error {
    let id = array.job.id;
    Error::msg(format!(
        "can't tell whether job {id} has ended: {reason}\n\
         Its files are kept, and nothing more is submitted. Run the same command where squeue shows \
         the job. If you know that it has ended, add --assume-ended {id} to collect its runs and go on"
    ))
}

fn describe_log(log: &Path) -> String {
    let bytes = fs::read(log).unwrap_or_default();
    match String::from_utf8_lossy(&bytes).lines().rfind(|line| !line.trim().is_empty()) {
        Some(last) => format!("Its log {} ends with:\n  {}", log.display(), abridged(last, 600)),
        None => format!("Its log {} is empty", log.display()),
    }
}
