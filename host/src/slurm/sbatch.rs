//! The batch script, and the command that submits it.

use std::env;
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Error, Result, bail};

use super::client::locate;
use crate::plugins::load::{INTERPRETERS, LOAD_TIMEOUT_VARIABLE};

/// Options that would submit other work, or keep the job's id from us.
const RESERVED: [&str; 7] = ["--array", "-a", "--wrap", "--wait", "-W", "--quiet", "-Q"];

/// The variables that decide which code a plugin finds, and how long it may take to load.
const CARRIED: [&str; 4] = ["LD_LIBRARY_PATH", "PYTHONPATH", "OCTAVE_PATH", LOAD_TIMEOUT_VARIABLE];

/// How an order is to be submitted.
pub struct Request<'a> {
    pub fresh: bool,
    /// The most tasks that run at once.
    pub throttle: Option<usize>,
    pub options: &'a [OsString],
}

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
                 sets its size, and --throttle its %N"
            );
        }
    }
    Ok(())
}

/// Whether sbatch failed because the array is beyond `MaxArraySize` or `max_array_tasks`.
pub fn is_array_refused(error: &Error) -> bool {
    error.to_string().contains("Invalid job array specification")
}

/// Whether sbatch failed because of a limit on waiting jobs, against which each task counts.
pub fn is_over_submit_limit(error: &Error) -> bool {
    let words = error.to_string();
    words.contains("MaxSubmitJob") || words.contains("GrpSubmitJobs")
}

/// Where each task writes its job's id, before it reads the order.
pub(super) fn claim_of(order: &Path) -> PathBuf {
    order.with_extension("job")
}

/// It opens the log itself, so that the log is there whatever `--output` says.
pub(super) fn script(order: &Path, logs: &Path) -> Result<Vec<u8>> {
    let binary = env::current_exe().context("can't find this binary")?;
    let quoted = |path: &Path| shlex::bytes::try_quote(path.as_os_str().as_bytes()).map(Vec::from);
    let claim = quoted(&claim_of(order))?;
    let parts: [&[u8]; _] = [
        b"#!/bin/sh\n#SBATCH --job-name=proxhost\n#SBATCH --open-mode=append\nexec >>",
        &quoted(logs)?,
        b"/\"${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID.log\" 2>&1\n",
        // A task of a withdrawn order must not pass for one of the next.
        b"test -e ",
        &claim,
        b" && echo \"$SLURM_ARRAY_JOB_ID\" >>",
        &claim,
        b"\n",
        &environment()?,
        b"exec ",
        &quoted(&binary)?,
        b" task ",
        &quoted(order)?,
        b" \"$SLURM_ARRAY_TASK_ID\"\n",
    ];
    Ok(parts.concat())
}

/// Under `--export=NONE` a task would find other code than this command has checked. What the job's
/// own environment sets stays, and so does the usual interpreter on a node that lacks ours.
fn environment() -> Result<Vec<u8>> {
    let export = |name: &str, value: &OsStr| -> Result<Vec<u8>> {
        let start = format!("test -n \"${name}\" || export {name}=");
        Ok([start.as_bytes(), &shlex::bytes::try_quote(value.as_bytes())?, b"\n"].concat())
    };
    let mut lines = Vec::new();
    for name in CARRIED.into_iter().chain(INTERPRETERS.map(|program| program.variable)) {
        lines.extend(env::var_os(name).map(|value| export(name, &value)).transpose()?);
    }
    for program in INTERPRETERS {
        if let Some(path) =
            locate(program.chosen()).filter(|_| env::var_os(program.variable).is_none())
        {
            let quoted = shlex::bytes::try_quote(path.as_os_str().as_bytes())?;
            lines.push(
                [&b"test ! -x "[..], &quoted, b" || ", &export(program.variable, path.as_ref())?]
                    .concat(),
            );
        }
    }
    Ok(lines.concat())
}

pub(super) fn command(script: &Path, logs: &Path, tasks: usize, request: &Request) -> Command {
    let throttle = request.throttle.map(|most| format!("%{most}")).unwrap_or_default();
    let mut command = Command::new("sbatch");
    command.args(["--parsable", "--output"]).arg(log_pattern(logs)).args(request.options);
    command.arg(format!("--array=1-{tasks}{throttle}")).arg(script).env_remove("SBATCH_WAIT");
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
