//! A job array's files, from its submission until its runs are in the store.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::queue::{Job, run};
use super::{Order, ProgressFile, sbatch};
use crate::plan::Plan;
use crate::store::Store;

const TASKS: &str = "slurm-tasks";
const LOGS: &str = "slurm-logs";
const MANIFEST: &str = "array.json";
const SCRIPT: &str = "proxhost.sh";
const ANSWER: &str = "job";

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
        fresh: bool,
        options: &[OsString],
    ) -> Result<(Self, String)> {
        let manifest = Manifest { fresh, plan: digest(&order.plan)?, runs: order.run_counts() };
        let attempt = || {
            let whole_path = std::path::absolute(out)?;
            let (folder, logs) = (whole_path.join(TASKS), whole_path.join(LOGS));
            let answer = prepare(&folder, &logs, order, &manifest)
                .with_context(|| format!("can't write to {}", out.join(TASKS).display()))?;
            let mut command =
                sbatch::command(&folder.join(SCRIPT), &logs, manifest.runs.len(), options);
            // Straight to the file, so that the id is kept even if this process is killed.
            let warnings = run(command.stdout(answer))?.stderr;
            let answer = fs::read_to_string(folder.join(ANSWER))?;
            let job = Job::from_answer(&answer)
                .with_context(|| format!("sbatch named no job:\n{answer}{warnings}"))?;
            Ok((job, warnings))
        };
        let (job, warnings) = attempt().inspect_err(|_: &anyhow::Error| drop(clear(out)))?;
        Ok((Self { job, out: out.to_owned(), manifest }, warnings))
    }

    /// The array that an earlier command submitted and did not collect.
    pub fn left_in(out: &Path) -> Result<Option<Self>> {
        let folder = out.join(TASKS);
        let read = || -> Result<_> {
            let answer = match fs::read_to_string(folder.join(ANSWER)) {
                Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
                answer => answer?,
            };
            let Some(job) = Job::from_answer(&answer) else { return Ok(None) };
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

    fn folder_of(&self, task: usize) -> PathBuf {
        self.out.join(TASKS).join(task.to_string())
    }
}

/// Writes all that the tasks need, and returns the file for sbatch's answer.
fn prepare(folder: &Path, logs: &Path, order: &Order, manifest: &Manifest) -> Result<File> {
    fs::create_dir_all(folder)?;
    fs::create_dir_all(logs)?;
    let order = order.write_in(folder)?;
    for task in 1..=manifest.runs.len() {
        let folder = Array::task_folder(&order, task);
        fs::create_dir_all(&folder)?;
        // NFS remembers for a while that a file was not there.
        ProgressFile::of(&folder).set(0)?;
    }
    fs::write(folder.join(MANIFEST), serde_json::to_vec(manifest)?)?;
    fs::write(folder.join(SCRIPT), sbatch::script(&order, logs)?)?;
    Ok(File::create(folder.join(ANSWER))?)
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
