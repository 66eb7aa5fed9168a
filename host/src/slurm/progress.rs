//! How far a task is, in a plain file: its store is not safe to open from another node.

use std::path::{Path, PathBuf};
use std::{fs, io};

const FINISHED: &str = "finished";

pub struct ProgressFile(PathBuf);

impl ProgressFile {
    pub fn of(task_folder: &Path) -> Self {
        Self(task_folder.join("progress"))
    }

    pub fn set(&self, runs: usize) -> io::Result<()> {
        fs::write(&self.0, runs.to_string())
    }

    /// Says that every run is committed.
    pub fn finish(&self) -> io::Result<()> {
        fs::write(&self.0, FINISHED)
    }

    pub(super) fn is_finished(&self) -> bool {
        fs::read_to_string(&self.0).is_ok_and(|text| text == FINISHED)
    }

    pub(super) fn runs(&self, out_of: usize) -> usize {
        let text = fs::read_to_string(&self.0).unwrap_or_default();
        if text == FINISHED { out_of } else { text.parse().unwrap_or(0) }
    }
}
