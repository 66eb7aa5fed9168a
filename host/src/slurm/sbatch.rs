//! The batch script, and the command that submits it.

use std::env;
use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail};

/// Options that would submit other work, or keep the job's id from us.
const RESERVED: [&str; 7] = ["--array", "-a", "--wrap", "--wait", "-W", "--quiet", "-Q"];

pub fn check_options(options: &[OsString]) -> Result<()> {
    if let Some(first) = options.first().filter(|first| !first.as_bytes().starts_with(b"-")) {
        bail!("only options of sbatch may follow `--`, and `{}` is none", first.display());
    }
    for option in options.iter().map(|option| option.to_string_lossy()) {
        let name =
            if option.starts_with("--") { option.split('=').next() } else { option.get(..2) };
        if let Some(name) = name.filter(|name| RESERVED.contains(name)) {
            bail!(
                "sbatch can't be given {name}: proxhost makes the array and waits for it. --tasks \
                 sets its size"
            );
        }
    }
    Ok(())
}

/// It opens the log itself, so that the log is there whatever `--output` says.
pub(super) fn script(order: &Path, logs: &Path) -> Result<Vec<u8>> {
    let binary = env::current_exe().context("can't find this binary")?;
    let quoted = |path: &Path| shlex::bytes::try_quote(path.as_os_str().as_bytes()).map(Vec::from);
    let parts: [&[u8]; _] = [
        b"#!/bin/sh\n#SBATCH --job-name=proxhost\n#SBATCH --open-mode=append\nexec >>",
        &quoted(logs)?,
        b"/\"${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID.log\" 2>&1\nexec ",
        &quoted(&binary)?,
        b" task ",
        &quoted(order)?,
        b" \"$SLURM_ARRAY_TASK_ID\"\n",
    ];
    Ok(parts.concat())
}

pub(super) fn command(script: &Path, logs: &Path, tasks: usize, options: &[OsString]) -> Command {
    let mut command = Command::new("sbatch");
    command.args(["--parsable", "--output"]).arg(log_pattern(logs)).args(options);
    command.arg(format!("--array=1-{tasks}")).arg(script).env_remove("SBATCH_WAIT");
    command
}

/// Sends Slurm's own words, such as why it ended a task, to the task's log.
fn log_pattern(logs: &Path) -> OsString {
    let logs = logs.as_os_str().as_bytes();
    // A backslash turns off every `%` in a pattern, and has no escape.
    if logs.contains(&b'\\') {
        return "/dev/null".into();
    }
    let escaped = logs.split(|&byte| byte == b'%').collect::<Vec<_>>().join(&b"%%"[..]);
    OsString::from_vec([&escaped[..], b"/%A_%a.log"].concat())
}
