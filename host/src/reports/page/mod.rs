//! `report.html`: one file that needs nothing else, and no network.
//!
//! It has the verdicts first, and a switch for each solver. A family with over 60 convergence plots
//! starts folded, as does a table of over 300 rows.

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
    command: Option<&str>,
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
    Template::new(include_str!("report.html"))?.render(&Page {
        suite: printable(&plan.suite),
        summary: counts.join(" · "),
        cautions: cautions::all(results),
        tables,
        figures,
        failures,
        provenance: Provenance::of(results, command),
        style: include_str!("report.css"),
        script: include_str!("report.js"),
    })
}
