//! What `report --json` prints, for programs.

use anyhow::Result;
use serde::Serialize;

use super::tables::{self, Verdict};
use super::{cautions, terminal};
use crate::store::Archive;
use crate::summaries::{Results, hold_contests};

#[derive(Serialize)]
struct Summary {
    /// As the terminal shows them.
    rankings: String,
    cautions: Vec<String>,
    verdicts: Vec<Verdict>,
    /// In the order of `runs.csv`.
    traces: Vec<Trace>,
}

/// The call that found each best point of a run, and F there.
#[derive(Serialize)]
pub struct Trace {
    solver: String,
    case: String,
    instance: usize,
    calls: Vec<usize>,
    objective_best: Vec<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    violation: Option<Vec<f64>>,
}

pub fn traces(results: &Results, archive: &Archive) -> Result<Vec<Trace>> {
    let mut traces = Vec::new();
    for instance in results.instances() {
        let points = archive.traces(instance.id)?;
        traces.extend(instance.runs().map(|run| {
            Trace {
                solver: results.labels[run.entrant].clone(),
                case: results.plan.cases[instance.id.case].name.clone(),
                instance: instance.id.number,
                calls: points[run.entrant].iter().map(|point| point.call).collect(),
                objective_best: points[run.entrant].iter().map(|point| point.objective).collect(),
                violation: instance
                    .is_constrained()
                    .then(|| points[run.entrant].iter().map(|point| point.violation).collect()),
            }
        }));
    }
    Ok(traces)
}

pub fn to_json(results: &Results, traces: Vec<Trace>) -> Result<String> {
    let faults = results.runs().filter(|run| run.outcome.status.is_fault()).count();
    let faults = (faults > 0).then(|| format!("Runs that failed, crashed or timed out: {faults}."));
    let summary = Summary {
        rankings: terminal::rankings(results),
        cautions: cautions::all(results).into_iter().chain(faults).collect(),
        verdicts: tables::verdicts(results, &hold_contests(results)),
        traces,
    };
    Ok(serde_json::to_string(&summary)? + "\n")
}
