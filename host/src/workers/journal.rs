//! Shows the host each call of one run as it is made.
//!
//! The run's process writes to a pipe of the host's, which it opens by path, so the processes between
//! them know nothing of it. A zero byte stands between entries, so one that a kill cuts short spoils
//! no other.

use std::fs::{self, File};
use std::io::{self, ErrorKind, PipeReader, PipeWriter, Read, Write};
use std::mem;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};
use std::path::{Path, PathBuf};

use nix::fcntl::{FcntlArg, OFlag, fcntl};
use proxhost_plugin_api::Answer;
use proxhost_referee::Merit;
use serde::{Deserialize, Serialize};

use crate::record::{Call, Claims};

#[derive(Serialize, Deserialize)]
pub enum Entry {
    /// The instance is built. If that happens again, the run starts over.
    Opened(Claims),
    Called(Call),
}

/// The host's end.
pub struct Journal {
    reader: PipeReader,
    writer: PipeWriter,
    unfinished: Vec<u8>,
}

impl Journal {
    pub fn new() -> io::Result<Self> {
        let (reader, writer) = io::pipe()?;
        fcntl(&reader, FcntlArg::F_SETFL(OFlag::O_NONBLOCK))?;
        Ok(Self { reader, writer, unfinished: Vec::new() })
    }

    /// For [`Reporter::open`].
    pub fn path(&self) -> io::Result<PathBuf> {
        Ok(fs::canonicalize("/proc/self")?.join(format!("fd/{}", self.writer.as_raw_fd())))
    }

    /// The entries that have arrived, without waiting for any.
    pub fn read(&mut self) -> io::Result<Vec<Entry>> {
        // As much as a pipe can hold. With no limit, a quick run could keep us here.
        let mut pipeful = (&self.reader).take(1 << 20);
        let old_length = self.unfinished.len();
        match pipeful.read_to_end(&mut self.unfinished) {
            Err(error) if error.kind() != ErrorKind::WouldBlock => return Err(error),
            _ => {}
        }
        let Some(end) = self.unfinished[old_length..].iter().rposition(|&byte| byte == 0) else {
            return Ok(Vec::new());
        };
        let rest = self.unfinished.split_off(old_length + end);
        let mut whole = mem::replace(&mut self.unfinished, rest);
        let frames = whole.split_mut(|&byte| byte == 0).filter(|frame| !frame.is_empty());
        Ok(frames.filter_map(|frame| postcard::from_bytes_cobs(frame).ok()).collect())
    }
}

impl AsFd for Journal {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.reader.as_fd()
    }
}

/// The run's end.
pub struct Reporter {
    pipe: File,
    calls: usize,
}

impl Reporter {
    pub fn open(path: &Path, claims: Claims) -> io::Result<Self> {
        let mut reporter = Self { pipe: File::options().write(true).open(path)?, calls: 0 };
        reporter.write(&Entry::Opened(claims)).map(|()| reporter)
    }

    /// Tells of an evaluation. The first must be at the start.
    pub fn tell(&mut self, x: &[f64], answer: &Answer, merit: Merit) -> io::Result<()> {
        let (number, Merit { objective, violation, .. }) = (self.calls, merit);
        self.calls += 1;
        self.write(&Entry::Called(Call {
            number,
            x: x.to_vec(),
            answer: answer.clone(),
            objective,
            violation,
        }))
    }

    fn write(&mut self, entry: &Entry) -> io::Result<()> {
        let frame = postcard::to_stdvec_cobs(entry).map_err(io::Error::other)?;
        self.pipe.write_all(&[&[0], frame.as_slice()].concat())
    }
}
