//! A checkpoint's file: its lock, and its records by their offsets.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use crate::error::Cause;
use crate::format::{self, CHECKSUM, HEADER, Kind, PREFIX, Record};

/// The processes of a run that was just killed take a moment to let go.
const LOCK_WAIT: Duration = Duration::from_millis(500);
/// Only the machine's death loses what is written and not synced, so quick calls are spared the wait.
const SYNC_INTERVAL: Duration = Duration::from_secs(1);
/// The bytes that a search reads at once.
const BLOCK: u64 = 1 << 16;

pub struct LockedFile {
    file: File,
    length: u64,
    synced: Instant,
}

impl LockedFile {
    /// Creates it if need be, and changes nothing in it.
    pub fn open(path: &Path) -> Result<Self, Cause> {
        Self::try_open(path).map_err(|error| Cause::Io("opened", error))
    }

    fn try_open(path: &Path) -> io::Result<Self> {
        if let Some(found) = fs::metadata(path).ok().filter(|found| !found.is_file()) {
            return Err(if found.is_dir() {
                io::Error::new(ErrorKind::IsADirectory, "it is a folder")
            } else {
                io::Error::other("it is not a regular file")
            });
        }
        let file =
            File::options().read(true).write(true).create(true).truncate(false).open(path)?;
        let began = Instant::now();
        // Some clusters' file systems have no locks. There `append` notices a second run.
        while let Err(TryLockError::WouldBlock) = file.try_lock() {
            if began.elapsed() > LOCK_WAIT {
                let cause = "it is in use by another run, or by a process that one has forked";
                return Err(io::Error::new(ErrorKind::WouldBlock, cause));
            }
            thread::sleep(LOCK_WAIT / 50);
        }
        Ok(Self { length: file.metadata()?.len(), file, synced: began })
    }

    /// `None` if the header is torn, or the file empty.
    pub fn kind(&mut self) -> Result<Option<Kind>, Cause> {
        format::decode_header(&self.read(0, HEADER as u64)?)
    }

    /// The record at `offset` and where it ends, if it is whole.
    pub fn record(&mut self, offset: u64, kind: Kind) -> Result<Option<(Record, u64)>, Cause> {
        let start = offset + PREFIX as u64;
        let length = format::body_length(&self.read(offset, PREFIX as u64)?);
        let end = length.and_then(|length| length.checked_add(start + CHECKSUM as u64));
        let Some(end) = end.filter(|end| *end <= self.length) else { return Ok(None) };
        let bytes = self.read(start, end - start)?;
        let Some(body) = format::unseal(&bytes) else { return Ok(None) };
        let record = format::decode_record(body, kind).ok_or(Cause::damage(offset))?;
        Ok(Some((record, end)))
    }

    /// Whether any record starts after `offset`. That tells damage there from a torn end.
    pub fn has_record_after(&mut self, offset: u64) -> Result<bool, Cause> {
        for start in (offset + 1..self.length).step_by(BLOCK as usize) {
            let bytes = self.read(start, BLOCK + PREFIX as u64)?;
            if bytes.windows(PREFIX).any(|prefix| format::body_length(prefix).is_some()) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// At most `length` bytes.
    fn read(&mut self, offset: u64, length: u64) -> Result<Vec<u8>, Cause> {
        let mut bytes = vec![0; length.min(self.length.saturating_sub(offset)) as usize];
        let placed = self.file.seek(SeekFrom::Start(offset));
        let filled = placed.and_then(|_| self.file.read_exact(&mut bytes));
        filled.map(|()| bytes).map_err(|error| Cause::Io("read", error))
    }

    pub fn truncate(&mut self, length: u64) -> Result<(), Cause> {
        if length != self.length {
            self.file.set_len(length).map_err(|error| Cause::Io("written", error))?;
            self.length = length;
        }
        Ok(())
    }

    pub fn append(&mut self, bytes: &[u8]) -> Result<(), Cause> {
        self.try_append(bytes).map_err(|error| Cause::Io("written", error))
    }

    fn try_append(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.file.seek(SeekFrom::End(0))? != self.length {
            return Err(io::Error::other("something else has changed it during the run"));
        }
        self.file.write_all(bytes)?;
        self.length += bytes.len() as u64;
        if self.synced.elapsed() >= SYNC_INTERVAL {
            self.file.sync_data()?;
            self.synced = Instant::now();
        }
        Ok(())
    }
}

impl Drop for LockedFile {
    /// Closing would leave the lock with any process that f has forked, such as a pool's worker.
    fn drop(&mut self) {
        let _ = self.file.unlock();
    }
}
