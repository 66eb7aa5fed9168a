//! `report.html`: one file that needs nothing else, and no network.

mod failures;
mod provenance;

use anyhow::Result;
use failures::Failures;
use provenance::Provenance;
use serde::Serialize;

use super::cautions;
use super::figures::Figures;
use super::tables::Tables;
use super::template::Template;
use crate::store::Archive;
use crate::summaries::Results;
use crate::text::{counted, printable};

#[derive(Serialize)]
struct Page<'a> {
    suite: String,
    /// What was run, in a line.
    summary: String,
    /// What a reader must know before trusting the numbers.
    cautions: Vec<String>,
    solvers: Vec<String>,
    tables: &'a Tables,
    figures: &'a Figures,
    failures: Failures,
    provenance: Provenance,
    style: &'static str,
    script: &'static str,
}

pub fn render(
    results: &Results,
    archive: &Archive,
    tables: &Tables,
    figures: &Figures,
) -> Result<String> {
    let plan = &results.plan;
    let failures = Failures::collect(results, archive)?;
    let counts = [
        counted(plan.entrants.len(), "solver"),
        counted(plan.cases.len(), "case"),
        counted(plan.instances().count(), "instance"),
        format!("{} call{} a run", results.budgets(), if results.budget == 1 { "" } else { "s" }),
        format!("seed {}", plan.seed),
    ];
    let cautions = [
        plan.disguise.then(|| "Every problem is disguised by a rotation and a shift.".to_owned()),
        cautions::diverged(results.runs().filter(|run| run.has_diverged()).count()),
        (results.absent_runs() > 0).then(|| {
            format!("{} of the plan's {} runs have not been made. Solvers are compared only on the instances that they share.", results.absent_runs(), plan.run_count())
        }),
    ];
    Template::new(include_str!("report.html"))?.render(&Page {
        suite: printable(&plan.suite),
        summary: counts.join(" · "),
        cautions: cautions::general(results)
            .into_iter()
            .chain(cautions::entries(plan))
            .chain(cautions.into_iter().flatten())
            .collect(),
        solvers: plan.entrants.iter().map(|entrant| printable(&entrant.label)).collect(),
        tables,
        figures,
        failures,
        provenance: Provenance::of(results),
        style: include_str!("report.css"),
        script: include_str!("report.js"),
    })
}
