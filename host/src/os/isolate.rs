//! Runs a closure in a forked child, so that nothing it does can harm or outlast the caller.

use std::io::{self, PipeReader, PipeWriter, Read};
use std::marker::PhantomData;
use std::os::fd::AsFd;
use std::os::unix::process::ExitStatusExt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitStatus;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::time::{Duration, Instant};
use std::{fmt, mem};

use nix::errno::Errno;
use nix::libc;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::prctl::set_pdeathsig;
use nix::sys::signal::{SigHandler, SigSet, Signal, kill, signal};
use nix::sys::signalfd::{SfdFlags, SignalFd};
use nix::unistd::{ForkResult, Pid, dup2_stderr, dup2_stdout, fork, getppid};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{SharedWords, groups};

const OUTPUT_TAIL_BYTES: usize = 4096;

thread_local! {
    /// The last child's cell, to save a mapping. It is out while a child is forked, so no child
    /// inherits one.
    static SPARE_WORDS: std::cell::Cell<Option<SharedWords>> = const { std::cell::Cell::new(None) };
}

/// How an isolated closure ended.
pub struct Isolated<T> {
    pub answer: Result<T, Death>,
    /// The end of what it printed.
    pub output: String,
    pub peak_memory: u64,
    /// Whether it got as far as [`Cell::lift_time_limit`].
    pub time_limit_lifted: bool,
}

/// An end without an answer. Exit status 0 is one too: that is what Fortran's `STOP` gives.
#[derive(Clone, Copy, Debug)]
pub enum Death {
    Ended(ExitStatus),
    TimedOut(Duration),
}

impl fmt::Display for Death {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let status = match self {
            Self::TimedOut(limit) => {
                return write!(formatter, "was still running after {} s", limit.as_secs_f64());
            }
            Self::Ended(status) => status,
        };
        match (status.code(), status.signal().map(Signal::try_from)) {
            (Some(code), _) => write!(formatter, "ended the process (exit status {code})"),
            (_, Some(Ok(Signal::SIGSEGV))) => {
                write!(formatter, "crashed with SIGSEGV (a bad pointer, or a stack overflow)")
            }
            (_, Some(Ok(signal))) => write!(formatter, "crashed with {signal}"),
            _ => write!(formatter, "crashed ({status})"),
        }
    }
}

/// The child's line to its parent.
pub struct Cell<T> {
    words: SharedWords,
    answer: PhantomData<T>,
}

impl<T: Serialize + DeserializeOwned> Cell<T> {
    const UNTIMED: usize = 0;
    const LENGTH: usize = 1;
    const ANSWER: usize = 2;
    const WORDS: usize = 1 << 20;

    fn new() -> io::Result<Self> {
        let words = SPARE_WORDS.take().map_or_else(|| SharedWords::new(Self::WORDS), Ok)?;
        words[..Self::ANSWER].iter().for_each(|word| word.store(0, Relaxed));
        Ok(Self { words, answer: PhantomData })
    }

    /// Lets the child run for as long as it likes from here on.
    pub fn lift_time_limit(&self) {
        self.words[Self::UNTIMED].store(1, Relaxed);
    }

    /// Ends the child at once with this answer, from however deep in a plugin's call stack.
    pub fn leave(&self, answer: &T) -> ! {
        let bytes = postcard::to_stdvec(answer).unwrap_or_default();
        for (word, chunk) in self.words[Self::ANSWER..].iter().zip(bytes.chunks(8)) {
            let mut padded = [0; 8];
            padded[..chunk.len()].copy_from_slice(chunk);
            word.store(u64::from_le_bytes(padded), Relaxed);
        }
        self.words[Self::LENGTH].store(bytes.len() as u64 + 1, Release);
        exit_child(0)
    }

    fn time_limit_lifted(&self) -> bool {
        self.words[Self::UNTIMED].load(Relaxed) != 0
    }

    fn read(&self) -> Option<T> {
        let length =
            usize::try_from(self.words[Self::LENGTH].load(Acquire)).ok()?.checked_sub(1)?;
        let words = self.words[Self::ANSWER..].get(..length.div_ceil(8))?;
        let bytes: Vec<u8> =
            words.iter().flat_map(|word| word.load(Relaxed).to_le_bytes()).collect();
        postcard::from_bytes(&bytes).ok()
    }
}

