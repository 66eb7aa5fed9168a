//! The store's formats. Each is the one before it and a migration, and a new store takes them all.

use anyhow::Result;
use rusqlite::Connection;

use super::{Store, copy_whole};

/// The migration at index `i` leads from format `i` to the next. A released one never changes its
/// effect.
const MIGRATIONS: [&str; 3] = [include_str!("1.sql"), include_str!("2.sql"), include_str!("3.sql")];

pub const LATEST_FORMAT: usize = MIGRATIONS.len();

impl Store {
    /// Each step is a transaction, so a kill leaves a whole store of some format.
    pub(super) fn migrate_from(&self, format: usize) -> Result<()> {
        (format..LATEST_FORMAT).try_for_each(|from| self.write(|connection| step(connection, from)))
    }

    /// For a reader, which leaves the file as it is and goes on in a temporary copy.
    pub(super) fn migrate_copy_from(&self, format: usize) -> Result<()> {
        if format < LATEST_FORMAT {
            let copy = self.explaining(|original| {
                let mut copy = Connection::open("")?;
                copy_whole(original, &mut copy)?;
                (format..LATEST_FORMAT).try_for_each(|from| step(&copy, from))?;
                Ok(copy)
            })?;
            self.connection.replace(copy);
        }
        Ok(())
    }
}

fn step(connection: &Connection, from: usize) -> Result<()> {
    connection.execute_batch(MIGRATIONS[from])?;
    Ok(connection.pragma_update(None, "user_version", from + 1)?)
}
