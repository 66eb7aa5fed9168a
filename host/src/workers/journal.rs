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
use proxhost_plugin_api::{Error, Function, Instance, best};
use proxhost_vector::squared_distance;
use serde::{Deserialize, Serialize};

use crate::os::reset_float_mode;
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

    /// For [`keep_journal`].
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

/// Makes the instance tell of every evaluation, the first of which must be at the start.
pub fn keep_journal(
    instance: &mut Instance,
    weak_convexity: Option<f64>,
    path: &Path,
) -> io::Result<()> {
    let claims = Claims {
        center: instance.center.clone(),
        prox_parameter: instance.prox_parameter,
        convex: instance.convex,
        weak_convexity,
        bounds: instance.bounds.as_ref().map(|it| [it.lower().to_vec(), it.upper().to_vec()]),
    };
    let mut pipe = File::options().write(true).open(path)?;
    write(&mut pipe, &Entry::Opened(claims.clone()))?;
    let function = mem::replace(&mut instance.function, Box::new(|_: &[f64], _: &mut [f64]| 0.0));
    instance.function = Box::new(Watched { function, claims, pipe, calls: 0 });
    Ok(())
}

struct Watched {
    function: Box<dyn Function>,
    claims: Claims,
    pipe: File,
    calls: usize,
}

impl Function for Watched {
    fn evaluate(&mut self, x: &[f64], subgradient: &mut [f64]) -> Result<f64, Error> {
        let number = self.calls;
        self.calls += 1;
        let f = self.function.evaluate(x, subgradient)?;
        reset_float_mode();
        let Claims { center, prox_parameter, .. } = &self.claims;
        let objective = best::objective(f, *prox_parameter, squared_distance(x, center));
        let call = Call { number, x: x.to_vec(), f, objective, subgradient: subgradient.to_vec() };
        write(&mut self.pipe, &Entry::Called(call))?;
        Ok(f)
    }
}

fn write(pipe: &mut File, entry: &Entry) -> io::Result<()> {
    let frame = postcard::to_stdvec_cobs(entry).map_err(io::Error::other)?;
    pipe.write_all(&[&[0], frame.as_slice()].concat())
}
