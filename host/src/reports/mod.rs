//! What the user reads.

mod answer;
mod article;
mod cautions;
mod constraints;
mod figures;
mod files;
mod folder;
mod history;
mod json;
mod latex;
mod page;
mod perprof;
mod phrases;
mod runs_csv;
mod tables;
mod template;
pub mod terminal;

use std::path::Path;

pub use answer::Answer;
use anyhow::Result;
pub use history::History;
pub use json::{to_json, traces};
pub use phrases::listed;

use crate::store::Archive;
use crate::summaries::{Progress, Results};

pub fn write_runs(results: &Results, folder: &Path) -> Result<()> {
    files::replace(&folder.join("runs.csv"), |file| runs_csv::write(results, file))
}

/// Writes every other report into `folder`. `command` is the one that made these of the stored plan.
pub fn write_summaries(
    results: &Results,
    archive: &Archive,
    command: Option<&str>,
    folder: &Path,
) -> Result<()> {
    let tables = tables::write(results, folder)?;

    let progress = Progress::gather(results, archive)?;
    let figures = figures::write(results, &progress, &folder.join("figures"))?;
    perprof::write(results, &progress.costs, &folder.join("perprof"))?;

    files::replace(&folder.join("article.tex"), |file| {
        Ok(article::write(&tables, &figures, file)?)
    })?;

    let page = page::render(results, archive, &tables, &figures, command)?;
    files::replace(&folder.join("report.html"), |file| Ok(file.write_all(page.as_bytes())?))
}
