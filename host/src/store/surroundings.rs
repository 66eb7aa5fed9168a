//! What may make a run fail, though it is no part of the run's key.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::{env, fs};

use anyhow::Result;
use rusqlite::{Connection, OptionalExtension, params};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::keys::RunKey;
use crate::workers::Limits;

/// Variables that tell one terminal, login or job from the next. A final `*` matches any ending.
const INCIDENTAL: &str = "_ COLORTERM COLUMNS DBUS_* DISPLAY GNOME_TERMINAL_* GPG_TTY INVOCATION_ID \
    JOURNAL_STREAM KITTY_* KONSOLE_* LINES MAKEFLAGS MAKELEVEL MFLAGS OLDPWD PS1 PWD SHLVL SLURM_* \
    SSH_* STY TERM* TMUX* VSCODE_* WINDOW* XAUTHORITY XDG_SESSION_*";

/// A hash, since an environment may hold secrets.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Surroundings(String);

impl Surroundings {
    /// Those of this command. `sbatch_options` is `None` for runs on this machine.
    pub fn current(limits: Limits, sbatch_options: Option<&[OsString]>) -> Self {
        let matters = |name: &str| {
            !INCIDENTAL.split_whitespace().any(|pattern| {
                pattern.strip_suffix('*').map_or(name == pattern, |start| name.starts_with(start))
            })
        };
        let environment: BTreeMap<_, _> =
            env::vars_os().filter(|(name, _)| matters(&name.to_string_lossy())).collect();
        let (folder, ulimits) = (env::current_dir().ok(), fs::read("/proc/self/limits").ok());
        let version = env!("CARGO_PKG_VERSION");
        let all = (limits, sbatch_options, environment, folder, ulimits, version);
        Self(hex::encode(Sha256::digest(format!("{all:?}"))))
    }

    /// Those of a stored fault. proxhost 1.0.0 kept none, so its faults are repeated once.
    pub(super) fn of_fault(connection: &Connection, key: &RunKey) -> Result<Option<Self>> {
        let mut select = connection.prepare_cached(
            "SELECT surroundings FROM faults WHERE (case_id, number, entrant, budget) = (?, ?, ?, ?)",
        )?;
        Ok(select.query_row(key.columns(), |row| row.get(0).map(Self)).optional()?)
    }

    pub(super) fn store(known: Option<&Self>, connection: &Connection, key: &RunKey) -> Result<()> {
        let hash = known.map_or("", |known| &known.0);
        connection
            .prepare_cached("REPLACE INTO faults VALUES (?, ?, ?, ?, ?)")?
            .execute(params![key.case, key.number, key.entrant, key.budget, hash])?;
        Ok(())
    }
}
