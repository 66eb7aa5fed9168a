//! The code and data behind a plan's runs, watched while those are made.
//!
//! Once a file is written to or replaced, its runs are no longer stored, even if the edit is
//! undone. Runs are committed twice a second, so those of the half second before may be dropped
//! too.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};

use anyhow::Result;
use rusqlite::Connection;

use super::StoredPlan;
use super::inputs::{Owner, Uses};
use crate::plan::Plan;
use crate::plugins::{DataFile, Entry, Journal};

#[derive(Default)]
pub(super) struct Sources {
    plugins: Vec<Watched>,
    /// The files that were found to have changed.
    pub changed: BTreeSet<PathBuf>,
}

struct Watched {
    uses: Uses,
    journal: Option<Journal>,
    /// Those that the journal has told of. One that differs from what was imported is `None`.
    modules: HashMap<PathBuf, Option<DataFile>>,
}

impl Sources {
    /// Has the plan's plugins keep journals.
    pub fn watch(plan: &mut Plan, stored: &StoredPlan) -> Result<Self> {
        let mut plugins = Vec::new();
        for mut uses in Uses::in_plan(plan, stored)? {
            let journal = uses.start_journal(&[])?;
            for plugin in plan.plugins().filter(|it| it.file.path == uses.file.path) {
                plugin.file.journal.clone_from(&uses.file.journal);
            }
            plugins.push(Watched { uses, journal, modules: HashMap::new() });
        }
        Ok(Self { plugins, changed: BTreeSet::new() })
    }

    /// Stores what the journals have told since the last call. Returns those of `owners` whose code
    /// or data has changed, since their runs may not belong under their keys.
    pub fn review(
        &mut self,
        connection: &Connection,
        owners: &HashSet<Owner>,
    ) -> Result<HashSet<Owner>> {
        let mut spoilt = HashSet::new();
        for plugin in &mut self.plugins {
            let entries = plugin.read_journal()?;
            let changed_code = plugin.touched();
            for (owner, _, data) in plugin.uses.owners.iter().filter(|it| owners.contains(&it.0)) {
                if let Some(path) = changed_code.or_else(|| data.touched()) {
                    self.changed.insert(path.to_owned());
                    spoilt.insert(*owner);
                }
            }
            for entry in entries.iter().filter(|_| changed_code.is_none()) {
                plugin
                    .uses
                    .concerned_by(entry)
                    .try_for_each(|owner| owner.note(connection, entry))?;
            }
        }
        Ok(spoilt)
    }
}

impl Watched {
    fn read_journal(&mut self) -> Result<Vec<Entry>> {
        let entries = self.journal.as_mut().map(Journal::read).transpose()?.unwrap_or_default();
        for Entry { input, source, .. } in &entries {
            let Some(path) = source else { continue };
            let module =
                self.modules.entry(path.clone()).or_insert_with(|| DataFile::read(path).ok());
            module.take_if(|file| input.is_hashed() && file.sha256 != input.fingerprint);
        }
        Ok(entries)
    }

    fn touched(&self) -> Option<&Path> {
        let mut modules = self.modules.iter();
        let module = modules.find(|(_, file)| file.as_ref().is_none_or(DataFile::is_touched));
        self.uses.file.touched().or(module.map(|(path, _)| path.as_path()))
    }
}
