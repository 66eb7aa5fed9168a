//! `tables.tex`, and a file for each table. A large table is cut into pieces that fit a page, and a
//! piece that is still too wide is scaled down. In `tables.tex` nothing floats, since LaTeX can hold
//! only so many floats.

use std::io::{Result, Write};
use std::ops::Range;

use super::{Cell, Row, Table, Tables};
use crate::reports::latex::{escape, spell};

const PREAMBLE: &str = r"% Tables from proxhost, to be \input. They need \usepackage{booktabs,graphicx}.
\providecommand{\proxhostfit}[1]{\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{#1}}";

const LINES_IN_A_PIECE: usize = 42;
const PIECES_IN_A_BATCH: usize = 4;
/// Beside the first, which every piece repeats.
const COLUMNS_IN_A_PIECE: usize = 10;
/// In characters.
const CELL_WIDTH: usize = 24;
const HEADING_WIDTH: usize = 80;

pub fn write(tables: &Tables, file: &mut dyn Write) -> Result<()> {
    writeln!(file, "{PREAMBLE}")?;
    tables.cautions.iter().try_for_each(|caution| write_paragraph("small", caution, file))?;
    for verdict in &tables.verdicts {
        write_table(&verdict.table, file)?;
        write_paragraph("small", &verdict.sentence, file)?;
    }
    tables.by_case().chain(&tables.head_to_head).try_for_each(|table| write_table(table, file))?;
    if !tables.head_to_head.is_empty() {
        write_paragraph("small", &tables.head_to_head_method, file)?;
    }
    Ok(())
}

/// With a caption and a label.
pub fn write_float(table: &Table, file: &mut dyn Write) -> Result<()> {
    writeln!(file, "{PREAMBLE}")?;
    let (title, rows) = (escape(&table.title), row_pieces(&table.rows));
    let columns = column_pieces(table);
    let pieces: Vec<_> =
        columns.iter().flat_map(|it| rows.iter().map(move |rows| (it, rows))).collect();
    for (number, (columns, rows)) in (1..).zip(&pieces) {
        writeln!(file, r"\begin{{table}}[htbp]\centering")?;
        match number {
            1 => writeln!(file, r"\caption{{{title}}}\label{{tab:{}}}\smallskip", table.file)?,
            _ => writeln!(
                file,
                r"\addtocounter{{table}}{{-1}}\caption[]{{{title} (continued)}}\smallskip"
            )?,
        }
        if !rows.is_empty() {
            write_tabular(table, rows, columns, file)?;
        }
        let mut notes = table.notes.iter().filter(|_| number == pieces.len());
        notes.try_for_each(|note| write_paragraph("footnotesize", note, file))?;
        writeln!(
            file,
            r"\end{{table}}{}",
            if number % PIECES_IN_A_BATCH == 0 { r"\clearpage" } else { "" }
        )?;
    }
    Ok(())
}

fn write_paragraph(size: &str, text: &str, file: &mut dyn Write) -> Result<()> {
    writeln!(file, r"\par\smallskip{{\{size}\raggedright\noindent {}\par}}", escape(text))
}

fn write_table(table: &Table, file: &mut dyn Write) -> Result<()> {
    let mut title = escape(&table.title);
    let continued = format!("{title} (continued)");
    for columns in column_pieces(table) {
        for rows in row_pieces(&table.rows) {
            let opening = r"\par\bigskip\noindent\begin{minipage}{\linewidth}\raggedright";
            writeln!(file, "\n{opening}")?;
            writeln!(file, r"\textbf{{{title}}}\par\smallskip")?;
            if !rows.is_empty() {
                write_tabular(table, rows, &columns, file)?;
            }
            writeln!(file, r"\end{{minipage}}")?;
            title.clone_from(&continued);
        }
    }
    table.notes.iter().try_for_each(|note| write_paragraph("footnotesize", note, file))
}

/// Ranges of the columns after the first. A table with spanning cells stays whole.
fn column_pieces(table: &Table) -> Vec<Range<usize>> {
    let width = table.width();
    let rows = table.header.iter().chain(table.rows.iter().map(|row| &row.cells));
    let has_spans = rows.flatten().any(|cell| cell.span > 1);
    let step = if has_spans { width } else { COLUMNS_IN_A_PIECE };
    (1..width).step_by(step).map(|start| start..width.min(start + step)).collect()
}

/// At least one piece. Cuts fall between groups, unless a group is too long for a piece.
fn row_pieces(mut rows: &[Row]) -> Vec<&[Row]> {
    let mut pieces = Vec::new();
    loop {
        let mut lines = 0;
        let overflow = rows.iter().position(|row| {
            lines += height(row);
            lines > LINES_IN_A_PIECE
        });
        let Some(overflow) = overflow.filter(|&overflow| overflow > 0) else {
            pieces.push(rows);
            return pieces;
        };
        let cut = (1..=overflow).rfind(|&row| rows[row].heading.is_some()).unwrap_or(overflow);
        pieces.push(&rows[..cut]);
        rows = &rows[cut..];
    }
}

fn height(row: &Row) -> usize {
    let heading = row.heading.as_ref().map_or(0, |heading| fold(heading, HEADING_WIDTH).len());
    let names = row.cells.iter().filter(|cell| cell.text.len() > CELL_WIDTH);
    heading + names.map(|cell| fold(&cell.text, CELL_WIDTH).len()).max().unwrap_or(1)
}

fn write_tabular(
    table: &Table,
    rows: &[Row],
    columns: &Range<usize>,
    file: &mut dyn Write,
) -> Result<()> {
    let is_shown = |index: usize| index == 0 || columns.contains(&index);
    let shown = |cells: &[Cell], show: fn(&Cell) -> String| -> Vec<String> {
        let cells = cells.iter().enumerate().filter(|(index, _)| is_shown(*index));
        cells.map(|(_, cell)| show(cell)).collect()
    };
    let alignments =
        shown(table.columns(), |cell| if cell.is_number { "r" } else { "l" }.to_owned());
    writeln!(file, r"\proxhostfit{{\footnotesize\begin{{tabular}}{{{}}}", alignments.concat())?;
    writeln!(file, r"\toprule")?;
    for header in &table.header {
        writeln!(file, r"{} \\{}", shown(header, set).join(" & "), rules_under_spans(header))?;
    }
    for (index, row) in rows.iter().enumerate() {
        if index == 0 || row.heading.is_some() {
            writeln!(file, r"\midrule")?;
        }
        if let Some(heading) = &row.heading {
            let (width, heading) = (alignments.len(), stack(heading, HEADING_WIDTH));
            writeln!(file, r"\multicolumn{{{width}}}{{l}}{{\textit{{{heading}}}}} \\")?;
        }
        writeln!(file, r"{} \\", shown(&row.cells, set).join(" & "))?;
    }
    writeln!(file, r"\bottomrule\end{{tabular}}}}")
}

fn rules_under_spans(header: &[Cell]) -> String {
    let (mut rules, mut last) = (String::new(), 0);
    for cell in header {
        if cell.span > 1 {
            rules += &format!(r" \cmidrule(lr){{{}-{}}}", last + 1, last + cell.span);
        }
        last += cell.span;
    }
    rules
}

fn set(cell: &Cell) -> String {
    let mut text = match cell.text.strip_prefix('-') {
        Some(size) if cell.is_number && size.parse::<f64>().is_ok() => {
            format!("$-${}", escape(size))
        }
        _ => stack(&cell.text, CELL_WIDTH),
    };
    if cell.is_strong {
        text = format!(r"\textbf{{{text}}}");
    }
    if let Some(mark) = cell.mark {
        text += &format!(r"\rlap{{\textsuperscript{{{mark}}}}}");
    }
    if cell.span > 1 { format!(r"\multicolumn{{{}}}{{c}}{{{text}}}", cell.span) } else { text }
}

/// Escaped, and on several lines if it is long.
fn stack(text: &str, width: usize) -> String {
    match fold(text, width).as_slice() {
        [line] => line.clone(),
        lines => {
            format!(r"\begin{{tabular}}[t]{{@{{}}l@{{}}}}{}\end{{tabular}}", lines.join(r"\\ "))
        }
    }
}

fn fold(text: &str, width: usize) -> Vec<String> {
    textwrap::wrap(&spell(text), width).iter().map(|line| escape(line)).collect()
}
