//! The files, modules and packages that stored runs drew on, and what follows when they change.
//!
//! They can't be part of a run's key, since only the run shows what they are.
//!
//! The store notes what a Python plugin reads on import, in `problem`, in f and in `solve`. The
//! next command imports the plugin once more to compare, and names what has changed. It compares:
//!
//! - the user's own module, by the contents of the file that its name now finds;
//! - an installed package, by its version, or by whether a missing one has appeared;
//! - Python, by its minor version;
//! - a file that the plugin opened or tried to, or that a setting names as plain text, by its
//!   contents, or above 256 MiB by its size and time;
//! - a folder that the plugin listed, by the names of its files.
//!
//! Moving a project repeats no run. Files that change while the plugin is loaded, such as its logs
//! and caches, don't count. Nor do the system's, such as those under `/etc`, `/proc` and
//! `/usr/lib`.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow};
use proxhost_plugin_api::Role;
use rusqlite::{Connection, params};
use serde_json::Value as Json;
use sha2::{Digest, Sha256};

use super::encoding::settings_text;
use super::keys::build_id;
use super::{Store, StoredPlan};
use crate::plan::{Build, Plan};
use crate::plugins::{DataFiles, Entry, Input, Inspector, Journal, PluginFile, role_noun};

/// A case or an entrant, by its id.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Owner(pub Role, pub i64);

/// One plugin, and the cases or entrants that use it with their settings and files.
pub(super) struct Uses {
    build: Build,
    pub file: PluginFile,
    pub owners: Vec<(Owner, Json, DataFiles)>,
}

impl Uses {
    pub fn in_plan(plan: &Plan, stored: &StoredPlan) -> Result<Vec<Self>> {
        let cases = plan.cases.iter().map(|case| (&case.family, &case.parameters, &case.files));
        let entrants = plan.entrants.iter().flat_map(|entrant| {
            let tunings = entrant.tunings.values().map(|it| (&it.options, &it.files));
            let settings = [(&entrant.options, &entrant.files)].into_iter().chain(tunings);
            settings.map(|(options, files)| (&entrant.solver, options, files))
        });
        let mut seen = HashSet::new();
        let parts = cases.chain(entrants).zip(stored.owners());
        let mut all = BTreeMap::<&PathBuf, Self>::new();
        for ((plugin, settings, files), owner) in parts.filter(|(_, owner)| seen.insert(*owner)) {
            let unused =
                || Self { build: plugin.into(), file: plugin.file.clone(), owners: Vec::new() };
            let settings = serde_json::from_str(&settings_text(settings))?;
            let uses = all.entry(&plugin.file.path).or_insert_with(unused);
            uses.owners.push((owner, settings, files.clone()));
        }
        Ok(all.into_values().collect())
    }

    pub fn start_journal(&mut self, asked: &[Input]) -> Result<Option<Journal>> {
        Journal::attach(&mut self.file, asked).context("can't write a temporary file. Set TMPDIR")
    }

    /// Those with the entry's settings, or all if none has them. A file that one has declared is in
    /// its key already, and may move.
    pub fn concerned_by<'a>(&'a self, entry: &'a Entry) -> impl Iterator<Item = Owner> + 'a {
        let is_common = self.owners.iter().all(|(_, settings, _)| *settings != entry.settings);
        let is_concerned = move |(_, settings, files): &&(Owner, Json, DataFiles)| {
            (is_common || *settings == entry.settings) && !files.contains(entry.input.path.as_ref())
        };
        self.owners.iter().filter(is_concerned).map(|it| it.0)
    }
}

impl StoredPlan {
    /// The cases, and then each entrant with its tunings.
    pub(super) fn owners(&self) -> impl Iterator<Item = Owner> {
        let cases = self.cases.iter().map(|&id| Owner(Role::Family, id));
        cases.chain(
            self.entrants.iter().flat_map(|rows| rows.all()).map(|id| Owner(Role::Solver, id)),
        )
    }
}

