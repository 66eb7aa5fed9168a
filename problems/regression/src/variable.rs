//! Turns a column's cells into numbers: as they are, or from booleans, dates or categories.

use std::collections::BTreeSet;

use proxhost_text::{Fault, counted, excerpt};

use crate::date;
use crate::table::{Column, Table, is_number};

/// The most levels of a category. Each but one becomes a feature.
const MAX_LEVELS: usize = 100;
const MISSING: [&str; 10] = ["", "na", "n/a", "#n/a", "<na>", "nan", "nat", "null", "?", "."];
/// Among categories, these are levels like any other.
const MISSING_NUMBERS: [&str; 3] = ["none", "missing", "-"];
const FALSE_AND_TRUE: [[&str; 2]; 4] = [["false", "true"], ["no", "yes"], ["f", "t"], ["n", "y"]];

pub struct Variable<'a> {
    pub column: &'a Column<'a>,
    pub kind: Kind<'a>,
}

#[derive(PartialEq)]
pub enum Kind<'a> {
    Number,
    /// With the word for 1.
    Boolean(&'static str),
    /// For each row, its days since the column's earliest date.
    Date(Vec<f64>),
    /// In order. The first gets no indicator, since the intercept stands for it.
    Category(Vec<&'a str>),
    /// Words in small letters and in order, each of which stands for its place.
    Label(Vec<String>),
}

impl<'a> Variable<'a> {
    /// It goes by the cells that are not missing. A column of which half are numbers holds numbers.
    pub fn of(table: &Table, column: &'a Column<'a>) -> Result<Self, Fault> {
        let present = || column.cells.iter().copied().filter(|cell| !is_among(cell, &MISSING));
        let Some(first) = column.cells.iter().position(|cell| !is_among(cell, &MISSING)) else {
            return Err(table.fault(column, 0, "is missing, and so is the rest"));
        };
        let is_pair = |words: &[&str; 2]| present().all(|cell| is_among(cell, words));
        let kind = if 2 * present().filter(|cell| is_number(cell)).count() >= present().count() {
            Kind::Number
        } else if let Some([_, word]) = FALSE_AND_TRUE.into_iter().find(is_pair) {
            Kind::Boolean(word)
        } else if 2 * present().filter(|cell| date::is_like_one(cell)).count() > present().count() {
            let cells =
                column.cells.iter().map(|&cell| (!is_among(cell, &MISSING)).then_some(cell));
            Kind::Date(
                date::days(&Vec::from_iter(cells))
                    .map_err(|(row, it)| table.fault(column, row, it))?,
            )
        } else {
            let levels = Vec::from_iter(present().collect::<BTreeSet<_>>());
            let complaint = if are_amounts(&levels) || levels.len() == present().count() {
                "is not a number, and nor is the rest".to_owned()
            } else if levels.len() > MAX_LEVELS {
                format!("is one of {} categories, over the limit of {MAX_LEVELS}", levels.len())
            } else {
                return Ok(Self { column, kind: Kind::Category(levels) });
            };
            return Err(table.fault(column, first, &complaint));
        };
        Ok(Self { column, kind })
    }

    pub fn of_labels(column: &'a Column<'a>) -> Self {
        let words: BTreeSet<_> = column.cells.iter().map(|cell| cell.to_lowercase()).collect();
        Self { column, kind: Kind::Label(Vec::from_iter(words)) }
    }

    /// How many features it makes.
    pub fn width(&self) -> usize {
        if let Kind::Category(levels) = &self.kind { levels.len() - 1 } else { 1 }
    }

    pub fn is_missing(&self, row: usize) -> bool {
        let cell = self.column.cells[row];
        is_among(cell, &MISSING) || (self.kind == Kind::Number && is_among(cell, &MISSING_NUMBERS))
    }

    /// Its features in these rows, row by row.
    pub fn numbers(
        &self,
        table: &Table,
        rows: &[usize],
        decimal_mark: char,
    ) -> Result<Vec<f64>, Fault> {
        let mut numbers = Vec::with_capacity(rows.len() * self.width());
        for &row in rows {
            let cell = self.column.cells[row];
            match &self.kind {
                Kind::Number => numbers.push(table.number(self.column, row, decimal_mark)?),
                _ if self.is_missing(row) => {
                    return Err(table.fault(self.column, row, "is missing"));
                }
                Kind::Boolean(word) => numbers.push(cell.eq_ignore_ascii_case(word).into()),
                Kind::Label(words) => {
                    numbers.push(words.partition_point(|it| *it < cell.to_lowercase()) as f64)
                }
                Kind::Date(days) => numbers.push(days[row]),
                Kind::Category(levels) => {
                    numbers.extend(levels[1..].iter().map(|&it| f64::from(it == cell)))
                }
            }
        }
        Ok(numbers)
    }

    /// What was made of it, unless it holds numbers.
    pub fn remark(&self) -> Option<String> {
        let made = match &self.kind {
            Kind::Number | Kind::Label(_) => return None,
            Kind::Boolean(word) => format!("booleans, with 1 for `{word}`"),
            Kind::Date(_) => "dates, as days since the earliest".to_owned(),
            Kind::Category(levels) => {
                let (indicators, first) = (counted(self.width(), "indicator"), excerpt(levels[0]));
                format!("categories, as {indicators}, in order and with none for `{first}`")
            }
        };
        Some(format!("{} holds {made}", self.column))
    }
}

pub fn is_among(cell: &str, words: &[&str]) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// A number with a sign or a unit, such as `$5` or `12 kg`.
pub fn is_amount(cell: &str) -> bool {
    let cell = cell.trim_start_matches(|c: char| !c.is_alphanumeric() && c != '#');
    is_number(cell.trim_end_matches(|c: char| !c.is_ascii_digit()))
}

/// `1st` and `2nd` differ in more than their numbers, and are categories.
fn are_amounts(levels: &[&str]) -> bool {
    let unit = |cell: &str| cell.replace(|c: char| c.is_ascii_digit() || " .,-".contains(c), "");
    levels.iter().all(|cell| is_amount(cell) && unit(cell) == unit(levels[0]))
}
