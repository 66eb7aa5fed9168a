//! Where each solver's time went.

use super::{Cell, Row, Table};
use crate::summaries::Results;

const COLUMNS: [&str; 5] =
    ["runs", "calls", "own time (s)", "oracle time (s)", "own time a call (ms)"];

#[derive(Clone, Copy, Default)]
struct Totals {
    runs: usize,
    calls: usize,
    own: f64,
    oracle: f64,
}

pub fn table(results: &Results) -> Table {
    let mut totals = vec![Totals::default(); results.plan.entrants.len()];
    for run in results.runs().filter(|run| run.best().is_some()) {
        if let Some((own, oracle)) = run.outcome.solver_seconds.zip(run.outcome.oracle_seconds) {
            let total = &mut totals[run.entrant];
            (total.runs, total.calls) = (total.runs + 1, total.calls + run.outcome.calls);
            (total.own, total.oracle) = (total.own + own, total.oracle + oracle);
        }
    }
    let row = |label: &str, figures: [String; 5]| {
        [Cell::text(label)].into_iter().chain(figures.map(Cell::number)).collect::<Vec<_>>()
    };
    let timed = results.plan.entrants.iter().zip(totals).filter(|(_, total)| total.runs > 0);
    let rows = timed.map(|(entrant, Totals { runs, calls, own, oracle })| {
        let each = format!("{:.4}", 1e3 * own / calls.max(1) as f64);
        let figures = [
            runs.to_string(),
            calls.to_string(),
            format!("{own:.3}"),
            format!("{oracle:.3}"),
            each,
        ];
        Row::from(row(&entrant.label, figures))
    });
    let platforms = Vec::from_iter(results.platforms.iter().cloned()).join("; ");
    let notes = [
        Some(
            "Sums over the runs whose times are known. A run that was cut short has none."
                .to_owned(),
        ),
        (!platforms.is_empty()).then(|| format!("Made with: {platforms}.")),
    ];
    Table {
        file: "times".to_owned(),
        title: "The solvers' own time, and the oracle's".to_owned(),
        header: vec![row("solver", COLUMNS.map(str::to_owned))],
        rows: rows.collect(),
        notes: notes.into_iter().flatten().collect(),
    }
}
