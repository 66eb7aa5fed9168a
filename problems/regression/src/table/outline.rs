//! Tells a table's header and rows from the titles and notes around them.

use std::collections::BTreeMap;

use proxhost_text::number::looks_numeric;
use proxhost_text::{Dialect, Fault, counted, excerpt};

use super::is_number;
use super::lines::{self, Line};

/// About how many lines the shape of a table is judged by.
const SAMPLE: usize = 100;

pub struct Outline<'a> {
    pub separator: char,
    pub width: usize,
    /// One for each column, or none.
    pub names: Vec<&'a str>,
    /// At least one.
    pub rows: Vec<Line<'a>>,
    /// The lines of comments that would pass for rows.
    pub commented_out: Vec<usize>,
}

/// What most rows look like.
struct Shape {
    separator: char,
    is_numeric: Vec<bool>,
}

impl<'a> Outline<'a> {
    pub fn find(text: &'a str, has_header: Option<bool>) -> Result<Self, Fault> {
        let all = lines::split(text)?;
        let plain: Vec<Line> = all.iter().filter(|it| it.comment().is_none()).copied().collect();
        let shape = Shape::of(if plain.len() > 1 { &plain } else { &all })?;
        let (comments, mut rows): (Vec<Line>, Vec<Line>) =
            all.iter().partition(|it| shape.is_comment(**it));
        let separator = shape.separator;

        let first = shape.first_row(&rows).ok_or_else(no_table)?;
        let above = rows.drain(..first).next_back();
        // numpy saves its header as a comment.
        let earlier = all.iter().take_while(|line| line.number < rows[0].number);
        let comment = earlier.last().and_then(|line| shape.header_in_comment(*line));
        let header = match (has_header, above.filter(|line| shape.fits_header(*line)).or(comment)) {
            (Some(false), _) => None,
            (_, Some(header)) => Some(header),
            (Some(true), None) if above.is_none_or(|it| !shape.may_be_header(it)) => {
                Some(rows.remove(0))
            }
            (_, None) => match above.filter(|line| shape.may_be_header(*line)) {
                Some(line) => Some(line),
                None => shape.is_numbered_header(&rows)?.then(|| rows.remove(0)),
            },
        };

        // A note that ends with no line break may be a row that was cut off.
        let unfinished = (!text.ends_with('\n')).then(|| text.lines().count());
        while let [.., before, last] = rows[..]
            && shape.is_note(last)
            && (unfinished != Some(last.number)
                || before.number + 1 < last.number
                || shape.is_note(before))
        {
            rows.pop();
        }
        // Files that were joined repeat their header.
        if let Some(header) = header.filter(|it| !shape.values(*it).into_iter().all(is_number)) {
            rows.retain(|row| row.text != header.text);
        }
        let first = *rows.first().ok_or_else(no_table)?;

        let names =
            header.map(|header| shape.names(header, first)).transpose()?.unwrap_or_default();
        let commented_out =
            comments.into_iter().filter(|it| it.comment().is_some_and(|it| shape.fits_row(it)));
        let commented_out = commented_out.map(|line| line.number).collect();
        Ok(Self { separator, width: shape.width().max(names.len()), names, rows, commented_out })
    }
}

impl Shape {
    fn of(lines: &[Line]) -> Result<Self, Fault> {
        if lines.is_empty() {
            return Err(no_table());
        }
        let sample: Vec<Line> =
            lines.iter().rev().step_by(lines.len().div_ceil(SAMPLE)).copied().collect();
        let separator = lines::separator(&sample);
        let mut by_width = BTreeMap::<usize, Vec<Vec<bool>>>::new();
        for line in sample {
            let row: Vec<bool> = line.cells(separator).into_iter().map(is_number).collect();
            if row.contains(&true) {
                by_width.entry(row.len()).or_default().push(row);
            }
        }
        let (width, rows) =
            by_width.into_iter().max_by_key(|(_, rows)| rows.len()).ok_or_else(no_table)?;
        let is_numeric = |j: usize| 2 * rows.iter().filter(|row| row[j]).count() >= rows.len();
        Ok(Self { separator, is_numeric: (0..width).map(is_numeric).collect() })
    }

    fn width(&self) -> usize {
        self.is_numeric.len()
    }

