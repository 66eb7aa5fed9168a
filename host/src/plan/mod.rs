//! Exactly what is to be run: a suite, matched to plugins and checked.

mod cases;
mod entrants;
mod improvise;
mod names;
mod overrides;
mod penalty;
mod record;
mod resolve;
mod revive;
mod seeds;
mod shard;
mod single;
mod union;
mod variants;

use std::collections::BTreeMap;

pub use improvise::improvise;
pub use overrides::Overrides;
pub use penalty::{Penalty, Scope};
use proxhost_plugin_api::Values;
pub use resolve::resolve;
pub use revive::Revival;
use seeds::Seeds;
use serde::{Deserialize, Serialize};
pub use shard::Shard;
pub use single::{Single, default_solvers};
pub use union::{Placement, Union};
use variants::Variant;

use crate::plugins::{DataFiles, LeftOut, Plugin, settings};
use crate::suite::{Measure, Terms};

/// A `Plan<Plugin>` can be run. A `Plan<Build>` is the record of one, and needs no plugins.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Plan<P = Plugin> {
    /// The suite's name or path.
    pub suite: String,
    pub suite_text: String,
    /// The command line, or after a merge several.
    pub commands: Vec<String>,
    pub host_version: String,
    /// For a case that has none of its own.
    pub budget: usize,
    pub seed: u64,
    pub disguise: bool,
    pub cases: Vec<Case<P>>,
    pub entrants: Vec<Entrant<P>>,
    pub left_out: Vec<LeftOut>,
}

/// A family with its parameters fixed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Case<P = Plugin> {
    pub name: String,
    pub family: P,
    /// Defaults included. A file stands as its path, but in a record as its hash.
    pub parameters: Values,
    /// None in a record.
    pub files: DataFiles,
    pub instances: usize,
    pub budget: usize,
    /// What the suite wants it scored by.
    pub measure: Option<Measure>,
    pub terms: Terms,
}

impl<P> Case<P> {
    fn with_family<Q>(&self, family: Q, parameters: Values, files: DataFiles) -> Case<Q> {
        let Self { instances, budget, measure, terms, .. } = *self;
        Case {
            name: self.name.clone(),
            family,
            parameters,
            files,
            instances,
            budget,
            measure,
            terms,
        }
    }
}

/// A solver with its options fixed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entrant<P = Plugin> {
    pub label: String,
    /// The label as it enters the solver's seed. A merge may change the one shown.
    pub seed_label: String,
    pub solver: P,
    /// These two are as in a [`Case`].
    pub options: Values,
    pub files: DataFiles,
    /// Whether `options` differ from the defaults. Stores before format 3 don't say.
    pub has_changed_options: bool,
    pub penalty: Option<Penalty>,
    /// Whether nobody named it, and it needs a structure that most problems lack. Where it meets
    /// none, reports leave it out.
    pub is_optional: bool,
    /// By case, where other options hold.
    pub tunings: BTreeMap<usize, Tuning>,
    /// By case, where its runs had a greater budget than the case now has. Only a record has any.
    pub budgets: BTreeMap<usize, usize>,
}

/// What `options_for` makes of an entrant's options on one case.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Tuning {
    /// The name of the family or the case for which the suite gives them.
    pub scope: String,
    pub options: Values,
    pub files: DataFiles,
}

impl Entrant {
    /// The folder that an inbox adds to a label is no part of the seed, so an entry runs as it does alone.
    fn new(
        alias: Option<&str>,
        solver: &Plugin,
        variant: Variant,
        penalty: Option<Penalty>,
    ) -> Self {
        Self {
            label: variant.name_from(alias.unwrap_or(&solver.label)),
            seed_label: variant.identity_from(alias.unwrap_or(solver.name())).to_lowercase(),
            solver: solver.clone(),
            has_changed_options: !settings::changed(&solver.manifest, &variant.values).is_empty(),
            penalty,
            is_optional: false,
            options: variant.values,
            files: variant.files,
            tunings: BTreeMap::new(),
            budgets: BTreeMap::new(),
        }
    }
}

impl<P> Entrant<P> {
    pub fn options_on(&self, case: usize) -> &Values {
        self.tunings.get(&case).map_or(&self.options, |tuning| &tuning.options)
    }

