//! Slurm's commands, any of which can hang for as long as the controller does.

use std::error::Error;
use std::fs::File;
use std::io::{Read, Seek};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};
use std::{env, fmt};

use anyhow::{Context, Result, anyhow, ensure};
use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;

use crate::os::Interrupts;

const LOOK_EVERY: Duration = Duration::from_millis(20);

pub fn check_commands() -> Result<()> {
    for name in ["sbatch", "squeue", "scancel"] {
        ensure!(
            locate(name).is_some(),
            "--slurm needs `{name}`, which is not on the PATH. Run this on a login node of the \
             cluster, or split the work with --shard"
        );
    }
    Ok(())
}

pub(super) fn locate(name: impl AsRef<Path>) -> Option<PathBuf> {
    env::split_paths(&env::var_os("PATH")?).map(|folder| folder.join(&name)).find(|it| it.is_file())
}

/// The error of whatever a signal cut short.
#[derive(Clone, Copy, Debug)]
pub struct Interrupted(pub Signal);

impl fmt::Display for Interrupted {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "interrupted by {}", self.0)
    }
}

impl Error for Interrupted {}

/// While it lives, SIGINT and SIGTERM don't end the process, but make a wait fail as [`Interrupted`].
pub struct Client {
    interrupts: Interrupts,
    /// How long a command may take.
    pub patience: Duration,
}

/// What a command printed.
pub(super) struct Printed {
    pub stdout: String,
    pub stderr: String,
}

impl Client {
    pub fn new(patience: Duration) -> Result<Self> {
        Ok(Self { interrupts: Interrupts::hold()?, patience })
    }

    pub fn pause(&self, time: Duration) -> Result<(), Interrupted> {
        self.interrupts.wait(time).map_or(Ok(()), |signal| Err(Interrupted(signal)))
    }

    /// If `command` fails, its own words are the error.
    pub(super) fn run(&self, command: &mut Command) -> Result<Printed> {
        self.run_into(command, scratch_file()?, self.patience)
    }

    /// Output goes to files, since a pipe stays open for as long as any grandchild holds it.
    pub(super) fn run_into(
        &self,
        command: &mut Command,
        stdout: File,
        patience: Duration,
    ) -> Result<Printed> {
        // A quick command would end before the wait looked for a signal.
        self.pause(Duration::ZERO)?;
        let name = command.get_program().display().to_string();
        let stderr = scratch_file()?;
        command.stdin(Stdio::null()).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?);
        // In a group of its own, which also holds the children of a site's wrapper script.
        let mut child =
            command.process_group(0).spawn().with_context(|| format!("can't run {name}"))?;
        let status = self.wait(&mut child, patience).and_then(|status| {
            status.ok_or_else(|| anyhow!("{name} gave no answer in {} s", patience.as_secs()))
        });
        if status.is_err()
            && killpg(Pid::from_raw(child.id().cast_signed()), Signal::SIGKILL).is_ok()
        {
            let _ = child.wait();
        }
        let (status, stdout, stderr) = (status?, text_of(stdout)?, text_of(stderr)?);
        ensure!(status.success(), "{name} failed ({status}):\n{stderr}");
        Ok(Printed { stdout, stderr })
    }

    fn wait(&self, child: &mut Child, patience: Duration) -> Result<Option<ExitStatus>> {
        let started = Instant::now();
        loop {
            let status = child.try_wait()?;
            if status.is_some() || started.elapsed() > patience {
                return Ok(status);
            }
            self.pause(LOOK_EVERY)?;
        }
    }
}

fn scratch_file() -> Result<File> {
    tempfile::tempfile().with_context(|| format!("can't write in {}", env::temp_dir().display()))
}

fn text_of(mut file: File) -> Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).trim().to_owned())
}
