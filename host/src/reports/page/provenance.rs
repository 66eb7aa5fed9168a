//! What it takes to repeat a benchmark.

use std::iter::once;

use proxhost_plugin_api::Values;
use serde::Serialize;

use crate::plan::{Build, Case, Entrant};
use crate::reports::{cautions, constraints};
use crate::summaries::Results;
use crate::text::{abridged, printable, printable_lines};

/// The store keeps the whole of a longer suite.
const LONGEST_SUITE: usize = 100_000;

#[derive(Serialize)]
pub struct Provenance {
    host_version: String,
    /// Runs that an earlier release has stored have none.
    platforms: Vec<String>,
    commands: Vec<String>,
    suite_text: String,
    solvers: Vec<Part>,
    cases: Vec<Part>,
}

/// An entrant or a case.
#[derive(Serialize)]
struct Part {
    name: String,
    plugin: String,
    sha256: String,
    settings: String,
}

impl Provenance {
    pub fn of(results: &Results, command: Option<&str>) -> Self {
        let plan = &results.plan;
        let mut commands: Vec<_> = plan.commands.iter().map(|command| printable(command)).collect();
        if plan.commands.len() > 1 {
            commands.push("proxhost merge --out DIR DIR...".to_owned());
        }
        commands.extend(command.map(printable));
        Self {
            host_version: printable(&plan.host_version),
            platforms: results.platforms.iter().map(|it| printable(it)).collect(),
            commands,
            suite_text: printable_lines(&abridged(&plan.suite_text, LONGEST_SUITE)),
            solvers: plan.entrants.iter().map(Part::of_entrant).collect(),
            cases: plan.cases.iter().map(|case| Part::of_case(case, plan.budget)).collect(),
        }
    }
}

impl Part {
    fn of_entrant(entrant: &Entrant<Build>) -> Self {
        let mut part = Self::new(&entrant.label, &entrant.solver, &entrant.options);
        part.settings.extend(cautions::tunings(entrant).map(|it| printable(&format!(" ({it})"))));
        let penalty = entrant.penalty.map(|penalty| constraints::weight(penalty.weight));
        part.settings.extend(penalty.map(|weight| format!(" (penalty {weight})")));
        part
    }

    fn of_case(case: &Case<Build>, usual_budget: usize) -> Self {
        let mut part = Self::new(&case.name, &case.family, &case.parameters);
        part.settings
            .extend((case.budget != usual_budget).then(|| format!(" (budget {})", case.budget)));
        part.settings.extend(cautions::in_brief(once(case.terms)).map(|it| format!(" ({it})")));
        part.settings.extend(case.terms.feasibility.map(|it| format!(" (feasibility {it:e})")));
        part
    }

    fn new(name: &str, build: &Build, values: &Values) -> Self {
        let settings: Vec<_> =
            values.iter().map(|(name, value)| format!("{name}={value}")).collect();
        Self {
            name: printable(name),
            plugin: printable(&format!("{} {}", build.name, build.version)),
            sha256: printable(&build.sha256),
            settings: printable(&settings.join(", ")),
        }
    }
}
