//! `tables.md`, in GitHub's dialect.

use std::io::{Result, Write};
use std::iter::{once, repeat_n};

use super::{Cell, Table, Tables};
use crate::text::printable;

pub fn write(tables: &Tables, file: &mut dyn Write) -> Result<()> {
    writeln!(file, "# Benchmark tables\n")?;
    tables.cautions.iter().try_for_each(|caution| writeln!(file, "{}\n", escape(caution)))?;
    writeln!(file, "## Verdict\n")?;
    for verdict in &tables.verdicts {
        writeln!(file, "- **{}**: {}", escape(&verdict.subject), escape(&verdict.sentence))?;
    }
    tables.verdicts.iter().try_for_each(|verdict| write_table(&verdict.table, file))?;
    writeln!(file, "\n## Cases")?;
    tables.by_case().try_for_each(|table| write_table(table, file))?;
    if !tables.head_to_head.is_empty() {
        writeln!(file, "\n## Head to head\n\n{}", escape(&tables.head_to_head_method))?;
    }
    tables.head_to_head.iter().try_for_each(|table| write_table(table, file))
}

fn write_table(table: &Table, file: &mut dyn Write) -> Result<()> {
    writeln!(file, "\n### {}\n", escape(&table.title))?;
    if !table.rows.is_empty() {
        write_row(column_names(table).into_iter(), file)?;
        let rule = |column: &Cell| if column.is_number { "---:" } else { "---" }.to_owned();
        write_row(table.columns().iter().map(rule), file)?;
    }
    let blanks = |count| repeat_n(String::new(), count);
    for row in &table.rows {
        if let Some(heading) = &row.heading {
            let heading = format!("**{}**", escape(heading));
            write_row(once(heading).chain(blanks(table.width() - 1)), file)?;
        }
        let cells = row.cells.iter().flat_map(|cell| once(set(cell)).chain(blanks(cell.span - 1)));
        write_row(cells, file)?;
    }
    table.notes.iter().try_for_each(|note| writeln!(file, "\n{}", escape(note)))
}

/// Markdown has one header row, so each column takes the names of all that stand over it.
fn column_names(table: &Table) -> Vec<String> {
    let mut names = vec![Vec::new(); table.width()];
    for row in &table.header {
        let covering = row.iter().flat_map(|cell| repeat_n(cell, cell.span));
        for (name, cell) in names.iter_mut().zip(covering) {
            name.extend((!cell.text.is_empty()).then(|| set(cell)));
        }
    }
    names.iter().map(|parts| parts.join(": ")).collect()
}

fn write_row(cells: impl Iterator<Item = String>, file: &mut dyn Write) -> Result<()> {
    writeln!(file, "| {} |", cells.collect::<Vec<_>>().join(" | "))
}

fn set(cell: &Cell) -> String {
    let text = escape(&cell.text);
    let text = if cell.is_strong && !text.is_empty() { format!("**{text}**") } else { text };
    text + &cell.mark.map(|mark| format!("<sup>{mark}</sup>")).unwrap_or_default()
}

/// For text that doesn't start a line, or that starts with the host's own words.
fn escape(text: &str) -> String {
    let line = printable(text.trim());
    let mut escaped = String::with_capacity(line.len());
    for (index, character) in line.char_indices() {
        let (before, after) = line.split_at(index);
        // Bare addresses become links, and `:name:` an emoji.
        let is_special = match character {
            ':' => !after.starts_with(": "),
            '.' => before
                .get(index.saturating_sub(3)..)
                .is_some_and(|end| end.eq_ignore_ascii_case("www")),
            _ => "\\`*_[]<>|&~#$@".contains(character),
        };
        escaped.extend(is_special.then_some('\\').into_iter().chain([character]));
    }
    escaped
}
