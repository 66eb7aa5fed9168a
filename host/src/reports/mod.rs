//! What the user reads.

mod files;
mod runs_csv;
pub mod terminal;

pub use files::prepare_folder;
use std::path::Path;

use anyhow::Result;

use crate::summaries::Results;

/// Writes every report into `folder`.
pub fn write_all(results: &Results, folder: &Path) -> Result<()> {
    files::replace(&folder.join("runs.csv"), |file| runs_csv::write(results, file))
}
