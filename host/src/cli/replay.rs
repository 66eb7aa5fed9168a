//! `proxhost replay`.

use std::process;

use anyhow::{Context, Error, Result};
use proxhost_plugin_api::Role;

use super::args::ReplayArguments;
use super::{Ending, console, discover};
use crate::plan::{self, InstanceId, Overrides};
use crate::plugins::Inspector;
use crate::record::{Facts, Record};
use crate::suite::Suite;
use crate::text::{printable_lines, same_name, unknown_name};
use crate::workers;

pub fn replay(arguments: &ReplayArguments) -> Result<Ending> {
    let mut suite = Suite::open(arguments.suite.name.as_deref())?;
    let mut inspector = Inspector::default();
    let catalog = discover(&arguments.plugins, &mut inspector)?;
    // The case may be one that `--families` added, and those are named after their family.
    let case_name = arguments.case.to_lowercase();
    let families = catalog.all(Role::Family).map(|family| family.name().to_owned());
    let is_namesake = |family: &String| case_name.starts_with(&family.to_lowercase());
    let families = if arguments.parameters.is_empty() {
        families.filter(|family| suite.uses_family(family) || is_namesake(family)).collect()
    } else {
        let family = families.filter(is_namesake).max_by_key(String::len);
        let families = vec![family.context("with --param, --case starts with a family's name")?];
        suite = plan::improvise(&families, &arguments.parameters, &catalog)?;
        families
    };
    let overrides = Overrides {
        solvers: vec![arguments.solver.clone()],
        options: arguments.options.clone(),
        families,
        ..arguments.suite.overrides()
    };
    let plan = plan::resolve(&suite, &overrides, &catalog, &mut inspector)?;
    drop(inspector);

    let names = plan.cases.iter().map(|case| case.name.as_str());
    let case = names.clone().position(|name| same_name(name, &arguments.case));
    let case = case.ok_or_else(|| Error::msg(unknown_name("case", &arguments.case, names)))?;
    let entrant =
        plan.entrants.iter().position(|entrant| same_name(&entrant.label, &arguments.solver));
    workers::replay(
        &plan,
        InstanceId { case, number: arguments.instance },
        entrant.unwrap_or(0),
        &finish,
    )?;
    Ok(Ending::Clean)
}

fn finish(facts: &Facts, Record { outcome, .. }: Record) {
    let best = outcome.best.unwrap_or(facts.center());
    let mut lines = vec![
        format!("status: {}", outcome.status.name()),
        format!("calls: {}", outcome.calls),
        format!("objective_start: {:?}", facts.objective_start),
        format!("objective_best: {:?}", best.objective),
    ];
    lines.extend(facts.violation(best).map(|violation| format!("violation: {violation:?}")));
    lines.extend(facts.accuracy(best).map(|digits| format!("relative_accuracy: {digits:?}")));
    lines.extend((!outcome.message.is_empty()).then(|| format!("message: {}", outcome.message)));
    let printed = console::print(&(printable_lines(&lines.join("\n")) + "\n"));
    process::exit((outcome.status.is_fault() || printed.is_err()).into());
}
