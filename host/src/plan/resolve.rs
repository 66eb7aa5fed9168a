//! Matches a suite to the plugins found, and refuses it before any work if anything is wrong.

use anyhow::{Result, bail, ensure};
use proxhost_plugin_api::Role;

use super::{Overrides, Plan, cases, entrants};
use crate::plugins::{Catalog, Inspector};
use crate::suite::{CaseEntry, Suite};
use crate::text::same_name;

const MAX_RUNS: usize = 10_000_000;

pub fn resolve(
    suite: &Suite,
    overrides: &Overrides,
    catalog: &Catalog,
    inspector: &mut Inspector,
) -> Result<Plan> {
    // Each case and solver costs a question to its plugin, so the runs are counted first.
    let instances = listed_instances(suite, overrides);
    let refuse_too_many = |runs: usize| {
        ensure!(runs <= MAX_RUNS, "{}: {runs} runs are over the limit of {MAX_RUNS}", suite.origin);
        Ok(())
    };
    if overrides.solvers.is_empty() {
        let listed = suite.solvers.iter().map(|solver| solver.entry.combinations()).sum();
        let solvers = if listed > 0 { listed } else { catalog.all(Role::Solver).count() };
        refuse_too_many(instances.saturating_mul(solvers))?;
    }
    let field = entrants::enlist(suite, overrides, catalog, inspector)?;
    refuse_too_many(instances.saturating_mul(field.size()))?;

    let cases = cases::draw_up(suite, overrides, catalog, inspector)?;
    let (entrants, left_out) = field.tune(&cases, inspector)?;
    let plan = Plan {
        suite: suite.origin.clone(),
        suite_text: suite.text.clone(),
        commands: vec![overrides.command.clone()],
        host_version: env!("CARGO_PKG_VERSION").to_owned(),
        budget: overrides.budget.unwrap_or(suite.budget),
        seed: overrides.seed.unwrap_or(suite.seed),
        disguise: overrides.disguise || suite.disguise,
        cases: cases.selected,
        entrants,
        left_out,
    };
    ensure!(!plan.cases.is_empty(), "{}:1: there is no [[case]] to run", suite.origin);
    if plan.entrants.is_empty() {
        match plan.left_out.last().filter(|_| !suite.solvers.is_empty()) {
            Some(last) => bail!("no solver loads. {last}"),
            None => bail!("no solver was found. Name their folder with --plugins"),
        }
    }
    refuse_too_many(plan.run_count()).map(|()| plan)
}

fn listed_instances(suite: &Suite, overrides: &Overrides) -> usize {
    let Overrides { families, instances, .. } = overrides;
    let is_wanted = |case: &&CaseEntry| {
        families.is_empty() || families.iter().any(|name| same_name(name, &case.family.value))
    };
    let count = |case: &CaseEntry| {
        instances.or(case.instances).unwrap_or(suite.instances) * case.entry.combinations()
    };
    suite.cases.iter().filter(is_wanted).map(count).sum()
}
