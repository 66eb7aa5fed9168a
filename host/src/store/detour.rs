//! Writing, also while another program reads.
//!
//! A reader keeps SQLite from committing, and its remedy, WAL, is not safe on a shared disk. So
//! while a reader stays, the store goes on in a copy, which every proxhost prefers to `results.db`.
//! Once the reader has gone the copy is written back, under SQLite's own locks, and removed.

use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};
use rusqlite::{Connection, ErrorCode, OpenFlags, Transaction, TransactionBehavior};

use super::open::{COPY_NAME, PATIENCE, connect};
use super::{Store, copy_whole};

/// Most readers are done by then, and spare us the copy.
const SHORT_READ: Duration = Duration::from_secs(2);

impl Store {
    /// Runs `body` in a transaction that no reader can hold up.
    pub(super) fn write<T>(&self, body: impl FnOnce(&Connection) -> Result<T>) -> Result<T> {
        self.catch_up();
        loop {
            {
                let connection = self.connection.borrow();
                if let Some(transaction) = begin(&connection).map_err(|it| self.explain(it))? {
                    let done = body(&connection).and_then(|value| {
                        transaction.commit()?;
                        Ok(value)
                    });
                    return done.map_err(|error| self.explain(error));
                }
            }
            // A reader of the copy is another proxhost, which is worth waiting for.
            if self.catch_up() {
                self.take_detour().map_err(|error| self.explain(error))?;
            }
        }
    }

    /// Brings `results.db` up to date unless it is still being read, and says whether it now is.
    pub fn catch_up(&self) -> bool {
        if self.is_on_detour.get() && self.write_back().unwrap_or(false) {
            self.is_on_detour.set(false);
        }
        !self.is_on_detour.get()
    }

    pub fn copy_path(&self) -> PathBuf {
        self.path.with_file_name(COPY_NAME)
    }

    fn take_detour(&self) -> Result<()> {
        // This fails if the other program is a writer, whose changes would be lost.
        self.connection.borrow().execute_batch("BEGIN IMMEDIATE; ROLLBACK")?;
        let (copy, partial) = (self.copy_path(), self.path.with_file_name(".partial.db"));
        let _ = fs::remove_file(&partial);
        let mut target = connect(&partial, OpenFlags::SQLITE_OPEN_CREATE)?;
        if copy_whole(&self.connection.borrow(), &mut target)? {
            drop(target);
            fs::rename(partial, &copy)
                .with_context(|| format!("can't write {}", copy.display()))?;
            self.connection.replace(connect(&copy, OpenFlags::empty())?);
            self.is_on_detour.set(true);
        }
        Ok(())
    }

    fn write_back(&self) -> Result<bool> {
        let mut home = connect(&self.path, OpenFlags::empty())?;
        home.busy_timeout(Duration::ZERO)?;
        // Asking first spares a whole copy that could not be committed.
        home.execute_batch("BEGIN EXCLUSIVE; ROLLBACK")?;
        if !copy_whole(&self.connection.borrow(), &mut home)? {
            return Ok(false);
        }
        home.busy_timeout(PATIENCE)?;
        fs::remove_file(self.copy_path())?;
        self.connection.replace(home);
        Ok(true)
    }
}

/// `None` if another program has the file in use.
fn begin(connection: &Connection) -> Result<Option<Transaction<'_>>> {
    connection.busy_timeout(SHORT_READ)?;
    let begun = Transaction::new_unchecked(connection, TransactionBehavior::Exclusive);
    connection.busy_timeout(PATIENCE)?;
    match begun {
        Err(error) if error.sqlite_error_code() == Some(ErrorCode::DatabaseBusy) => Ok(None),
        begun => Ok(Some(begun?)),
    }
}