    /// The cells of `line` that stand where numbers should.
    fn values<'a>(&self, line: Line<'a>) -> Vec<&'a str> {
        let cells = line.all_cells(self.separator).zip(&self.is_numeric);
        cells
            .filter(|(_, is_numeric)| **is_numeric)
            .map(|(cell, _)| Dialect::unquoted(cell))
            .collect()
    }

    /// A damaged row counts too, so that it is reported and not taken for a title.
    fn first_row(&self, lines: &[Line]) -> Option<usize> {
        let mut is_below_header = false;
        lines.iter().position(|&line| {
            let (cells, values) = (line.cells(self.separator), self.values(line));
            let numbers = values.iter().filter(|cell| is_number(cell)).count();
            let is_full = cells.len() >= self.width();
            let is_row = (numbers > 0
                && (is_below_header || (is_full && 2 * numbers >= values.len())))
                || (is_full && values.iter().all(|cell| looks_numeric(cell)))
                || cells.iter().all(|cell| cell.is_empty() || is_number(cell));
            // Under a space, any title of the right length would pass for a header.
            is_below_header = cells.len() == self.width() && self.separator != ' ';
            is_row
        })
    }

    fn fits_row(&self, line: Line) -> bool {
        self.fits_header(line) && self.values(line).into_iter().any(is_number)
    }

    /// A row may start with `#####`, as a spreadsheet shows a cell that is too narrow, or with a name
    /// such as `#3`.
    fn is_comment(&self, line: Line) -> bool {
        let Some(rest) = line.comment() else { return false };
        let first = rest.all_cells(self.separator).next().unwrap_or_default();
        let is_overflow = first.len() > 1 && first.bytes().all(|byte| byte == b'#');
        let is_name = !self.is_numeric[0] && rest.text.starts_with(|c: char| c.is_ascii_digit());
        !((is_overflow || is_name) && self.fits_row(line))
    }

    fn fits_header(&self, line: Line) -> bool {
        line.cells(self.separator).len() == self.width()
    }

    /// A title is one cell, or any number of words.
    fn may_be_header(&self, line: Line) -> bool {
        let cells = line.cells(self.separator);
        match self.separator {
            ' ' => cells.len() + 1 == self.width() && cells.iter().all(|it| it.starts_with('"')),
            _ => cells.len() > 1,
        }
    }

    fn header_in_comment<'a>(&self, line: Line<'a>) -> Option<Line<'a>> {
        let comment = line.comment()?;
        // In `#,x,y` the sign is the name of an index.
        let header = if comment.text.starts_with(self.separator) && self.fits_header(line) {
            line
        } else {
            comment
        };
        (self.fits_header(header) && !self.values(header).into_iter().any(is_number))
            .then_some(header)
    }

    /// pandas names columns 0, 1, 2, and leaves the name of its index empty.
    fn is_numbered_header(&self, rows: &[Line]) -> Result<bool, Fault> {
        let [first, second, ..] = *rows else { return Ok(false) };
        let cells: Vec<&str> =
            first.cells(self.separator).into_iter().map(Dialect::unquoted).collect();
        let names = cells.strip_prefix(&[""]).unwrap_or(&cells);
        if names.len() < 2 || !names.iter().zip(0..).all(|(name, j)| name.parse() == Ok(j)) {
            return Ok(false);
        }
        if names.len() < cells.len() || self.values(second).iter().all(|it| it.contains(['.', ',']))
        {
            return Ok(true);
        }
        let text = excerpt(first.text);
        let cause = format!(
            "`{text}` may number the columns or be a sample. Set `header` to true or false"
        );
        Err(Fault::at(first.number, cause))
    }

    fn is_note(&self, line: Line) -> bool {
        let cells = line.cells(self.separator);
        let is_prose = self.separator == ' ' || cells.len() < self.width();
        let starts_with_a_word = cells.first().is_some_and(|cell| {
            cell.contains(char::is_alphabetic) && !looks_numeric(Dialect::unquoted(cell))
        });
        is_prose && starts_with_a_word && !self.values(line).into_iter().any(looks_numeric)
    }

    fn names<'a>(&self, header: Line<'a>, first: Line) -> Result<Vec<&'a str>, Fault> {
        let mut names: Vec<&str> =
            header.cells(self.separator).into_iter().map(Dialect::unquoted).collect();
        let row: Vec<&str> = first.all_cells(self.separator).take(names.len() + 1).collect();
        // R gives its quoted row names no header.
        let is_quoted = |cell: &&str| cell.starts_with('"');
        let has_row_names = !self.is_numeric[0]
            || (row.first().is_some_and(is_quoted) && !row.iter().all(is_quoted));
        if names.len() + 1 == self.width() && has_row_names {
            names.insert(0, "");
        }
        if (self.width()..=row.len().max(self.width())).contains(&names.len()) {
            return Ok(names);
        }
        let cause = format!(
            "the header has {}, but most rows have {}. If it is a title, set `header` to false",
            counted(names.len(), "name"),
            counted(self.width(), "cell"),
        );
        Err(Fault::at(header.number, cause))
    }
}

fn no_table() -> Fault {
    Fault::new("it holds no rows of numbers, with commas, semicolons, tabs or spaces between them")
}
