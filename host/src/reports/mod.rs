//! What the user reads.

mod figures;
mod files;
mod page;
mod runs_csv;
mod tables;
mod template;
pub mod terminal;

use std::path::Path;

use anyhow::Result;

use crate::summaries::{Archive, Results};

/// Writes every report into `folder`.
pub fn write_all(results: &Results, archive: &dyn Archive, folder: &Path) -> Result<()> {
    files::replace(&folder.join("runs.csv"), |file| runs_csv::write(results, file))?;

    let tables = tables::write(results, folder)?;

    let figures = figures::write(results, archive, &folder.join("figures"))?;

    let page = page::render(results, archive, &tables, &figures)?;
    files::replace(&folder.join("report.html"), |file| Ok(file.write_all(page.as_bytes())?))
}
