//! Tables for a terminal of 100 columns.

mod changes;
mod details;
mod faults;
mod plans;
mod plugins;
mod rankings;

pub use changes::changes;
use comfy_table::presets::UTF8_HORIZONTAL_ONLY;
use comfy_table::{CellAlignment, ContentArrangement, LineStyle, Table};
pub use details::details;
pub use faults::faults;
pub use plans::plans;
pub use plugins::{plugins, plugins_as_json};
pub use rankings::rankings;

use crate::text::{TERMINAL_WIDTH, printable};

/// The columns from `first_number` on are set flush right.
fn table(
    header: &[&str],
    first_number: usize,
    rows: impl IntoIterator<Item = Vec<String>>,
) -> String {
    let mut table = Table::new();
    table
        .load_style(
            UTF8_HORIZONTAL_ONLY
                .row_separator(LineStyle::none())
                .header_separator(UTF8_HORIZONTAL_ONLY.top_border),
        )
        .set_content_arrangement(ContentArrangement::Dynamic)
        .set_width(TERMINAL_WIDTH as u16)
        .set_header(header)
        .add_rows(rows.into_iter().map(|row| row.into_iter().map(|cell| printable(&cell))));
    for column in table.column_iter_mut().skip(first_number) {
        column.set_cell_alignment(CellAlignment::Right);
    }
    table.trim_fmt() + "\n"
}

/// A paragraph, folded to the width.
fn paragraph(text: &str) -> String {
    textwrap::fill(&printable(text), textwrap::Options::new(TERMINAL_WIDTH).subsequent_indent("  "))
        + "\n"
}
