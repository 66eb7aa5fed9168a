//! A file's hash, and a cheap way to tell that the hash still holds.

use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::thread;
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

/// It has the time of the inode's last change, which no program can set back. So it also tells of an
/// edit that was undone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Stamp {
    inode: u64,
    pub length: u64,
    changed: Duration,
}

impl Stamp {
    /// It fails unless the file is a regular one that can be read.
    pub fn of(path: &Path) -> io::Result<Self> {
        // Opening a named pipe would wait for ever.
        if !fs::metadata(path)?.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        // NFS answers from its cache unless the file is opened.
        let metadata = File::open(path)?.metadata()?;
        let changed = Duration::new(metadata.ctime().max(0) as u64, metadata.ctime_nsec() as u32);
        Ok(Self { inode: metadata.ino(), length: metadata.len(), changed })
    }

    pub fn still_fits(self, path: &Path) -> bool {
        Self::of(path).is_ok_and(|now| now == self)
    }

    /// Two edits within one tick of the file system's clock leave the same stamp. After this, any
    /// edit leaves another.
    fn outwait(self) {
        let tick = Duration::from_millis(if self.changed.subsec_nanos() == 0 { 2000 } else { 20 });
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        thread::sleep(tick.saturating_sub(now.saturating_sub(self.changed)));
    }
}

/// Feeds the file to `hasher`.
pub fn digest(path: &Path, hasher: &mut Sha256) -> io::Result<Stamp> {
    let stamp = Stamp::of(path)?;
    stamp.outwait();
    let mut file = File::open(path)?;
    let mut chunk = vec![0; 1 << 16];
    while let length @ 1.. = file.read(&mut chunk)? {
        hasher.update(&chunk[..length]);
    }
    Ok(stamp)
}
