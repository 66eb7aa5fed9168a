//! A job array's files, from its submission until its runs are in the store.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use nix::sys::signal::raise;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::client::{Client, Interrupted};
use super::queue::Job;
use super::sbatch::{self, Request};
use super::site::{Site, Viewpoint};
use super::{Order, ProgressFile};
use crate::plan::Plan;
use crate::store::Store;

const TASKS: &str = "slurm-tasks";
const LOGS: &str = "slurm-logs";
const MANIFEST: &str = "array.json";
const SCRIPT: &str = "proxhost.sh";
const ANSWER: &str = "job";
const SEEN: &str = "seen";

pub struct Array {
    pub job: Job,
    out: PathBuf,
    manifest: Manifest,
}

/// Unlike the order, any later proxhost can read it.
#[derive(Serialize, Deserialize)]
struct Manifest {
    fresh: bool,
    /// A digest.
    plan: String,
    /// By task.
    runs: Vec<usize>,
    /// Release 1.0 didn't record it.
    origin: Option<Viewpoint>,
}

/// A task that ended before its last run.
pub struct Unfinished {
    pub task: usize,
    /// `None` if it never started.
    pub log: Option<PathBuf>,
}

impl Array {
    /// Also returns any warnings from sbatch.
    pub fn submit(
        out: &Path,
        order: &Order,
        request: &Request,
        site: &Site,
        client: &Client,
    ) -> Result<(Self, String)> {
        let manifest = Manifest {
            fresh: request.fresh,
            plan: digest(&order.plan)?,
            runs: order.run_counts(),
            origin: Some(site.viewpoint.clone()),
        };
        let whole_path = std::path::absolute(out)?;
        let (folder, logs) = (whole_path.join(TASKS), whole_path.join(LOGS));
        let answer = prepare(&folder, &logs, order, &manifest)
            .inspect_err(|_| drop(clear(out)))
            .with_context(|| format!("can't write to {}", out.join(TASKS).display()))?;
        let mut command =
            sbatch::command(&folder.join(SCRIPT), &logs, manifest.runs.len(), request);
        // Straight to the file, so that the id is kept even if this process is killed. There is
        // no limit on time, since sbatch rightly waits while the queue is full.
        let printed = client.run_into(&mut command, answer, Duration::MAX);
        // It holds the answer's file open, and NFS removes no folder with an open file in it.
        drop(command);

        // The controller may have taken a job for which sbatch failed.
        let array = Self::recover(out).map_err(|failure| match &printed {
            Ok(_) => failure,
            Err(refusal) => anyhow!("{refusal:#}\nAfter that, {failure:#}"),
        });
        match (array?, printed) {
            (Some(array), Ok(printed)) => Ok((array, printed.stderr)),
            (Some(array), Err(error)) => {
                if let Some(&Interrupted(signal)) = error.downcast_ref() {
                    // The next wait meets it, and cancels the job.
                    raise(signal)?;
                }
                Ok((array, format!("{error:#}")))
            }
            (None, Ok(it)) => Err(anyhow!("sbatch named no job:\n{}\n{}", it.stdout, it.stderr)),
            (None, Err(error)) => Err(error),
        }
    }

    /// Like [`Self::left_in`], but it withdraws an order for which no job is known. Should there
    /// be one after all, its tasks find nothing to do.
    pub fn recover(out: &Path) -> Result<Option<Self>> {
        if let array @ Some(_) = Self::left_in(out)? {
            return Ok(array);
        }
        let folder = out.join(TASKS);
        if !folder.exists() {
            return Ok(None);
        }
        for order in order_files(&folder)?.iter().filter(|path| path.extension().is_none()) {
            fs::remove_file(order).with_context(|| format!("can't remove {}", order.display()))?;
        }
        // A task that got to the order first had named its job by then.
        let array = Self::left_in(out)?;
        if array.is_none() {
            clear(out)?;
        }
        Ok(array)
    }

    /// The array that an earlier command submitted and did not collect.
    pub fn left_in(out: &Path) -> Result<Option<Self>> {
        let folder = out.join(TASKS);
        let read = || -> Result<_> {
            let answer = match fs::read(folder.join(ANSWER)) {
                Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
                answer => answer?,
            };
            let job_in = |bytes: Vec<u8>| Job::from_answer(&String::from_utf8_lossy(&bytes));
            let orders = order_files(&folder)?;
            let claims = orders.iter().filter_map(|order| fs::read(sbatch::claim_of(order)).ok());
            let Some(job) = [answer].into_iter().chain(claims).find_map(job_in) else {
                return Ok(None);
            };
            let manifest = serde_json::from_slice(&fs::read(folder.join(MANIFEST))?)?;
            Ok(Some(Self { job, out: out.to_owned(), manifest }))
        };
        read().with_context(|| {
            format!("can't read {}. Remove it to give up that array's runs", folder.display())
        })
    }

