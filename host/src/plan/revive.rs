//! From the record of a plan back to one that can be run, as far as its builds and data are at hand.

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;

use proxhost_plugin_api::{Role, Value, Values};

use super::{Build, Plan};
use crate::plugins::{Catalog, DataFiles, Inspector, Plugin, paths_in, role_noun};
use crate::text::same_name;

pub struct Revival<'a> {
    record: &'a Plan<Build>,
    catalog: &'a Catalog,
    inspector: &'a mut Inspector,
    /// Where data files may lie.
    places: Vec<PathBuf>,
    /// It has only what has been asked for and found.
    pub plan: Plan,
    /// By the record's case and a family's hash, and by its entrant and the case of a tuning.
    cases: HashMap<(usize, String), Option<usize>>,
    entrants: HashMap<(usize, Option<usize>), Option<usize>>,
    /// What was not found.
    pub obstacles: BTreeSet<String>,
}

impl<'a> Revival<'a> {
    pub fn new(
        record: &'a Plan<Build>,
        catalog: &'a Catalog,
        inspector: &'a mut Inspector,
        places: Vec<PathBuf>,
    ) -> Self {
        let (cases, entrants, obstacles) = Default::default();
        let plan = record.with_parts(Vec::new(), Vec::new());
        Self { record, catalog, inspector, places, plan, cases, entrants, obstacles }
    }

    /// The index in `plan` of the record's case with this build of its family.
    pub fn case(&mut self, index: usize, family: &Build) -> Option<usize> {
        let key = (index, family.sha256.clone());
        if !self.cases.contains_key(&key) {
            let case = &self.record.cases[index];
            let found = self.find(Role::Family, family, &case.parameters);
            let place = found.is_some().then_some(self.plan.cases.len());
            let revived =
                found.map(|(family, values, files)| case.with_family(family, values, files));
            self.plan.cases.extend(revived);
            self.cases.insert(key.clone(), place);
        }
        self.cases[&key]
    }

    /// The index in `plan` of the record's entrant, with its options on the record's `case`.
    pub fn entrant(&mut self, index: usize, case: usize) -> Option<usize> {
        let entrant = &self.record.entrants[index];
        let key = (index, entrant.tunings.contains_key(&case).then_some(case));
        if !self.entrants.contains_key(&key) {
            let found = self.find(Role::Solver, &entrant.solver, entrant.options_on(case));
            let place = found.is_some().then_some(self.plan.entrants.len());
            let revived =
                found.map(|(solver, values, files)| entrant.with_solver(solver, values, files));
            self.plan.entrants.extend(revived);
            self.entrants.insert(key, place);
        }
        self.entrants[&key]
    }

    fn find(
        &mut self,
        role: Role,
        build: &Build,
        values: &Values,
    ) -> Option<(Plugin, Values, DataFiles)> {
        let found = self.plugin(role, build).and_then(|plugin| {
            let mut values = self.with_paths(plugin, values)?;
            let files = self.inspector.check(plugin, &mut values);
            Ok((plugin.clone(), values, files.map_err(|it| format!("refuses its settings: {it}"))?))
        });
        let (role, Build { name, version, sha256, .. }) = (role_noun(role), build);
        let obstacle = |cause| format!("the {role} `{name}` {version} ({sha256:.12}) {cause}");
        found.map_err(|cause| self.obstacles.insert(obstacle(cause))).ok()
    }

    fn plugin(&self, role: Role, build: &Build) -> Result<&'a Plugin, String> {
        let namesakes = self.catalog.builds(role).filter(|it| same_name(it.name(), &build.name));
        namesakes.clone().find(|it| it.file.sha256 == build.sha256).ok_or_else(|| {
            let describe =
                |it: &Plugin| format!("{:.12} in {}", it.file.sha256, it.file.path.display());
            match namesakes.map(describe).collect::<Vec<_>>().join(", ") {
                none if none.is_empty() => format!("is missing. It was {}", build.path),
                others => format!("has another hash here: {others}. It was {}", build.path),
            }
        })
    }

    /// A record has each file's hash in place of its path.
    fn with_paths(&mut self, plugin: &Plugin, recorded: &Values) -> Result<Values, String> {
        let mut values = recorded.clone();
        for (name, identity) in paths_in(&plugin.manifest, recorded) {
            let has_it = |path: &&PathBuf| {
                self.inspector.data.read(path).is_ok_and(|file| file.identity() == *identity)
            };
            let path = self.places.iter().find(has_it).ok_or_else(|| {
                format!("lacks its `{name}`, the file with {identity:.19}. Name it with --data")
            })?;
            values.insert(name.clone(), Value::Text(path.to_string_lossy().into_owned()));
        }
        Ok(values)
    }
}
