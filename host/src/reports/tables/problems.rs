//! The field's usual table: a row for each problem, with N, min F, and each solver's F and calls.

use super::{Cell, Row, Table, UNKNOWN, excuse};
use crate::summaries::{
    Absence, Feasible, InstanceResults, MOST_LEADERS, Results, Scored, leaders, mean,
};

/// More don't fit across a page.
const SOLVERS_IN_A_TABLE: usize = 3;

pub fn collect(results: &Results) -> Vec<Table> {
    let instances: Vec<_> = results.instances().collect();
    let has_run = |&entrant: &usize| instances.iter().any(|it| it.attempt(entrant).is_some());
    let entered: Vec<_> = (0..results.plan.entrants.len()).filter(has_run).collect();
    let shown = leaders(results, &instances, &entered);
    let notes = [
        (instances.len() > results.plan.cases.len()).then(|| {
            "Where a problem has several instances, each figure is their mean.".to_owned()
        }),
        Some("The lowest F of a row, as it is printed, is in bold.".to_owned()),
        instances
            .iter()
            .any(|it| it.is_constrained())
            .then(|| "F is shown only where every run ended feasible.".to_owned()),
        (shown.len() < entered.len())
            .then(|| format!("Only the {MOST_LEADERS} leaders are shown.")),
    ];
    let rows: Vec<_> =
        (0..results.plan.cases.len()).map(|case| row(results, case, &shown)).collect();
    let parts = shown.len().div_ceil(SOLVERS_IN_A_TABLE);
    let table = |(part, entrants): (usize, &[usize])| {
        let mut upper = vec![Cell::text(""); 3];
        upper
            .extend(entrants.iter().map(|&it| Cell::spanning(&results.plan.entrants[it].label, 2)));
        let mut lower = vec![Cell::text("problem"), Cell::number("N"), Cell::number("min F")];
        lower.extend(entrants.iter().flat_map(|_| ["F", "calls"].map(Cell::number)));
        let cells = |(problem, solvers): &(Vec<Cell>, Vec<Vec<Cell>>)| {
            let own = &solvers[part * SOLVERS_IN_A_TABLE..][..entrants.len()];
            Row::from([problem.clone(), own.concat()].concat())
        };
        let which =
            if parts > 1 { format!(", part {} of {parts}", part + 1) } else { String::new() };
        Table {
            file: "problems".to_owned(),
            title: format!("The best F and the calls on each problem{which}"),
            header: vec![upper, lower],
            rows: rows.iter().map(cells).collect(),
            notes: notes.iter().flatten().cloned().collect(),
        }
    };
    shown.chunks(SOLVERS_IN_A_TABLE).enumerate().map(table).collect()
}

/// The problem's own cells, and those of each entrant.
fn row(results: &Results, case: usize, entrants: &[usize]) -> (Vec<Cell>, Vec<Vec<Cell>>) {
    let over_instances = |of: &dyn Fn(&InstanceResults) -> Option<f64>| {
        results.of_case(case).map(of).collect::<Option<Vec<_>>>().and_then(mean)
    };
    let dimension = over_instances(&|it| Some(it.facts.as_ref()?.dimension as f64));
    let optimum = over_instances(&|it| it.facts.as_ref()?.optimal_value);
    let problem = vec![
        Cell::text(&results.plan.cases[case].name),
        Cell::number(dimension.map(|n| format!("{n:.0}")).unwrap_or_default()),
        Cell::number(optimum.map_or(UNKNOWN.to_owned(), value)),
    ];
    let of_runs =
        |entrant, of: fn(Scored) -> Option<f64>| over_instances(&|it| of(it.attempt(entrant)?));
    let objective = |entrant| {
        of_runs(entrant, |run| {
            Some(run.best().filter(|_| run.is_feasible() != Some(false))?.1.objective)
        })
    };
    let lowest = entrants.iter().filter_map(|&it| objective(it)).reduce(f64::min).map(value);
    let cells = |&entrant: &usize| {
        let calls = of_runs(entrant, |run| Some(run.outcome.calls as f64));
        match (objective(entrant).map(value), calls) {
            (Some(best), Some(calls)) => {
                let is_lowest = lowest.as_ref() == Some(&best);
                vec![Cell::number(best).strong_if(is_lowest), Cell::number(format!("{calls:.0}"))]
            }
            (None, Some(calls)) => {
                let runs: Vec<_> =
                    results.of_case(case).filter_map(|it| it.attempt(entrant)).collect();
                match Feasible::of(&runs).filter(|feasible| !feasible.is_all()) {
                    Some(it) => {
                        [format!("{it} feasible"), format!("{calls:.0}")].map(Cell::number).into()
                    }
                    None => vec![Cell::spanning("not built", 2)],
                }
            }
            (_, None) => vec![Cell::spanning(excuse(&Absence::of(results, &[case], entrant)), 2)],
        }
    };
    (problem, entrants.iter().map(cells).collect())
}

/// Seven digits, or three of a number that is all but zero.
fn value(number: f64) -> String {
    match number.abs() {
        0.0 => "0".to_owned(),
        size @ 1e-3..1e7 => {
            format!("{number:.0$}", (6.0 - libm::log10(size).floor()) as usize)
        }
        ..1e-3 => format!("{number:.2e}"),
        _ => format!("{number:.6e}"),
    }
}
