//! A socket to one interpreter's process. A frame holds two lengths, a message in JSON, and
//! [named arrays](Arrays). An [extension](super::extensions) may add arrays to those listed here.

use std::io::{self, BufReader, IoSlice, Read, Write};
use std::os::fd::{AsFd, AsRawFd, RawFd};
use std::os::unix::net::UnixStream;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, ExitStatus};

use nix::libc::{STDERR_FILENO, STDOUT_FILENO};
use nix::poll::{PollFd, PollFlags, poll};
use nix::sys::socket::{ControlMessage, MsgFlags, sendmsg};
use nix::unistd::getpgrp;
use proxhost_plugin_api::Error;
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

use super::arrays::Arrays;
use super::faults::lost;
use super::manifest::Declarations;
use crate::os::end_like;

#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Request {
    /// With a new socket, stdout and stderr.
    Fork {
        group: i32,
    },
    /// To a fork of an interpreter that has left the import to its forks.
    Load,
    /// Whether a fork would lose threads or children.
    CanFork,
    Check(Json),
    /// With `center` and `start`.
    Solve {
        options: Json,
        prox_parameter: f64,
        budget: usize,
        seed: u64,
        convex: bool,
    },
    /// To a solver's call: with `value` and `subgradient`.
    Answer,
    Refused,
    Build {
        parameters: Json,
        seed: u64,
    },
    /// With `x`.
    Evaluate,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Reply {
    Loaded(Declarations),
    Accepted,
    CanFork(bool),
    /// With `x`.
    Call {
        with_proximal_term: bool,
    },
    Converged,
    Spent,
    GaveUp(String),
    /// With `center` and `prox_parameter`, and whichever the family gave of `solution`,
    /// `optimal_value` and `optimum_precision`.
    Built {
        convex: bool,
    },
    /// With `value` and `subgradient`.
    Value,
    Failed(String),
    /// From the parent of a fork that has ended: its wait status.
    Ended(i32),
}

pub struct Link {
    socket: BufReader<UnixStream>,
    /// The process at the other end, if it is a child of this one that ends with the link.
    child: Option<Child>,
}

impl Link {
    pub fn new(socket: UnixStream) -> Self {
        Self { socket: BufReader::new(socket), child: None }
    }

    pub fn to_child(socket: UnixStream, child: Child) -> Self {
        Self { socket: BufReader::new(socket), child: Some(child) }
    }

    /// How the child ended, if its hanging up is the cause of `error`.
    pub fn ending(&mut self, error: &io::Error) -> Option<ExitStatus> {
        use io::ErrorKind::{ConnectionReset, UnexpectedEof};
        let has_hung_up = matches!(error.kind(), UnexpectedEof | ConnectionReset);
        self.child.as_mut().filter(|_| has_hung_up)?.wait().ok()
    }

    /// A link to a copy of the Python process, which shares this process's group and output.
    /// The original answers again once the copy has ended.
    pub fn fork(&self) -> Result<Self, Error> {
        let (ours, theirs) = UnixStream::pair()?;
        let frame = frame(&Request::Fork { group: getpgrp().as_raw() }, &Arrays::default())?;
        let descriptors: [RawFd; 3] = [theirs.as_raw_fd(), STDOUT_FILENO, STDERR_FILENO];
        let rights = [ControlMessage::ScmRights(&descriptors)];
        let socket = self.socket.get_ref().as_raw_fd();
        sendmsg::<()>(socket, &[IoSlice::new(&frame)], &rights, MsgFlags::MSG_NOSIGNAL, None)
            .map_err(|error| lost(error.into()))?;
        Ok(Self::new(ours))
    }

    pub fn try_clone(&self) -> io::Result<Self> {
        self.socket.get_ref().try_clone().map(Self::new)
    }

    /// Whether the process has ended. Between requests, it has nothing else to say.
    pub fn is_lost(&self) -> bool {
        poll(&mut [PollFd::new(self.socket.get_ref().as_fd(), PollFlags::POLLIN)], 0u8) == Ok(1)
    }

    pub fn ask(&mut self, request: &Request) -> Result<(Reply, Arrays), Error> {
        self.ask_with(request, &Arrays::default())
    }

    /// If the process dies instead of replying, this one dies in the same way. So the crash is
    /// reported and blamed just as a library's is.
    pub fn ask_with(
        &mut self,
        request: &Request,
        arrays: &Arrays,
    ) -> Result<(Reply, Arrays), Error> {
        // If the write fails, the reply says why.
        let _ = self.socket.get_mut().write_all(&frame(request, arrays)?);
        let received = self.receive().map_err(|error| match self.ending(&error) {
            Some(status) => end_like(status),
            None => lost(error),
        });
        match received? {
            (Reply::Ended(status), _) => end_like(ExitStatus::from_raw(status)),
            (Reply::Failed(cause), _) => Err(Error::new(cause)),
            reply => Ok(reply),
        }
    }

    pub fn receive(&mut self) -> io::Result<(Reply, Arrays)> {
        let mut lengths = [[0; 8]; 2];
        self.socket.read_exact(lengths.as_flattened_mut())?;
        let [message, arrays] = lengths.map(u64::from_ne_bytes);
        // Octave's text is bytes, in whatever encoding a file had.
        let reply = serde_json::from_str(&String::from_utf8_lossy(&self.read(message)?))?;
        Ok((reply, Arrays::from_bytes(&self.read(arrays)?).ok_or(io::ErrorKind::InvalidData)?))
    }

    /// Reserves no more than arrives, since the length may be garbage.
    fn read(&mut self, length: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let arrived = self.socket.by_ref().take(length).read_to_end(&mut bytes)?;
        if arrived as u64 == length { Ok(bytes) } else { Err(io::ErrorKind::UnexpectedEof.into()) }
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        if let Some(child) = &mut self.child {
            let _ = child.kill();
            let _ = child.wait();
        }
    }
}

fn frame(request: &Request, arrays: &Arrays) -> io::Result<Vec<u8>> {
    let (message, arrays) = (serde_json::to_vec(request)?, arrays.to_bytes());
    let lengths = [message.len(), arrays.len()].map(|length| (length as u64).to_ne_bytes());
    Ok([lengths.as_flattened(), &message, &arrays].concat())
}
