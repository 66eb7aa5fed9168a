//! Opening a store. Nothing is written to a file that is not a sound store of a known format.

use std::cell::{Cell, RefCell};
use std::fmt::Display;
use std::fs::{self, File, TryLockError};
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Error, Result, anyhow, bail, ensure};
use nix::errno::Errno;
use nix::fcntl::{FcntlArg, fcntl};
use nix::libc;
use rusqlite::{Connection, OpenFlags};

use super::Store;
use super::migrations::LATEST_FORMAT;

const FILE_NAME: &str = "results.db";
/// While it exists it is the store: see `detour`.
pub(super) const COPY_NAME: &str = "results.ahead.db";
const LOCK_NAME: &str = ".lock";
const APPLICATION_ID: i32 = i32::from_be_bytes(*b"prox");
/// For a writer to finish its commit.
pub(super) const PATIENCE: Duration = Duration::from_secs(30);

impl Store {
    /// The store in `folder`, for this process alone to write. It is made if there is none.
    pub fn create(folder: &Path) -> Result<Self> {
        let lock = lock_folder(folder)?;
        if !Self::exists(folder) {
            // Whoever removed the store meant its copy too.
            let _ = fs::remove_file(folder.join(COPY_NAME));
        }
        let store = Self::connect(folder, OpenFlags::SQLITE_OPEN_CREATE, Some(lock))?;
        store.migrate_from(store.format()?)?;
        Ok(store)
    }

    /// The store in `folder`, to read as it stands now, whatever is written meanwhile.
    pub fn open(folder: &Path) -> Result<Self> {
        ensure!(Self::exists(folder), "{} holds no {FILE_NAME}", folder.display());
        let store = Self::connect(folder, OpenFlags::empty(), None)?;
        store.explaining(|connection| Ok(connection.execute_batch("BEGIN")?))?;
        let format = store.format()?;
        ensure!(format > 0, "{} holds no results", store.path.display());
        store.migrate_copy_from(format)?;
        Ok(store)
    }

    pub fn exists(folder: &Path) -> bool {
        folder.join(FILE_NAME).exists()
    }

    fn connect(folder: &Path, flags: OpenFlags, lock: Option<File>) -> Result<Self> {
        let path = folder.join(FILE_NAME);
        check_locks(&path)?;
        let copy = folder.join(COPY_NAME);
        let (connection, is_on_detour) = match connect(&copy, OpenFlags::empty()) {
            Ok(connection) => (connection, Cell::new(true)),
            Err(error) if copy.exists() => return Err(error),
            Err(_) => (connect(&path, flags)?, Cell::new(false)),
        };
        Ok(Self { connection: RefCell::new(connection), is_on_detour, path, _lock: lock })
    }

    /// Zero if nothing has been written yet. Anything else but a sound store is an error.
    fn format(&self) -> Result<usize> {
        let path = self.path.display();
        let number = |query| {
            self.explaining(|connection| {
                Ok(connection.query_row(query, [], |row| row.get::<_, i32>(0))?)
            })
        };
        let format = usize::try_from(number("PRAGMA user_version")?).unwrap_or(0);
        match (number("PRAGMA application_id")?, format) {
            (0, 0) if number("SELECT count(*) FROM sqlite_schema")? == 0 => return Ok(0),
            (APPLICATION_ID, 1..=LATEST_FORMAT) => {}
            (APPLICATION_ID, 1..) => bail!(
                "{path} is in format {format}, and this proxhost knows only up to {LATEST_FORMAT}. \
                 It has been left as it is. Upgrade proxhost, or use another folder"
            ),
            _ => bail!(
                "{path} is a database, but not proxhost's. It has been left as it is. Use another folder"
            ),
        }
        let verdict: String = self.explaining(|connection| {
            Ok(connection.query_row("PRAGMA quick_check(1)", [], |row| row.get(0))?)
        })?;
        if verdict == "ok" { Ok(format) } else { Err(self.damaged(verdict.replace('\n', " "))) }
    }
}

/// Also to write, if the file allows: after a crash SQLite has a transaction to undo.
pub(super) fn connect(path: &Path, flags: OpenFlags) -> Result<Connection> {
    let flags = flags | OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    // An absolute path can't be taken for a URI.
    let connection = Connection::open_with_flags(std::path::absolute(path)?, flags)
        .with_context(|| format!("can't open {}", path.display()))?;
    connection.busy_timeout(PATIENCE)?;
    Ok(connection)
}

/// SQLite takes a file system without locks for a failing disk, or for another program's lock.
fn check_locks(store: &Path) -> Result<()> {
    // Closing the store's own file would drop any locks that this process has on it.
    let opened = File::open(store.with_file_name(LOCK_NAME)).or_else(|_| File::open(store));
    let Ok(file) = opened else { return Ok(()) };
    let l_type = libc::F_RDLCK as libc::c_short;
    let first_byte = libc::flock { l_type, l_whence: 0, l_start: 0, l_len: 1, l_pid: 0 };
    match fcntl(&file, FcntlArg::F_SETLK(&first_byte)) {
        Err(cause @ (Errno::ENOLCK | Errno::ENOSYS | Errno::EOPNOTSUPP | Errno::EINVAL)) => {
            Err(no_locks(store, cause.desc()))
        }
        _ => Ok(()),
    }
}

pub(super) fn no_locks(store: &Path, cause: impl Display) -> Error {
    anyhow!(
        "can't use {}: its file system gives no file locks ({cause}), and SQLite needs them. Use a \
         folder on another disk, or have this one mounted with locks (`flock` on Lustre; on NFS, a \
         running lock service)",
        store.display()
    )
}

/// Makes the folder, and keeps other proxhosts from writing to it for as long as the file is open.
pub fn lock_folder(folder: &Path) -> Result<File> {
    let lock = fs::create_dir_all(folder)
        .and_then(|()| File::options().create(true).append(true).open(folder.join(LOCK_NAME)))
        .with_context(|| format!("can't write to the folder {}", folder.display()))?;
    match lock.try_lock() {
        Err(TryLockError::WouldBlock) => bail!(
            "another proxhost is writing to {}. Wait for it, or give this one its own --out",
            folder.display()
        ),
        // Some network file systems have no such locks. SQLite's own still guard the data.
        Ok(()) | Err(TryLockError::Error(_)) => Ok(lock),
    }
}
