//! `results.db`: every run ever made in a folder, keyed by what went into it.
//!
//! `migrations/` has the format. A run's key is its case, instance, entrant and budget, and a case or
//! entrant is the hash of its plugin's build with its settings. So a run is made once, and one from
//! another build or seed can't be taken for it.

mod absorb;
mod archive;
mod detour;
mod encoding;
mod inputs;
mod keys;
mod merge;
mod migrations;
mod open;
mod plans;
mod platform;
mod reading;
mod sources;
mod surroundings;
mod terms;
mod writing;

use std::cell::{Cell, RefCell};
use std::fs::File;
use std::path::PathBuf;

use anyhow::{Error, Result};
pub use archive::{Archive, ArchivedRun};
pub use keys::StoredPlan;
pub use merge::{Disagreement, Merged, merge};
pub use open::lock_folder;
pub use plans::PlanEntry;
pub use reading::{Missing, SettledRun};
use rusqlite::backup::{Backup, StepResult};
use rusqlite::{Connection, ErrorCode, ffi};
pub use surroundings::Surroundings;
pub use writing::Recorder;

pub struct Store {
    connection: RefCell<Connection>,
    /// Whether the connection is to the copy that `detour` describes.
    is_on_detour: Cell<bool>,
    path: PathBuf,
    /// Held by the one process that may write to the folder.
    _lock: Option<File>,
}

impl Store {
    /// Runs `body`, and puts any failure of the database in the user's terms.
    fn explaining<T>(&self, body: impl FnOnce(&Connection) -> Result<T>) -> Result<T> {
        body(&self.connection.borrow()).map_err(|error| self.explain(error))
    }

    fn explain(&self, error: Error) -> Error {
        let Some(cause) = error.downcast_ref::<rusqlite::Error>() else { return error };
        let path = self.path.display();
        let locking = [ffi::SQLITE_IOERR_LOCK, ffi::SQLITE_IOERR_RDLOCK, ffi::SQLITE_IOERR_UNLOCK];
        if cause.sqlite_error().is_some_and(|error| locking.contains(&error.extended_code.get())) {
            return open::no_locks(&self.path, cause);
        }
        Error::msg(match cause.sqlite_error_code() {
            Some(ErrorCode::DiskFull | ErrorCode::SystemIoFailure) => format!(
                "can't write to {path}: {cause}. The runs stored so far are safe. If the disk is \
                 full, make room, and the same command finishes the job"
            ),
            Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => {
                format!("another program holds a lock on {path}. Close it and try again")
            }
            Some(ErrorCode::ReadOnly | ErrorCode::CannotOpen | ErrorCode::PermissionDenied) => {
                format!("can't use {path}: {cause}")
            }
            _ => return self.damaged(cause),
        })
    }

    fn damaged(&self, cause: impl std::fmt::Display) -> Error {
        Error::msg(format!(
            "{} is damaged ({cause}), and has been left as it is. Restore it from a copy, or move \
             it away to start afresh",
            self.path.display()
        ))
    }
}

/// All or nothing. It says whether it got the locks.
fn copy_whole(source: &Connection, target: &mut Connection) -> Result<bool> {
    Ok(Backup::new(source, target)?.step(-1)? == StepResult::Done)
}
