//! A table as people save it, cut into columns of text.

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
