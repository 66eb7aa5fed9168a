//! What a reader must know of runs with constraints. Without any, nothing is said.

use super::phrases::{listed, span};
use crate::summaries::Results;

/// For the head of a report.
pub fn cautions(results: &Results) -> Vec<String> {
    let facts = results.instances().filter_map(|it| it.facts.as_ref()?.constraints);
    let tolerances = span(facts.map(|it| Some(it.feasibility)), |it| format!("{it:e}"));
    let Some((tolerance, _)) = tolerances else { return Vec::new() };
    let mut cautions = vec![format!(
        "With constraints only a feasible point scores, which is one whose violation is at most \
         {tolerance}. Its gap is (F − min F) / (1 + |min F|), and counts as no less than that."
    )];
    let mut penalised: Vec<_> =
        results.runs().filter_map(|run| Some((results.penalty_of(run)?, run.entrant))).collect();
    penalised.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    penalised.dedup();
    cautions.extend(penalised.chunk_by(|a, b| a.0 == b.0).map(|group| {
        let labels: Vec<_> = group.iter().map(|it| &results.plan.entrants[it.1].label).collect();
        format!(
            "In place of constraints, {} had a penalty of {} times the sum of the excesses. Every \
             score is of the true problem.",
            listed(&labels),
            weight(group[0].0)
        )
    }));
    cautions
}

/// Such as `penalty 10`, if any run on these cases had one.
pub fn penalties(results: &Results, cases: &[usize]) -> Option<String> {
    let instances = cases.iter().flat_map(|&case| results.of_case(case));
    let runs = instances.filter(|it| it.is_constrained()).flat_map(|it| it.runs());
    let weights: Vec<_> = runs.filter_map(|run| results.penalty_of(run)).collect();
    span(weights.into_iter().map(Some), weight).map(|(weights, _)| format!("penalty {weights}"))
}

pub fn weight(number: f64) -> String {
    if (1e-3..1e6).contains(&number) { number.to_string() } else { format!("{number:e}") }
}
