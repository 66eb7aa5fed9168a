//! `runs.csv`: one row a run. Columns may be added, but never renamed or removed.

use std::io::Write;

use anyhow::Result;
use serde::Serialize;

use crate::plugins::role_noun;
use crate::summaries::{Results, Scored};
use crate::text::printable;

#[derive(Serialize)]
struct Row {
    solver: String,
    family: String,
    case: String,
    instance: usize,
    dimension: Option<usize>,
    prox_parameter: Option<f64>,
    budget: usize,
    calls: usize,
    status: &'static str,
    message: String,
    objective_start: Option<f64>,
    objective_best: Option<f64>,
    relative_accuracy: Option<f64>,
    total_decrease: Option<f64>,
    optimal_decrease: Option<f64>,
    solver_seconds: Option<f64>,
    oracle_seconds: Option<f64>,
    culprit: Option<&'static str>,
    gap_digits: Option<f64>,
    noise: Option<f64>,
    target: Option<f64>,
    calls_to_target: Option<usize>,
    anytime_digits: Option<f64>,
    violation: Option<f64>,
    feasibility: Option<f64>,
    penalty: Option<f64>,
}

pub fn write(results: &Results, file: &mut dyn Write) -> Result<()> {
    let mut writer = csv::Writer::from_writer(file);
    for run in results.runs() {
        writer.serialize(row(results, run))?;
    }
    Ok(writer.flush()?)
}

fn row(results: &Results, run: Scored) -> Row {
    let plan = &results.plan;
    let case = &plan.cases[run.instance.id.case];
    let facts = run.instance.facts.as_ref();
    let best = run.best();
    Row {
        solver: cell(&results.labels[run.entrant]),
        family: cell(&case.family.name),
        case: cell(&case.name),
        instance: run.instance.id.number,
        dimension: facts.map(|facts| facts.dimension),
        prox_parameter: facts.map(|facts| facts.prox_parameter),
        budget: run.instance.budget,
        calls: run.outcome.calls,
        status: run.outcome.status.name(),
        message: cell(&message(run)),
        objective_start: facts.map(|facts| facts.objective_start),
        objective_best: best.map(|(_, best)| best.objective),
        relative_accuracy: best.and_then(|(facts, best)| facts.accuracy(best)),
        total_decrease: best.and_then(|(facts, best)| facts.decrease(best)),
        optimal_decrease: facts.and_then(|facts| facts.optimal_decrease()),
        solver_seconds: run.outcome.solver_seconds,
        oracle_seconds: run.outcome.oracle_seconds,
        culprit: run.outcome.culprit.map(role_noun),
        // No row depends on which other solvers ran.
        gap_digits: run.gap_digits().filter(|_| !run.instance.lacks_optimum()),
        noise: case.terms.noise,
        target: run.instance.target().map(|target| target.digits),
        calls_to_target: run.calls_to_target(),
        anytime_digits: run.anytime_digits().filter(|_| !run.instance.lacks_optimum()),
        violation: best.and_then(|(facts, best)| facts.violation(best)),
        feasibility: facts.and_then(|facts| Some(facts.constraints?.feasibility)),
        penalty: results.penalty_of(run),
    }
}

fn message(run: Scored) -> String {
    const DIVERGED: &str = "diverged below the local optimal value";
    match run.outcome.message.as_str() {
        own if !run.has_diverged() => own.to_owned(),
        "" => DIVERGED.to_owned(),
        own => format!("{DIVERGED}; {own}"),
    }
}

/// One line of text that a spreadsheet won't take for a formula.
pub(super) fn cell(text: &str) -> String {
    let line = printable(text);
    if line.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{line}") } else { line }
}
