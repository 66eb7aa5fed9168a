//! Each case in the paper's form: worst, mean, best and mean calls.

use std::collections::BTreeSet;

use super::{Arrivals, Feasible, InstanceResults, Results, mean};
use crate::record::Status;
use crate::suite::Measure;

pub struct CaseSummary<'a> {
    pub case: usize,
    pub name: &'a str,
    /// What the rows hold. A case that is scored by what is solved shows its decreases.
    pub measure: Measure,
    /// Whether any instance does.
    pub lacks_optimum: bool,
    /// The mean over its instances, if every one is known.
    pub optimal_decrease: Option<f64>,
    /// By entrant. `None` if it ran on no instance.
    pub rows: Vec<Option<CaseRow>>,
}

pub struct CaseRow {
    /// The worst, the mean and the best, unless its score applies to no instance.
    pub scores: Option<[f64; 3]>,
    pub mean_calls: f64,
    /// The mean over the instances that it ran on, if every one is known.
    pub optimal_decrease: Option<f64>,
    pub arrivals: Option<Arrivals>,
    pub feasible: Option<Feasible>,
    pub faults: usize,
    pub diverged: usize,
    /// Instances of the case that it did not run on.
    pub skipped: usize,
}

/// The planned instances that an entrant has no score on.
pub struct Absence {
    /// The solver can't take them.
    pub skipped: usize,
    /// No command has made these runs yet.
    pub not_run: usize,
}

impl Absence {
    pub fn of(results: &Results, cases: &[usize], entrant: usize) -> Self {
        let planned: usize = cases.iter().map(|&case| results.plan.cases[case].instances).sum();
        let instances = cases.iter().flat_map(|&case| results.of_case(case));
        let made = instances.clone().filter_map(|instance| instance.run(entrant)).count();
        let attempted = instances.filter_map(|instance| instance.attempt(entrant)).count();
        Self { skipped: made - attempted, not_run: planned.saturating_sub(made) }
    }
}

/// Each reason for which an entrant was skipped on these instances.
pub fn skip_reasons<'a>(
    instances: impl IntoIterator<Item = &'a InstanceResults>,
    entrant: usize,
) -> Option<String> {
    let outcomes = instances.into_iter().filter_map(|it| Some(it.run(entrant)?.outcome));
    let skipped = outcomes.filter(|outcome| outcome.status == Status::Skipped);
    let reasons: BTreeSet<&str> = skipped.map(|outcome| outcome.message.as_str()).collect();
    (!reasons.is_empty()).then(|| Vec::from_iter(reasons).join(", or "))
}

/// Those of `cases` that have any run.
pub fn summarise_cases<'a>(results: &'a Results, cases: &[usize]) -> Vec<CaseSummary<'a>> {
    let is_run = |case: &&usize| results.of_case(**case).next().is_some();
    cases.iter().filter(is_run).map(|&case| summarise_case(results, case)).collect()
}

pub fn summarise_case(results: &Results, case: usize) -> CaseSummary<'_> {
    let measure = results.suited(results.measure(&[case]).definition().by_case, &[case]);
    let score = measure.definition().profiles[0];
    let row = |entrant| {
        let runs: Vec<_> =
            results.of_case(case).filter_map(|instance| instance.attempt(entrant)).collect();
        let values = || score.values(&runs);
        let figures =
            || Some([values().reduce(f64::min)?, mean(values())?, values().reduce(f64::max)?]);
        Some(CaseRow {
            scores: figures(),
            mean_calls: mean(runs.iter().map(|run| run.outcome.calls as f64))?,
            optimal_decrease: mean_optimum(runs.iter().map(|run| run.instance)),
            arrivals: Arrivals::of(&runs),
            feasible: Feasible::of(&runs),
            faults: runs.iter().filter(|run| run.outcome.status.is_fault()).count(),
            diverged: runs.iter().filter(|run| run.has_diverged()).count(),
            skipped: results.of_case(case).count() - runs.len(),
        })
    };
    CaseSummary {
        case,
        name: &results.plan.cases[case].name,
        measure,
        lacks_optimum: results.of_case(case).any(InstanceResults::lacks_optimum),
        optimal_decrease: mean_optimum(results.of_case(case)),
        rows: (0..results.plan.entrants.len()).map(row).collect(),
    }
}

fn mean_optimum<'a>(instances: impl Iterator<Item = &'a InstanceResults>) -> Option<f64> {
    let optima = instances.map(|instance| instance.facts.as_ref()?.optimal_decrease());
    optima.collect::<Option<Vec<_>>>().and_then(mean)
}
