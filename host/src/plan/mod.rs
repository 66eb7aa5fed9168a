//! Exactly what is to be run: a suite, matched to plugins and checked.

mod resolve;
mod seeds;

use proxhost_plugin_api::Values;
pub use resolve::{Overrides, resolve};
use seeds::Seeds;

use crate::plugins::Plugin;
use crate::summaries::Measure;

#[derive(Clone, Debug)]
pub struct Plan {
    /// The suite's name or path.
    pub suite: String,
    pub budget: usize,
    pub seed: u64,
    pub disguise: bool,
    pub cases: Vec<Case>,
    pub entrants: Vec<Entrant>,
}

/// A family with its parameters fixed.
#[derive(Clone, Debug)]
pub struct Case {
    pub name: String,
    pub family: Plugin,
    /// Defaults included.
    pub parameters: Values,
    pub instances: usize,
    /// What the suite wants it scored by.
    pub measure: Option<Measure>,
}

/// A solver with its options fixed.
#[derive(Clone, Debug)]
pub struct Entrant {
    pub label: String,
    pub solver: Plugin,
    /// Defaults included.
    pub options: Values,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct InstanceId {
    /// An index into the plan's cases.
    pub case: usize,
    /// From 1.
    pub number: usize,
}

impl Plan {
    pub fn instances(&self) -> impl Iterator<Item = InstanceId> {
        let of_case = |(case, spec): (usize, &Case)| {
            (1..=spec.instances).map(move |number| InstanceId { case, number })
        };
        self.cases.iter().enumerate().flat_map(of_case)
    }

    pub fn run_count(&self) -> usize {
        self.cases
            .iter()
            .map(|case| case.instances)
            .sum::<usize>()
            .saturating_mul(self.entrants.len())
    }

    pub fn seeds(&self, instance: InstanceId) -> Seeds {
        Seeds::new(self.seed, &self.cases[instance.case], instance.number)
    }
}
