//! From a table's columns to the samples of a fit.

use proxhost_text::{Fault, counted, excerpt};

use crate::roles::{Assignment, no_features};
use crate::samples::Samples;
use crate::table::{Column, Table};
use crate::totals;
use crate::variable::{Kind, Variable};

/// Once categories have become indicators.
const MAX_NUMBERS: usize = 100_000_000;
/// A message names so many columns at most.
const MOST_NAMED: usize = 24;

/// What the user has said of the cells.
pub struct Design {
    pub decimal_mark: Option<char>,
    pub drops_missing: bool,
    /// Whether the response is one of two labels.
    pub has_classes: bool,
}

impl Design {
    /// With a remark on all that was not read as it stood.
    pub fn samples(
        &self,
        table: &Table,
        roles: &Assignment,
    ) -> Result<(Samples, Vec<String>), Fault> {
        totals::check_labels(table, roles.response)?;
        let mut faults = Vec::new();
        let variable = |column| Variable::of(table, column).map_err(|it| faults.push(it)).ok();
        let features: Vec<_> = roles.features.iter().copied().filter_map(variable).collect();
        let response = self.response(table, roles.response).map_err(|it| faults.push(it)).ok();
        let variables = || features.iter().chain(&response);

        let is_whole =
            |&row: &usize| !(self.drops_missing && variables().any(|it| it.is_missing(row)));
        let rows: Vec<usize> = (0..table.lines.len()).filter(is_whole).collect();
        let width = features.iter().map(Variable::width).sum();
        check_size(rows.len(), width)?;
        let numeric = variables().filter(|it| it.kind == Kind::Number).map(|it| it.column);
        let mark =
            self.decimal_mark.map_or_else(|| table.decimal_mark(&Vec::from_iter(numeric)), Ok)?;
        let read =
            |it: &Variable| it.numbers(table, &rows, mark).map_err(|it| faults.push(it)).ok();
        let mut columns: Vec<Vec<f64>> = variables().filter_map(read).collect();
        let (true, Some(responses)) = (faults.is_empty(), columns.pop()) else {
            let has_gaps = rows.iter().any(|&row| variables().any(|it| it.is_missing(row)));
            return Err(joined(faults, has_gaps));
        };
        if width == 0 {
            return Err(no_features());
        }

        let mut samples =
            Samples { width, features: Vec::with_capacity(rows.len() * width), responses };
        for row in 0..rows.len() {
            for (numbers, width) in columns.iter().zip(features.iter().map(Variable::width)) {
                samples.features.extend(&numbers[row * width..][..width]);
            }
        }
        let mut remarks = table.remarks.clone();
        if totals::ends_with_sums(&samples) {
            remarks.push(
                "the last row is the sum of the others, and is fitted as a sample".to_owned(),
            );
        }
        if self.has_classes {
            samples.responses = classes(table, roles.response, &rows, &samples.responses)?;
        }
        remarks
            .extend(roles.labels.iter().map(|it| format!("{it} names the rows, and is left out")));
        remarks.extend(
            features
                .iter()
                .chain(response.iter().filter(|_| !self.has_classes))
                .filter_map(Variable::remark),
        );
        if let more @ 1.. = remarks.len().saturating_sub(MOST_NAMED) {
            remarks.truncate(MOST_NAMED);
            remarks.push(format!("the like goes for {} more", counted(more, "column")));
        }
        if let dropped @ 1.. = table.lines.len() - rows.len() {
            remarks.push(format!(
                "{dropped} of {} are dropped for a missing cell",
                counted(table.lines.len(), "row")
            ));
        }
        if !remarks.is_empty() {
            remarks.push(format!(
                "the fit is of {} to {}",
                roles.response,
                counted(width, "feature")
            ));
        }
        Ok((samples, remarks))
    }

    fn response<'a>(&self, table: &Table, column: &'a Column<'a>) -> Result<Variable<'a>, Fault> {
        match Variable::of(table, column) {
            Ok(variable @ Variable { kind: Kind::Number | Kind::Boolean(_), .. }) => Ok(variable),
            _ if self.has_classes => Ok(Variable::of_labels(column)),
            _ => {
                let advice =
                    "is no response. Name one in `target`, or fit two labels with the loss `hinge`";
                Err(table.fault(column, 0, advice))
            }
        }
    }
}

fn check_size(rows: usize, features: usize) -> Result<(), Fault> {
    if rows == 0 {
        Err(Fault::new(
            "every row has a missing cell. Leave out the emptiest columns with `ignore`",
        ))
    } else if rows * features > MAX_NUMBERS {
        let size = format!("{rows} rows of {features} features");
        Err(Fault::new(format!("{size} are more than the limit of {MAX_NUMBERS} numbers")))
    } else {
        Ok(())
    }
}

/// The first fault of each bad column, in one message.
fn joined(mut faults: Vec<Fault>, has_gaps: bool) -> Fault {
    faults.sort_by_key(|fault| fault.line);
    let others = faults.iter().take(MOST_NAMED).skip(1);
    let others = others.map(|it| format!("; on line {}, {}", it.line.unwrap_or(1), it.cause));
    let mut cause: String =
        faults.first().map(|it| it.cause.clone()).into_iter().chain(others).collect();
    if let more @ 1.. = faults.len().saturating_sub(MOST_NAMED) {
        cause += &format!("; and likewise in {} more", counted(more, "column"));
    }
    cause += ". `ignore` or `features` can leave a column out";
    if has_gaps {
        cause += ", and `missing = \"drop\"` the rows with a missing cell";
    }
    Fault { line: faults.first().and_then(|fault| fault.line), cause }
}

/// 1 for the larger of two labels, and -1 for the other.
fn classes(
    table: &Table,
    column: &Column,
    rows: &[usize],
    labels: &[f64],
) -> Result<Vec<f64>, Fault> {
    let Some(second) = labels.iter().position(|label| *label != labels[0]) else {
        return Err(table.fault(
            column,
            rows[0],
            "is the only label, and the loss `hinge` needs two",
        ));
    };
    let (one, other) = (labels[0], labels[second]);
    if let Some(third) = labels.iter().position(|&label| label != one && label != other) {
        let [one, other] = [0, second].map(|i| excerpt(column.cells[rows[i]]));
        let complaint =
            format!("is a third label after `{one}` and `{other}`, and the loss `hinge` needs two");
        return Err(table.fault(column, rows[third], &complaint));
    }
    Ok(labels.iter().map(|&label| if label == one.max(other) { 1.0 } else { -1.0 }).collect())
}
