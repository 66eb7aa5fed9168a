//! A plan of one solver and one case, from the command line alone.

use anyhow::{Error, Result, anyhow};
use proxhost_plugin_api::Role;
use serde::Deserialize;

use super::variants::Variant;
use super::{Case, Entrant, Penalty, Plan};
use crate::plugins::{Catalog, Inspector, Plugin, settings};
use crate::suite::StatedTerms;

pub struct Single<'a> {
    pub family: &'a str,
    pub parameters: &'a [(String, String)],
    pub solver: Option<&'a str>,
    pub options: &'a [(String, String)],
    pub budget: usize,
    pub seed: u64,
    pub feasibility: Option<f64>,
    pub penalty: Option<f64>,
}

/// The usual one, and the one that is preferred where it can run.
pub fn default_solvers() -> [String; 2] {
    #[derive(Deserialize)]
    struct Defaults {
        solver: String,
        preferred_solver: String,
    }
    let defaults = toml::from_str::<Defaults>(include_str!("../../data/solve.toml"));
    let Defaults { solver, preferred_solver } = defaults.expect("the built-in defaults are valid");
    [solver, preferred_solver]
}

impl Single<'_> {
    /// Its instances and seeds are those that a suite with the same case and seed has. If no solver
    /// is named, the preferred one is a second entrant, provided that it is there and takes the options.
    pub fn resolve(&self, catalog: &Catalog, inspector: &mut Inspector) -> Result<Plan> {
        let [usual, preferred] = default_solvers();
        let mut configure = |role, name, pairs| -> Result<(&Plugin, Variant)> {
            let plugin = catalog.find(role, name).map_err(Error::msg)?;
            let mut values = settings::from_pairs(&plugin.manifest, pairs).map_err(Error::msg)?;
            let checked = inspector.check(plugin, &mut values);
            let files = checked.map_err(|error| anyhow!("{}: {error}", plugin.name()))?;
            Ok((plugin, Variant::new(values, files)))
        };
        let (family, Variant { values: parameters, files, .. }) =
            configure(Role::Family, self.family, self.parameters)?;
        let (solver, options) =
            configure(Role::Solver, self.solver.unwrap_or(&usual), self.options)?;
        let preferred =
            self.solver.is_none().then(|| configure(Role::Solver, &preferred, self.options));
        let preferred = preferred.and_then(Result::ok);
        let (name, family) = (family.name().to_owned(), family.clone());
        let terms = StatedTerms { feasibility: self.feasibility, ..StatedTerms::default() };
        let requirements = solver.manifest.requirements;
        let penalty = self.penalty.and_then(|it| Penalty::where_declined(it, requirements));
        let mut entrants = vec![Entrant::new(None, solver, options, penalty)];
        entrants
            .extend(preferred.map(|(solver, options)| Entrant::new(None, solver, options, None)));
        Ok(Plan {
            suite: String::new(),
            suite_text: String::new(),
            commands: Vec::new(),
            host_version: env!("CARGO_PKG_VERSION").to_owned(),
            budget: self.budget,
            seed: self.seed,
            disguise: false,
            cases: vec![Case {
                name,
                family,
                parameters,
                files,
                instances: 1,
                budget: self.budget,
                measure: None,
                terms: terms.settle(None),
            }],
            entrants,
            left_out: Vec::new(),
        })
    }
}
