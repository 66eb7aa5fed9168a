use super::{paragraph, table};
use crate::reports::cautions;
use crate::reports::tables::{case_figures, case_remarks, figure, score_name};
use crate::suite::Measure;
use crate::summaries::{CaseSummary, Results, summarise_cases};

/// Every case in the paper's form.
pub fn details(results: &Results) -> String {
    let cases =
        results.families().into_iter().flat_map(|(_, cases)| summarise_cases(results, &cases));
    cases.map(|case| show(results, &case) + "\n").collect()
}

fn show(results: &Results, case: &CaseSummary) -> String {
    let optimum = case.optimal_decrease.filter(|_| case.measure == Measure::Decrease);
    let optimum = optimum.map(|optimum| format!(" (mean optimum {})", figure(optimum)));
    let title = format!("{}: {}{}", case.name, score_name(case), optimum.unwrap_or_default());
    let rows = results.plan.entrants.iter().zip(&case.rows).map(|(entrant, row)| {
        let mut cells = vec![entrant.label.clone()];
        let Some(row) = row else {
            cells.extend(["", "skipped"].map(str::to_owned));
            return cells;
        };
        cells.extend(case_figures(row));
        cells.extend(row.feasible.map(|feasible| feasible.to_string()));
        cells.extend(Some(case_remarks(row, row.skipped, 0)).filter(|remarks| !remarks.is_empty()));
        cells
    });
    let mut header = vec!["solver", "worst", "mean", "best", "mean calls"];
    header.extend(results.is_constrained(&[case.case]).then_some("feasible"));
    paragraph(&cautions::titled_for(results, &[case.case], &title)) + &table(&header, 1, rows)
}
