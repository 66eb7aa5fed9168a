//! A table as people save it, cut into columns of text.
//!
//! # What is read
//!
//! - Cells are separated by commas, semicolons, tabs, spaces or `|`. A cell in quotes may hold
//!   separators and line breaks.
//! - Numbers and encodings are those of a center file, with one decimal mark throughout. `1.234` is
//!   a thousand beside a number such as `1.250,5`. Among semicolons or decimal commas it is
//!   refused, unless another number shows what the mark means.
//! - The header is the line just above the rows, if there is one. It may follow a `#`, as numpy
//!   saves it. If most of its names are numbers, such as years, the parameter `header` must say so.
//! - Titles above, notes below, empty rows, empty columns with no name and a repeated header are
//!   skipped. So are lines that start with `#`, except a row that starts with a name, such as
//!   `#3,4,3`.
//! - A table may have 10 million cells, 100,000 columns and 5 million lines, and its features 100
//!   million numbers. A file that is cut off between two rows can't be told from a whole one.
//!
//! # What the columns become
//!
//! - The first column is an index if it has a blank name, or counts the rows under a name such as
//!   `index`, `row` or `no`.
//! - A column of text whose cells mostly differ only names the rows, if it stands before the first
//!   feature or holds no digit. So does a column called `id`, `date`, `timestamp` or `Unnamed: 0`.
//!   With `index = false`, columns called `id` or `date` are features.
//! - `true` and `false`, `yes` and `no`, or their first letters, become 1 and 0. Such a column may
//!   be the response.
//! - Dates, with or without a time, become the days since the column's earliest. They may look like
//!   `2024-01-31`, `2024-01`, `31.01.2024`, `1/31/2024`, `31/1/2024` or `31 Jan 2024`. A first
//!   column of dates only names the rows, unless `features` has it.
//! - Other text that repeats becomes an indicator for each level but the first, in the order of
//!   their characters. Text that never repeats, such as `1:30`, is refused as a feature.
//! - A cell is missing if it is empty, `NA`, `N/A`, `#N/A`, `<NA>`, `NaN`, `NaT`, `null`, `?` or
//!   `.`. Among numbers, `None`, `missing` and `-` are missing too.
//! - A row `Subtotal`, or a last row such as `Total` or `All`, is refused. A row of sums under
//!   another name draws a note.

mod decimal;
mod lines;
mod outline;

use proxhost_text::{Dialect, Fault, counted, excerpt, same_name, unknown_name};

use self::lines::{Line, MAX_COLUMNS};
use self::outline::Outline;

pub use self::decimal::is_number;

const MAX_CELLS: usize = 10_000_000;

pub struct Table<'a> {
    /// Those that have a name or a cell. Each has a cell for every row.
    pub columns: Vec<Column<'a>>,
    /// The line of each row. There is at least one.
    pub lines: Vec<usize>,
    /// On lines that were passed over.
    pub remarks: Vec<String>,
    separator: char,
}

pub struct Column<'a> {
    /// From 1, as a spreadsheet would count.
    pub number: usize,
    /// `None` if the table has no header.
    pub name: Option<&'a str>,
    /// Without their quotes.
    pub cells: Vec<&'a str>,
}

impl<'a> Table<'a> {
    pub fn parse(text: &'a str, has_header: Option<bool>) -> Result<Self, Fault> {
        let Outline { separator, width, names, rows, commented_out } =
            Outline::find(text, has_header)?;
        check_size(rows.len(), width)?;
        let column = |j| Column {
            number: j + 1,
            name: names.get(j).copied(),
            cells: Vec::with_capacity(rows.len()),
        };
        let mut columns: Vec<Column> = (0..width).map(column).collect();
        for (i, &row) in rows.iter().enumerate() {
            check_row(row, separator, width, i + 1 == rows.len())?;
            for (column, cell) in columns.iter_mut().zip(row.all_cells(separator)) {
                column.cells.push(Dialect::unquoted(cell));
            }
        }
        columns.retain(|column| column.name.iter().chain(&column.cells).any(|it| !it.is_empty()));
        let remark = |first| {
            let count = counted(commented_out.len(), "row");
            format!(
                "`#` makes a comment of {count}, from line {first}. Put it in quotes if it starts a name"
            )
        };
        let remarks = Vec::from_iter(commented_out.first().map(remark));
        Ok(Self { columns, lines: rows.iter().map(|row| row.number).collect(), remarks, separator })
    }

    /// The column with this name, or else this number.
    pub fn column(&self, wanted: &str) -> Result<&Column<'a>, String> {
        let wanted = wanted.trim();
        let tests: [&dyn Fn(&Column) -> bool; 3] = [
            &|column| column.name == Some(wanted),
            &|column| column.name.is_some_and(|name| same_name(name, wanted)),
            &|column| wanted.parse() == Ok(column.number),
        ];
        for test in tests {
            let mut found = self.columns.iter().filter(|column| test(column));
            match (found.next(), found.next()) {
                (None, _) => {}
                (Some(column), None) => return Ok(column),
                (Some(one), Some(other)) => {
                    let (one, other, name) = (one.number, other.number, excerpt(wanted));
                    return Err(format!(
                        "columns {one} and {other} are both `{name}`. Give a number"
                    ));
                }
            }
        }
        let mut names = self.columns.iter().filter_map(|column| column.name).peekable();
        Err(match (names.peek(), self.columns.last()) {
            (None, Some(last)) => format!(
                "there is no column `{}`. With no header, give a number up to {}",
                excerpt(wanted),
                last.number
            ),
            _ => unknown_name("column", wanted, names),
        })
    }

    /// A fault that starts by quoting a cell.
    pub fn fault(&self, column: &Column, row: usize, complaint: &str) -> Fault {
        let cause = match column.cells[row] {
            "" => format!("the cell in {column} is empty"),
            cell => format!("`{}` in {column} {complaint}", excerpt(cell)),
        };
        Fault::at(self.lines[row], cause)
    }
}

impl std::fmt::Display for Column<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.name {
            None | Some("") => write!(f, "column {}", self.number),
            Some(name) => write!(f, "column `{}`", excerpt(name)),
        }
    }
}

fn check_size(rows: usize, columns: usize) -> Result<(), Fault> {
    if columns > MAX_COLUMNS {
        Err(Fault::new(format!("it has more than the limit of {MAX_COLUMNS} columns")))
    } else if rows * columns > MAX_CELLS {
        let size = format!("{rows} rows of {columns} columns");
        Err(Fault::new(format!("{size} are more than the limit of {MAX_CELLS} cells")))
    } else {
        Ok(())
    }
}

/// Empty cells may follow the last column.
fn check_row(row: Line, separator: char, width: usize, is_last: bool) -> Result<(), Fault> {
    let count = row.all_cells(separator).take(width).count().max(row.cells(separator).len());
    let cause = if row.has_open_quote() {
        "a quote is not closed".to_owned()
    } else if count != width {
        format!("this row has {}, but the table has {width} columns", counted(count, "cell"))
    } else {
        return Ok(());
    };
    let hint = if is_last && count <= width { ". Is the file cut off?" } else { "" };
    Err(Fault::at(row.number, cause + hint))
}
