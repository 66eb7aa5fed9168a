//! Each case in the paper's form: worst, mean, best and mean calls.

use super::{Measure, Results, Scored, mean};

pub struct CaseSummary<'a> {
    pub name: &'a str,
    /// Whether the rows hold relative accuracies, rather than total decreases.
    pub in_digits: bool,
    /// The mean over its instances, if every one is known.
    pub optimal_decrease: Option<f64>,
    /// By entrant. `None` if it ran on no instance.
    pub rows: Vec<Option<CaseRow>>,
}

pub struct CaseRow {
    pub worst: f64,
    pub mean: f64,
    pub best: f64,
    pub mean_calls: f64,
    pub faults: usize,
    /// Instances of the case that it did not run on.
    pub skipped: usize,
}

pub fn summarise_cases<'a>(results: &'a Results, cases: &[usize]) -> Vec<CaseSummary<'a>> {
    let is_run = |case: &&usize| results.of_case(**case).next().is_some();
    cases.iter().filter(is_run).map(|&case| summarise(results, case)).collect()
}

fn summarise(results: &Results, case: usize) -> CaseSummary<'_> {
    let in_digits = results.measure(&[case]) == Measure::Accuracy;
    let score = if in_digits { Scored::relative_accuracy } else { Scored::total_decrease };
    let row = |entrant| {
        let runs: Vec<_> =
            results.of_case(case).filter_map(|instance| instance.attempt(entrant)).collect();
        // An instance that could not be built counts as no progress.
        let scores = runs.iter().map(|run| score(*run).unwrap_or(0.0));
        Some(CaseRow {
            worst: scores.clone().reduce(f64::min)?,
            best: scores.clone().reduce(f64::max)?,
            mean: mean(scores)?,
            mean_calls: mean(runs.iter().map(|run| run.outcome.calls as f64))?,
            faults: runs.iter().filter(|run| run.outcome.status.is_fault()).count(),
            skipped: results.of_case(case).count() - runs.len(),
        })
    };
    let optima = results.of_case(case).map(|instance| instance.facts.as_ref()?.optimal_decrease());
    CaseSummary {
        name: &results.plan.cases[case].name,
        in_digits,
        optimal_decrease: optima.collect::<Option<Vec<_>>>().and_then(mean),
        rows: (0..results.plan.entrants.len()).map(row).collect(),
    }
}
