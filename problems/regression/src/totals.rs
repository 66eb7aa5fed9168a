//! A spreadsheet's row of sums would pass for a sample where its label is not read.

use proxhost_text::Fault;

use crate::samples::Samples;
use crate::table::{Column, Table};
use crate::variable::is_among;

/// These count in any row.
const SUBTOTALS: [&str; 3] = ["subtotal", "sub-total", "grand total"];
/// These count in the last.
const SUMMARIES: [&str; 14] = [
    "total",
    "totals",
    "sum",
    "mean",
    "average",
    "all",
    "overall",
    "summe",
    "gesamt",
    "gesamtergebnis",
    "somme",
    "suma",
    "totale",
    "totaal",
];
/// With fewer rows or columns, a sum may well be chance.
const FEWEST: (usize, usize) = (3, 2);

pub fn check_labels(table: &Table, response: &Column) -> Result<(), Fault> {
    let last = table.lines.len() - 1;
    for column in table.columns.iter().filter(|it| it.number != response.number) {
        let count = |label: &str| column.cells.iter().filter(|cell| **cell == label).count();
        let is_label =
            |row: usize, labels: &[&str]| is_among(column.cells[row].trim_end_matches(':'), labels);
        // A category such as `average` would stand in other rows too.
        let ends = is_label(last, &SUMMARIES) && count(column.cells[last]) == 1;
        let subtotal = (0..=last).find(|&row| is_label(row, &SUBTOTALS));
        if let Some(row) = subtotal.or(ends.then_some(last)) {
            return Err(table.fault(column, row, "sums up the rows above. Remove this row"));
        }
    }
    Ok(())
}

/// Whether the last sample is the sum of the others, whatever it is called.
pub fn ends_with_sums(samples: &Samples) -> bool {
    let last = samples.responses.len() - 1;
    let adds_up = |value: &dyn Fn(usize) -> f64| {
        let sum: f64 = (0..last).map(value).sum();
        sum != 0.0 && (value(last) - sum).abs() <= 1e-6 * sum.abs()
    };
    let features =
        (0..samples.width).filter(|j| adds_up(&|i| samples.features[i * samples.width + j]));
    last >= FEWEST.0 && adds_up(&|i| samples.responses[i]) && 1 + features.count() >= FEWEST.1
}