impl Store {
    /// Sets aside the runs whose inputs have changed. Returns those inputs, by the plugin's name.
    pub fn retire_stale_runs(
        &self,
        plan: &Plan,
        stored: &StoredPlan,
    ) -> Result<BTreeMap<String, BTreeSet<Input>>> {
        let mut changes = BTreeMap::<_, BTreeSet<_>>::new();
        let mut inspector = Inspector::default();
        for mut uses in Uses::in_plan(plan, stored)? {
            let mut asked = BTreeSet::new();
            let mut used = Vec::new();
            for &(owner, ..) in &uses.owners {
                let (inputs, has_runs) = self.explaining(|connection| {
                    Ok((owner.inputs(connection)?, owner.has_runs(connection)?))
                })?;
                if has_runs || !inputs.is_empty() {
                    asked.extend(inputs.iter().cloned());
                    used.push((owner, inputs));
                }
            }
            if used.is_empty() {
                continue;
            }
            let Some(mut journal) = uses.start_journal(&Vec::from_iter(asked))? else { continue };
            let loaded = inspector.probe(uses.file.clone());
            loaded.map_err(|cause| anyhow!("{} did not load: {cause}", uses.build.path))?;
            let entries = journal.read()?;
            let current: BTreeSet<_> = entries.iter().map(|entry| &entry.input).collect();

            self.write(|connection| {
                for (owner, inputs) in &used {
                    let changed = inputs.iter().filter(|input| !current.contains(input));
                    if inputs.is_empty() {
                        // Runs of proxhost 1.0.0 are taken to have had what the import reads now.
                        entries.iter().try_for_each(|entry| owner.note(connection, entry))?;
                    } else if changed.clone().next().is_some() {
                        owner.retire(connection, &uses.build)?;
                        let name = uses.build.name.clone();
                        changes.entry(name).or_default().extend(changed.cloned());
                    }
                }
                Ok(())
            })?;
        }
        Ok(changes)
    }
}

impl Owner {
    pub fn inputs(self, connection: &Connection) -> Result<Vec<Input>> {
        let mut select = connection.prepare_cached(
            "SELECT kind, name, fingerprint, path FROM inputs WHERE (role, owner) = (?, ?)",
        )?;
        let inputs = select.query_map(params![role_noun(self.0), self.1], |row| {
            let (kind, name, fingerprint, path) = row.try_into()?;
            Ok(Input { kind, name, fingerprint, path })
        })?;
        Ok(inputs.collect::<Result<_, _>>()?)
    }

    pub fn add(self, connection: &Connection, input: &Input) -> Result<()> {
        let Input { kind, name, fingerprint, path } = input;
        connection
            .prepare_cached("INSERT OR IGNORE INTO inputs VALUES (?, ?, ?, ?, ?, ?)")?
            .execute(params![role_noun(self.0), self.1, kind, name, fingerprint, path])?;
        Ok(())
    }

    pub fn note(self, connection: &Connection, entry: &Entry) -> Result<()> {
        if !entry.is_withdrawn {
            return self.add(connection, &entry.input);
        }
        connection
            .prepare_cached("DELETE FROM inputs WHERE (role, owner, kind, name) = (?, ?, ?, ?)")?
            .execute(params![role_noun(self.0), self.1, entry.input.kind, entry.input.name])?;
        Ok(())
    }

    fn column(self) -> &'static str {
        if self.0 == Role::Family { "case_id" } else { "entrant" }
    }

    fn has_runs(self, connection: &Connection) -> Result<bool> {
        let query = format!("SELECT 1 FROM runs WHERE {} = ?", self.column());
        Ok(connection.prepare_cached(&query)?.exists([self.1])?)
    }

    /// Hands all that it has to a copy of itself, under a build that no file will ever match.
    fn retire(self, connection: &Connection, build: &Build) -> Result<()> {
        let (table, settings, holders): (_, _, &[_]) = match self.0 {
            Role::Family => {
                ("cases", "parameters, seed, disguise", &["runs", "faults", "instances"])
            }
            Role::Solver => ("entrants", "options, label", &["runs", "faults"]),
        };
        let next_id = format!("SELECT max(id) + 1 FROM {table}");
        let heir: i64 = connection.query_row(&next_id, [], |row| row.get(0))?;
        let former = build_id(connection, &variant(build, &heir.to_string()))?;
        let copy = format!("INSERT INTO {table} SELECT ?, ?, {settings} FROM {table} WHERE id = ?");
        connection.execute(&copy, [heir, former, self.1])?;
        let column = self.column();
        for holder in holders {
            let hand_over = format!("UPDATE {holder} SET {column} = ? WHERE {column} = ?");
            connection.execute(&hand_over, [heir, self.1])?;
        }
        connection.execute(
            "UPDATE inputs SET owner = ? WHERE (role, owner) = (?, ?)",
            params![heir, role_noun(self.0), self.1],
        )?;
        Ok(())
    }
}

/// The same file as another build, which `mark` tells apart.
pub(super) fn variant(build: &Build, mark: &str) -> Build {
    let sha256 = hex::encode(Sha256::digest(format!("{} {mark}", build.sha256)));
    Build { sha256, ..build.clone() }
}