    /// It has these options on every case.
    fn with_solver<Q>(&self, solver: Q, options: Values, files: DataFiles) -> Entrant<Q> {
        Entrant {
            label: self.label.clone(),
            seed_label: self.seed_label.clone(),
            solver,
            options,
            files,
            has_changed_options: self.has_changed_options,
            penalty: self.penalty,
            is_optional: self.is_optional,
            tunings: BTreeMap::new(),
            budgets: BTreeMap::new(),
        }
    }
}

/// One build of a plugin, wherever its file lies.
#[derive(Clone, Debug)]
pub struct Build {
    pub name: String,
    pub version: String,
    pub sha256: String,
    pub path: String,
    /// As in a [`Plugin`]. It is known only of a plan's builds.
    pub takes_stock_name: bool,
}

impl PartialEq for Build {
    fn eq(&self, other: &Self) -> bool {
        (&self.name, &self.sha256) == (&other.name, &other.sha256)
    }
}

impl From<&Plugin> for Build {
    fn from(Plugin { file, manifest, takes_stock_name, .. }: &Plugin) -> Self {
        let (name, version) = (manifest.name.clone(), manifest.version.clone());
        Self {
            name,
            version,
            sha256: file.sha256.clone(),
            path: file.path.to_string_lossy().into_owned(),
            takes_stock_name: *takes_stock_name,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct InstanceId {
    /// An index into the plan's cases.
    pub case: usize,
    /// From 1.
    pub number: usize,
}

impl<P> Plan<P> {
    pub fn instances(&self) -> impl Iterator<Item = InstanceId> {
        let of_case = |(case, spec): (usize, &Case<P>)| {
            (1..=spec.instances).map(move |number| InstanceId { case, number })
        };
        self.cases.iter().enumerate().flat_map(of_case)
    }

    pub fn largest_budget(&self) -> usize {
        self.cases.iter().map(|case| case.budget).max().unwrap_or(self.budget)
    }

    /// The same plan with other cases and entrants.
    fn with_parts<Q>(&self, cases: Vec<Case<Q>>, entrants: Vec<Entrant<Q>>) -> Plan<Q> {
        Plan {
            suite: self.suite.clone(),
            suite_text: self.suite_text.clone(),
            commands: self.commands.clone(),
            host_version: self.host_version.clone(),
            budget: self.budget,
            seed: self.seed,
            disguise: self.disguise,
            cases,
            entrants,
            left_out: self.left_out.clone(),
        }
    }

    pub fn run_count(&self) -> usize {
        self.cases
            .iter()
            .map(|case| case.instances)
            .sum::<usize>()
            .saturating_mul(self.entrants.len())
    }
}

impl Plan {
    pub fn seeds(&self, instance: InstanceId) -> Seeds {
        Seeds::new(self.seed, &self.cases[instance.case], instance.number)
    }

    /// Those of the cases, the entrants and their tunings.
    pub fn data_files(&mut self) -> impl Iterator<Item = &mut DataFiles> {
        let of_entrants =
            self.entrants.iter_mut().flat_map(|Entrant { files, tunings, .. }| {
                tunings.values_mut().map(|tuning| &mut tuning.files).chain([files])
            });
        self.cases.iter_mut().map(|case| &mut case.files).chain(of_entrants)
    }

    pub fn plugins(&mut self) -> impl Iterator<Item = &mut Plugin> {
        let solvers = self.entrants.iter_mut().map(|entrant| &mut entrant.solver);
        self.cases.iter_mut().map(|case| &mut case.family).chain(solvers)
    }

    pub fn to_record(&self) -> Plan<Build> {
        let case = |case: &Case| {
            let parameters = case.files.identify(&case.parameters);
            case.with_family(Build::from(&case.family), parameters, DataFiles::default())
        };
        let tuning = |Tuning { scope, options, files }: &Tuning| {
            let (scope, options) = (scope.clone(), files.identify(options));
            Tuning { scope, options, files: DataFiles::default() }
        };
        let entrant = |entrant: &Entrant| {
            let options = entrant.files.identify(&entrant.options);
            Entrant {
                tunings: entrant.tunings.iter().map(|(&case, it)| (case, tuning(it))).collect(),
                ..entrant.with_solver(Build::from(&entrant.solver), options, DataFiles::default())
            }
        };
        self.with_parts(
            self.cases.iter().map(case).collect(),
            self.entrants.iter().map(entrant).collect(),
        )
    }
}
