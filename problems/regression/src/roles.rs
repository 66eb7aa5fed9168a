//! Decides which column of a table is the response, which are features, and which only name rows.

use std::collections::BTreeSet;

use proxhost_text::Fault;

use crate::table::{Column, Table};
use crate::variable::{Kind, Variable, is_among, is_amount};

/// Names of an index, whatever it holds.
const INDEX_NAMES: [&str; 3] = ["", "#", "rownames"];
/// Names of labels in any column, even if they are saved as numbers. pandas gives the last two to
/// an index that it has read back.
const LABEL_NAMES: [&str; 5] = ["id", "date", "timestamp", "unnamed: 0", "unnamed: 0.1"];
/// Names of an index, if it counts the rows.
const COUNTER_NAMES: [&str; 9] = ["index", "idx", "row", "no", "no.", "nr", "nr.", "number", "obs"];

/// What the user has said of the columns.
pub struct Roles<'a> {
    pub target: Option<&'a str>,
    pub features: Option<&'a str>,
    pub ignore: Option<&'a str>,
    pub index: Option<bool>,
}

pub struct Assignment<'t> {
    pub features: Vec<&'t Column<'t>>,
    pub response: &'t Column<'t>,
    /// Those that were taken to name the rows.
    pub labels: Vec<&'t Column<'t>>,
}

impl Roles<'_> {
    pub fn assign<'t>(&self, table: &'t Table) -> Result<Assignment<'t>, Fault> {
        let find = |setting, name| {
            table.column(name).map_err(|cause| Fault::new(format!("in `{setting}`, {cause}")))
        };
        let list = |setting, names: Option<_>| -> Result<Vec<&Column>, _> {
            names
                .into_iter()
                .flat_map(|names: &str| names.split(','))
                .map(|it| find(setting, it))
                .collect()
        };
        let (chosen, ignored) = (list("features", self.features)?, list("ignore", self.ignore)?);
        let is_in =
            |list: &[&Column], column: &Column| list.iter().any(|it| it.number == column.number);
        let mut others: Vec<&Column> =
            table.columns.iter().filter(|it| !is_in(&ignored, it)).collect();
        let can_respond = |it: &&&Column| !self.is_named_as_labels(it) && !is_in(&chosen, it);
        let response = match self.target {
            Some(name) => find("target", name)?,
            None => *others.iter().rfind(can_respond).ok_or_else(no_features)?,
        };
        if self.features.is_some() {
            let is_barred = |&(i, it): &(usize, &&Column)| {
                it.number == response.number || is_in(&ignored, it) || is_in(&chosen[..i], it)
            };
            return match chosen.iter().enumerate().find(is_barred) {
                Some((_, column)) => Err(Fault::new(format!(
                    "in `features`, {column} is the response, or is ignored, or stands twice"
                ))),
                None => Ok(Assignment { features: chosen, response, labels: Vec::new() }),
            };
        }

        others.retain(|column| column.number != response.number);
        let starts_table = others.first().is_some_and(|it| it.number == table.columns[0].number);
        let has_index = starts_table && self.has_index(table, &others)?;
        let (mut features, mut labels) = (Vec::new(), Vec::new());
        for (i, column) in others.into_iter().enumerate() {
            // Among the features, text with digits such as `1:30` is more likely a measurement.
            let has_digits = || column.cells.iter().any(|it| it.contains(char::is_numeric));
            let is_label = (i == 0 && has_index)
                || self.is_named_as_labels(column)
                || (names_rows(table, column) && (features.is_empty() || !has_digits()));
            if is_label { &mut labels } else { &mut features }.push(column);
        }
        Ok(Assignment { features, response, labels })
    }

    fn is_named_as_labels(&self, column: &Column) -> bool {
        self.index != Some(false) && column.name.is_some_and(|name| is_among(name, &LABEL_NAMES))
    }

    /// That the first column counts is not enough, since a feature may.
    fn has_index(&self, table: &Table, features: &[&Column]) -> Result<bool, Fault> {
        let Column { name, cells, .. } = features[0];
        let counts_from = |start| cells.iter().zip(start..).all(|(it, i)| it.parse() == Ok(i));
        let counts = cells.len() > 2 && (counts_from(0_usize) || counts_from(1));
        match (self.index, name) {
            (Some(answer), _) => Ok(answer),
            (None, Some(name)) => {
                Ok(is_among(name, &INDEX_NAMES) || (counts && is_among(name, &COUNTER_NAMES)))
            }
            (None, None) if counts && features.len() > 1 => Err(Fault::at(
                table.lines[0],
                "the first column counts the rows, and may be an index or a feature. Set `index` \
                 to true or false",
            )),
            (None, None) => Ok(false),
        }
    }
}

/// Text that mostly differs from row to row. Amounts such as `$5` are features that can't be read.
fn names_rows(table: &Table, column: &Column) -> bool {
    !column.cells.iter().any(|cell| is_amount(cell))
        && 2 * column.cells.iter().collect::<BTreeSet<_>>().len() > column.cells.len()
        && !Variable::of(table, column).is_ok_and(|it| matches!(it.kind, Kind::Boolean(_)))
}

pub fn no_features() -> Fault {
    Fault::new(
        "a fit needs a column of numbers beside the response. `features` can name any column",
    )
}
