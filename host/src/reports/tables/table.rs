use serde::Serialize;

/// Every table of a report. All text is plain, and each format escapes it.
#[derive(Default, Serialize)]
pub struct Tables {
    /// One for each ranking.
    pub verdicts: Vec<Verdict>,
    /// Worst, mean, best and mean calls on every case.
    pub cases: Vec<Table>,
    /// One for each family. Empty with fewer than two solvers.
    pub head_to_head: Vec<Table>,
    /// How wins and significance are decided.
    pub head_to_head_method: String,
}

#[derive(Serialize)]
pub struct Verdict {
    /// The family, and which part of it if not all.
    pub subject: String,
    /// Who leads, and by how much.
    pub sentence: String,
    pub table: Table,
}

#[derive(Serialize)]
pub struct Table {
    pub title: String,
    /// One row, or two with the upper one spanning.
    pub header: Vec<Vec<Cell>>,
    pub rows: Vec<Row>,
    /// Each starts with the mark that it explains, if it has one.
    pub notes: Vec<String>,
}

#[derive(Serialize)]
pub struct Row {
    /// A line across the whole table, above this row, that opens a group.
    pub heading: Option<String>,
    pub cells: Vec<Cell>,
}

#[derive(Serialize)]
pub struct Cell {
    pub text: String,
    /// How many columns it covers.
    pub span: usize,
    /// Set flush right.
    pub is_number: bool,
    pub is_strong: bool,
    /// A raised letter that points to a note.
    pub mark: Option<char>,
}