    pub fn task_folder(order: &Path, task: usize) -> PathBuf {
        order.with_file_name(task.to_string())
    }

    /// Whether it comes from this very command, so that its runs are the ones `--fresh` asks for.
    pub fn is_fresh_start_of(&self, plan: &Plan) -> Result<bool> {
        Ok(self.manifest.fresh && self.manifest.plan == digest(plan)?)
    }

    pub fn task_count(&self) -> usize {
        self.manifest.runs.len()
    }

    pub fn run_count(&self) -> usize {
        self.manifest.runs.iter().sum()
    }

    pub fn runs_made(&self) -> usize {
        let made = |(task, &runs)| ProgressFile::of(&self.folder_of(task)).runs(runs);
        (1..).zip(&self.manifest.runs).map(made).sum()
    }

    pub(super) fn origin(&self) -> Option<&Viewpoint> {
        self.manifest.origin.as_ref()
    }

    /// Without the note a later command is only more careful, so a failure does no harm.
    pub(super) fn note_seen(&self) {
        let _ = fs::write(self.out.join(TASKS).join(SEEN), "");
    }

    pub(super) fn was_seen(&self) -> bool {
        self.out.join(TASKS).join(SEEN).exists()
    }

    /// Whether every task has said that it is done with its store.
    pub(super) fn is_finished(&self) -> bool {
        self.folders().all(|folder| ProgressFile::of(&folder).is_finished())
    }

    /// Whether some task has started, and was at work a moment ago.
    pub(super) fn shows_life(&self) -> bool {
        self.folders().any(|folder| Store::exists(&folder) && ProgressFile::of(&folder).has_pulse())
    }

    /// Moves the tasks' runs into `store`, and removes their folders. Every task must have ended.
    /// After an error the folders stay, and collecting them again does no harm.
    pub fn collect(&self, store: &Store) -> Result<Vec<Unfinished>> {
        let tasks = 1..=self.task_count();
        // One damaged store doesn't hold back the others' runs.
        let absorb = |task| store.absorb(&self.folder_of(task), self.manifest.fresh);
        tasks.clone().map(absorb).fold(Ok(()), Result::and)?;

        let mut unfinished = Vec::new();
        for task in tasks {
            let log = self.out.join(LOGS).join(format!("{}_{task}.log", self.job.id));
            if ProgressFile::of(&self.folder_of(task)).is_finished() {
                let _ = fs::remove_file(log);
            } else {
                unfinished.push(Unfinished { task, log: log.exists().then_some(log) });
            }
        }
        clear(&self.out)?;
        Ok(unfinished)
    }

    fn folders(&self) -> impl Iterator<Item = PathBuf> {
        (1..=self.task_count()).map(|task| self.folder_of(task))
    }

    fn folder_of(&self, task: usize) -> PathBuf {
        self.out.join(TASKS).join(task.to_string())
    }
}

/// Writes all that the tasks need, and returns the file for sbatch's answer.
fn prepare(folder: &Path, logs: &Path, order: &Order, manifest: &Manifest) -> Result<File> {
    fs::create_dir_all(folder)?;
    fs::create_dir_all(logs)?;
    let order = order.write_in(folder)?;
    fs::write(sbatch::claim_of(&order), "")?;
    for task in 1..=manifest.runs.len() {
        let folder = Array::task_folder(&order, task);
        fs::create_dir_all(&folder)?;
        // NFS remembers for a while that a file was not there.
        ProgressFile::of(&folder).set(0)?;
    }
    fs::write(folder.join(MANIFEST), serde_json::to_vec(manifest)?)?;
    fs::write(folder.join(SCRIPT), sbatch::script(&order, logs)?)?;
    Ok(File::options().read(true).append(true).create_new(true).open(folder.join(ANSWER))?)
}

/// The order, and its claim.
fn order_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if entry.file_name().to_string_lossy().starts_with(Order::PREFIX) {
            paths.push(entry.path());
        }
    }
    Ok(paths)
}

fn digest(plan: &Plan) -> Result<String> {
    Ok(hex::encode(Sha256::digest(postcard::to_stdvec(plan)?)))
}

fn clear(out: &Path) -> Result<()> {
    let folder = out.join(TASKS);
    // The answer goes first, so that a half-removed folder is not taken for an array.
    let _ = fs::remove_file(folder.join(ANSWER));
    let _ = fs::remove_dir(out.join(LOGS));
    fs::remove_dir_all(&folder).with_context(|| format!("can't remove {}", folder.display()))
}
