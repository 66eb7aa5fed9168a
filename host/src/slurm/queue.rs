//! A job in Slurm's queue, through `squeue` and `scancel`. Many clusters have no `sacct`.

use std::env;
use std::os::unix::process::CommandExt;
use std::process::Command;

use anyhow::{Context, Result, ensure};

/// In any other state a task may still write to its store, now or after it is requeued.
const FINAL_STATES: [&str; 9] = [
    "BOOT_FAIL",
    "CANCELLED",
    "COMPLETED",
    "DEADLINE",
    "FAILED",
    "NODE_FAIL",
    "OUT_OF_MEMORY",
    "PREEMPTED",
    "TIMEOUT",
];

pub fn check_commands() -> Result<()> {
    let path = env::var_os("PATH").unwrap_or_default();
    for name in ["sbatch", "squeue", "scancel"] {
        ensure!(
            env::split_paths(&path).any(|folder| folder.join(name).is_file()),
            "--slurm needs `{name}`, which is not on the PATH. Run this on a login node of the \
             cluster, or split the work with --shard"
        );
    }
    Ok(())
}

pub struct Job {
    pub id: u64,
    /// Named if the user sent the job to another cluster.
    cluster: Option<String>,
}

impl Job {
    /// Reads the answer of `sbatch --parsable`, around which a site may print lines of its own.
    pub(super) fn from_answer(answer: &str) -> Option<Self> {
        answer.lines().rev().find_map(|line| {
            let mut parts = line.trim().split(';');
            Some(Self { id: parts.next()?.parse().ok()?, cluster: parts.next().map(Into::into) })
        })
    }

    pub fn queue(&self) -> Result<Queue> {
        let jobs = format!("--jobs={}", self.id);
        let view = ["--me", "--all", "--array", "--states=all", "--noheader", "--format=%K|%T|%r"];
        match run(self.command("squeue").arg(jobs).args(view)) {
            Ok(listing) => Ok(Queue(listing.stdout.lines().filter_map(Entry::read).collect())),
            // Slurm forgets a job some minutes after its end.
            Err(error) if error.to_string().contains("Invalid job id") => Ok(Queue::default()),
            Err(error) => Err(error),
        }
    }

    pub fn cancel(&self) -> Result<()> {
        run(self.command("scancel").arg(self.id.to_string())).map(drop)
    }

    fn command(&self, name: &str) -> Command {
        let mut command = Command::new(name);
        command.args(self.cluster.iter().map(|cluster| format!("--clusters={cluster}")));
        // A user's standing filters, such as SQUEUE_PARTITION, could hide the job.
        let prefix = format!("{}_", name.to_uppercase());
        for (variable, _) in env::vars_os() {
            if variable.as_encoded_bytes().starts_with(prefix.as_bytes()) {
                command.env_remove(variable);
            }
        }
        command
    }
}

/// The tasks of a job that Slurm still knows of.
#[derive(Default)]
pub struct Queue(Vec<Entry>);

struct Entry {
    /// `None` for a range of tasks that never started.
    task: Option<usize>,
    state: String,
    reason: String,
}

impl Entry {
    fn read(line: &str) -> Option<Self> {
        let (task, rest) = line.trim().split_once('|')?;
        let (state, reason) = rest.split_once('|')?;
        Some(Self { task: task.parse().ok(), state: state.into(), reason: reason.into() })
    }
}

impl Queue {
    pub fn is_over(&self) -> bool {
        self.live().next().is_none()
    }

    pub fn state(&self, task: usize) -> Option<&str> {
        self.0.iter().find(|entry| entry.task == Some(task)).map(|entry| entry.state.as_str())
    }

    /// Such as "2 running, 5 waiting (Priority)".
    pub fn summary(&self) -> String {
        let (waiting, running): (Vec<_>, Vec<_>) =
            self.live().partition(|entry| entry.state == "PENDING");
        let reason = waiting.iter().find(|entry| entry.reason != "None");
        let reason = reason.map(|entry| format!(" ({})", entry.reason)).unwrap_or_default();
        format!("{} running, {} waiting{reason}", running.len(), waiting.len())
    }

    fn live(&self) -> impl Iterator<Item = &Entry> {
        self.0.iter().filter(|entry| !FINAL_STATES.contains(&entry.state.as_str()))
    }
}

/// What a command of Slurm's printed.
pub(super) struct Printed {
    pub stdout: String,
    pub stderr: String,
}

/// Runs `command` out of the reach of Ctrl-C. If it fails, its own words are the error.
pub(super) fn run(command: &mut Command) -> Result<Printed> {
    let name = command.get_program().display().to_string();
    let output = command.process_group(0).output().with_context(|| format!("can't run {name}"))?;
    let text = |bytes| String::from_utf8_lossy(bytes).trim().to_owned();
    let (stdout, stderr) = (text(&output.stdout), text(&output.stderr));
    ensure!(output.status.success(), "{name} failed ({}):\n{stderr}", output.status);
    Ok(Printed { stdout, stderr })
}
