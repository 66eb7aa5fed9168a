use super::{paragraph, table};
use crate::plan::{Build, Plan};
use crate::reports::tables::{case_figures, figure};
use crate::summaries::{CaseSummary, Results, summarise_cases};
use crate::text::counted;

/// Every case in the paper's form.
pub fn details(results: &Results) -> String {
    let cases =
        results.families().into_iter().flat_map(|(_, cases)| summarise_cases(results, &cases));
    cases.map(|case| show(&results.plan, &case) + "\n").collect()
}

fn show(plan: &Plan<Build>, case: &CaseSummary) -> String {
    let measure = match case.optimal_decrease {
        _ if case.in_digits => "relative accuracy".to_owned(),
        Some(optimum) => format!("total decrease (mean optimum {})", figure(optimum)),
        None => "total decrease".to_owned(),
    };
    let rows = plan.entrants.iter().zip(&case.rows).map(|(entrant, row)| {
        let mut cells = vec![entrant.label.clone()];
        let Some(row) = row else {
            cells.extend(["", "skipped"].map(str::to_owned));
            return cells;
        };
        cells.extend(case_figures(row));
        let notes = [
            (row.faults > 0).then(|| counted(row.faults, "fault")),
            (row.skipped > 0).then(|| format!("{} skipped", row.skipped)),
        ];
        cells.extend(
            Some(notes.into_iter().flatten().collect::<Vec<_>>().join(", "))
                .filter(|notes| !notes.is_empty()),
        );
        cells
    });
    paragraph(&format!("{}: {measure}", case.name))
        + &table(&["solver", "worst", "mean", "best", "mean calls"], 1, rows)
}
