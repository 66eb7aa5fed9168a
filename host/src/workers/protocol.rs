//! What the host and a worker say to each other.

use std::path::PathBuf;
use std::time::Duration;

use proxhost_plugin_api::{Constraints, Requirements, Values};
use serde::{Deserialize, Serialize};

use super::changes::Changes;
use super::noise::Noise;
use crate::plan::{InstanceId, Penalty, Plan};
use crate::plugins::{Plugin, PluginFile};
use crate::record::{Facts, Record};
use crate::suite::Target;

/// Some runs on one instance. It is answered by a stream of [`Progress`].
#[derive(Clone, Serialize, Deserialize)]
pub struct Job {
    pub instance: InstanceOrder,
    pub runs: Vec<RunOrder>,
    /// It is made in place of a lone run, if its solver suits the instance.
    pub preferred: Option<RunOrder>,
    pub limits: Limits,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct InstanceOrder {
    pub family: PluginFile,
    /// Whether runs may be made in its own process.
    pub may_share: bool,
    pub parameters: Values,
    pub seed: u64,
    /// The seed of the disguise, if there is one.
    pub disguise: Option<u64>,
    pub noise: Option<Noise>,
    pub target: Option<Target>,
    pub feasibility: f64,
    pub budget: usize,
    pub changes: Changes,
    /// Where to tell of each call.
    pub journal: Option<PathBuf>,
    /// Whether a sum's start is evaluated by its parts, which spares a lone run a call.
    pub starts_by_parts: bool,
}

impl InstanceOrder {
    pub fn new(plan: &Plan, instance: InstanceId) -> Self {
        let case = &plan.cases[instance.case];
        let seeds = plan.seeds(instance);
        Self {
            family: case.family.file.clone(),
            may_share: may_share(&case.family),
            parameters: case.parameters.clone(),
            seed: seeds.instance(),
            disguise: plan.disguise.then(|| seeds.disguise()),
            noise: case.terms.noise.map(|level| Noise { level, seed: seeds.noise() }),
            target: case.terms.target,
            feasibility: case.terms.feasibility.unwrap_or(Constraints::FEASIBILITY),
            budget: case.budget,
            changes: Changes::default(),
            journal: None,
            starts_by_parts: false,
        }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct RunOrder {
    pub solver: PluginFile,
    pub requirements: Requirements,
    /// Whether it may be made in its instance's own process.
    pub may_share: bool,
    /// A library or symbol that solver and family both define, with the names of the two.
    pub clash: Option<String>,
    pub options: Values,
    pub penalty: Option<Penalty>,
    pub seed: u64,
}

impl RunOrder {
    pub fn new(plan: &Plan, instance: InstanceId, entrant: usize) -> Self {
        let entrant = &plan.entrants[entrant];
        let (solver, family) = (&entrant.solver, &plan.cases[instance.case].family);
        let clash = solver.linkage.clash_with(&family.linkage).map(|name| {
            let (solver, family) = (solver.name(), family.name());
            format!("the solver `{solver}` and the family `{family}` each have their own {name}")
        });
        let mut file = solver.file.clone();
        file.needs_own_namespace = clash.is_some();
        Self {
            solver: file,
            requirements: solver.manifest.requirements,
            may_share: may_share(solver),
            clash,
            options: entrant.options_on(instance.case).clone(),
            penalty: entrant.penalty,
            seed: plan.seeds(instance).solver(&entrant.seed_label),
        }
    }
}

/// A third party's word that it is stateless is not taken, since other entries would pay if it erred.
fn may_share(Plugin { file, manifest, .. }: &Plugin) -> bool {
    file.is_stock && manifest.stateless && !file.starts_threads
}

/// What one run may take. Building an instance may take the same again.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Limits {
    pub time: Duration,
    pub memory: u64,
}

#[derive(Serialize, Deserialize)]
pub enum Progress {
    /// The job's preferred run is the one that is made.
    Preferred,
    Built(Facts),
    /// The job's next run.
    Ran(Record),
    /// The instance could not be built, and this is the record of every run on it.
    Unbuilt(Record),
    /// The job is over. If runs are missing, the instance's process was lost.
    Over,
}
