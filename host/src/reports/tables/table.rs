use serde::Serialize;

/// Every table of a report. All text is plain, and each format escapes it.
#[derive(Serialize)]
pub struct Tables {
    /// To be read before any of them.
    pub cautions: Vec<String>,
    /// One for each ranking.
    pub verdicts: Vec<Verdict>,
    /// Worst, mean, best and mean calls on every case.
    pub cases: Vec<Table>,
    /// A row for each case, and columns for a few solvers each.
    pub problems: Vec<Table>,
    pub times: Table,
    /// One for each family that at least two solvers ran.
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
    /// Its file is `tables/{file}.tex`, once this has been made safe.
    pub file: String,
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

#[derive(Clone, Serialize)]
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

impl Tables {
    /// All but the rankings and the head-to-head tables.
    pub fn by_case(&self) -> impl Iterator<Item = &Table> {
        self.cases.iter().chain(&self.problems).chain([&self.times])
    }

    pub fn each(&mut self) -> impl Iterator<Item = &mut Table> {
        let rankings = self.verdicts.iter_mut().map(|verdict| &mut verdict.table);
        let by_case = self.cases.iter_mut().chain(&mut self.problems).chain([&mut self.times]);
        rankings.chain(by_case).chain(&mut self.head_to_head)
    }
}

impl Table {
    pub fn width(&self) -> usize {
        self.columns().len()
    }

    /// The header's lowest row, which has one cell for each column.
    pub fn columns(&self) -> &[Cell] {
        self.header.last().map_or(&[], Vec::as_slice)
    }
}

impl From<Vec<Cell>> for Row {
    fn from(cells: Vec<Cell>) -> Self {
        Self { heading: None, cells }
    }
}

impl Cell {
    pub fn text(text: impl Into<String>) -> Self {
        Self { text: text.into(), span: 1, is_number: false, is_strong: false, mark: None }
    }

    pub fn number(text: impl Into<String>) -> Self {
        Self { is_number: true, ..Self::text(text) }
    }

    pub fn spanning(text: impl Into<String>, span: usize) -> Self {
        Self { span, ..Self::text(text) }
    }

    pub fn strong_if(self, is_strong: bool) -> Self {
        Self { is_strong, ..self }
    }
}