/// Runs `body` in a child. Only a worker may call this: see [`become_worker`](super::become_worker).
pub fn isolate<T: Serialize + DeserializeOwned>(
    time_limit: Duration,
    body: impl FnOnce(&Cell<T>) -> T,
) -> io::Result<Isolated<T>> {
    let cell = Cell::new()?;
    let (output, child_output) = io::pipe()?;
    let child_signals = SigSet::from(Signal::SIGCHLD);
    child_signals.thread_block()?;
    let endings = SignalFd::with_flags(&child_signals, SfdFlags::SFD_NONBLOCK)?;
    let parent = Pid::this();

    // SAFETY: a worker starts no threads, so the child finds no lock held.
    let ForkResult::Parent { child } = (unsafe { fork() })? else {
        drop((output, endings));
        if settle_child(parent, child_output).is_ok() {
            let _ = catch_unwind(AssertUnwindSafe(|| cell.leave(&body(&cell))));
        }
        exit_child(101)
    };
    // Our copy of `child_output` stays open, or the end of the pipe would wake us before the child's.
    let mut watch = Watch { child, endings, output, tail: Vec::new() };
    let mut timed_out = false;
    let mut ending = watch.until(Instant::now().checked_add(time_limit))?;
    let (status, peak_memory) = loop {
        if let Some(ending) = ending {
            break ending;
        }
        if !cell.time_limit_lifted() {
            timed_out = true;
            kill(child, Signal::SIGKILL)?;
        }
        ending = watch.until(None)?;
    };
    groups::kill_descendants();

    let death = if timed_out { Death::TimedOut(time_limit) } else { Death::Ended(status) };
    let (answer, time_limit_lifted) = (cell.read().ok_or(death), cell.time_limit_lifted());
    SPARE_WORDS.set(Some(cell.words));
    Ok(Isolated { answer, output: watch.into_output(), peak_memory, time_limit_lifted })
}

fn settle_child(parent: Pid, output: PipeWriter) -> nix::Result<()> {
    set_pdeathsig(Signal::SIGKILL)?;
    if getppid() != parent {
        return Err(Errno::ESRCH);
    }
    groups::lead_new_group()?;
    // SAFETY: no handler is involved.
    unsafe { signal(Signal::SIGTERM, SigHandler::SigDfl) }?;
    SigSet::from(Signal::SIGCHLD).thread_unblock()?;
    dup2_stdout(&output)?;
    dup2_stderr(&output)
}

/// Ends this process in the way that another one ended.
pub fn end_like(status: ExitStatus) -> ! {
    if let Some(number) = status.signal() {
        // SAFETY: no handler is involved, and a bad number is only an error.
        unsafe {
            libc::signal(number, libc::SIG_DFL);
            libc::raise(number);
        }
    }
    exit_child(status.code().unwrap_or(1))
}

fn exit_child(status: i32) -> ! {
    // SAFETY: `_exit` has no preconditions. Exit handlers belong to the parent and must not run.
    unsafe { libc::_exit(status) }
}

/// A running child, and the end of its output.
struct Watch {
    child: Pid,
    endings: SignalFd,
    output: PipeReader,
    tail: Vec<u8>,
}

impl Watch {
    /// The child's status and peak memory, or `None` if it outlasts the deadline.
    fn until(&mut self, deadline: Option<Instant>) -> io::Result<Option<(ExitStatus, u64)>> {
        loop {
            let left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
            if left.is_some_and(|left| left.is_zero()) {
                return self.reap();
            }
            // The cap covers a SIGCHLD that a library's thread took.
            let nap = left.unwrap_or(Duration::MAX).min(Duration::from_millis(200));
            self.wait_and_read(PollTimeout::from(nap.as_millis() as u16 + 1))?;
            self.endings.read_signal()?;
            if let Some(ending) = self.reap()? {
                return Ok(Some(ending));
            }
        }
    }

    /// Waits for output or a signal, and says whether there was output.
    fn wait_and_read(&mut self, timeout: PollTimeout) -> io::Result<bool> {
        let mut sources = [self.endings.as_fd(), self.output.as_fd()]
            .map(|fd| PollFd::new(fd, PollFlags::POLLIN));
        match poll(&mut sources, timeout) {
            Ok(_) | Err(Errno::EINTR) => {}
            Err(error) => return Err(error.into()),
        }
        if sources[1].any() != Some(true) {
            return Ok(false);
        }

        let mut chunk = [0; OUTPUT_TAIL_BYTES];
        let length = self.output.read(&mut chunk)?;
        self.tail.extend(&chunk[..length]);
        self.tail.drain(..self.tail.len().saturating_sub(OUTPUT_TAIL_BYTES));
        Ok(length > 0)
    }

    fn reap(&self) -> io::Result<Option<(ExitStatus, u64)>> {
        let mut status = 0;
        // SAFETY: `rusage` is plain integers.
        let mut usage: libc::rusage = unsafe { mem::zeroed() };
        // SAFETY: both pointers are to live locals.
        let reaped =
            unsafe { libc::wait4(self.child.as_raw(), &mut status, libc::WNOHANG, &mut usage) };
        let peak_memory = u64::try_from(usage.ru_maxrss).unwrap_or(0) * 1024;
        Ok((Errno::result(reaped)? != 0).then(|| (ExitStatus::from_raw(status), peak_memory)))
    }

    fn into_output(mut self) -> String {
        // Bounded, since a descendant that left its group may go on writing. A pipe holds 64 KiB.
        for _ in 0..64 {
            if !self.wait_and_read(PollTimeout::ZERO).unwrap_or(false) {
                break;
            }
        }
        String::from_utf8_lossy(&self.tail).into_owned()
    }
}
