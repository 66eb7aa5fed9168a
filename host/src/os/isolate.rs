//! Runs a closure in a forked child, so that nothing it does can harm or outlast the caller.

use std::fmt;
use std::io::{self, PipeReader, PipeWriter, Read};
use std::os::fd::AsFd;
use std::os::unix::process::ExitStatusExt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitStatus;
use std::time::{Duration, Instant};

use nix::errno::Errno;
use nix::libc;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::prctl::set_pdeathsig;
use nix::sys::signal::{SigHandler, SigSet, Signal, kill, signal};
use nix::sys::signalfd::{SfdFlags, SignalFd};
use nix::unistd::{ForkResult, Pid, dup2_stderr, dup2_stdout, fork, getppid};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::cell::{Cell, exit_child};
use super::suspension::Suspensions;
use super::{groups, memory};

const OUTPUT_TAIL_BYTES: usize = 4096;
/// The shortest time between two looks at a child's memory.
const GLANCE: Duration = Duration::from_millis(10);
/// The longest sleep. It covers a SIGCHLD that a library's thread took.
const NAP: Duration = Duration::from_millis(200);

/// How an isolated closure ended.
pub struct Isolated<T> {
    pub answer: Result<T, Death>,
    /// The end of what it printed.
    pub output: String,
    /// Since its start, or since [`Cell::restart_clock`].
    pub elapsed: Duration,
    /// The part of that in which the job was suspended. It doesn't count against the limit.
    pub suspended: Duration,
    /// Whether it got as far as [`Cell::lift_limits`].
    pub limits_lifted: bool,
}

/// An end without an answer. Exit status 0 is one too: that is what Fortran's `STOP` gives.
#[derive(Clone, Copy, Debug)]
pub enum Death {
    Ended(ExitStatus),
    TimedOut(Duration),
    /// It used more than this many bytes.
    OutOfMemory(u64),
}

impl fmt::Display for Death {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let status = match self {
            Self::TimedOut(limit) => {
                return write!(formatter, "was still running after {} s", limit.as_secs_f64());
            }
            Self::OutOfMemory(limit) => {
                let limit = limit >> 20;
                return write!(formatter, "ran out of memory (--memory-limit is {limit} MiB)");
            }
            Self::Ended(status) => status,
        };
        match (status.code(), status.signal().map(Signal::try_from)) {
            (Some(code), _) => write!(formatter, "ended the process (exit status {code})"),
            (_, Some(Ok(Signal::SIGSEGV))) => {
                write!(formatter, "crashed with SIGSEGV (a bad pointer, or a stack overflow)")
            }
            (_, Some(Ok(Signal::SIGKILL))) => {
                write!(formatter, "crashed with SIGKILL (the machine may have run out of memory)")
            }
            (_, Some(Ok(signal))) => write!(formatter, "crashed with {signal}"),
            _ => write!(formatter, "crashed ({status})"),
        }
    }
}

/// Runs `body` in a child. Only a worker may call this: see [`become_worker`](super::become_worker).
pub fn isolate<T: Serialize + DeserializeOwned>(
    time_limit: Duration,
    body: impl FnOnce(&Cell<T>) -> T,
) -> io::Result<Isolated<T>> {
    isolate_with_allowance(time_limit, &|| 0, body)
}

/// As [`isolate`]. `allowance` gives the bytes that the child now holds on the host's behalf, which
/// don't count against its limit.
pub fn isolate_with_allowance<T: Serialize + DeserializeOwned>(
    time_limit: Duration,
    allowance: &dyn Fn() -> u64,
    body: impl FnOnce(&Cell<T>) -> T,
) -> io::Result<Isolated<T>> {
    let suspensions = Suspensions::starting_now();
    let cell = Cell::new()?;
    let (output, child_output) = io::pipe()?;
    let child_signals = SigSet::from(Signal::SIGCHLD);
    child_signals.thread_block()?;
    let endings = SignalFd::with_flags(&child_signals, SfdFlags::SFD_NONBLOCK)?;
    let parent = Pid::this();

    // SAFETY: neither a worker nor an instance that forks has threads, so no lock is held.
    let ForkResult::Parent { child } = (unsafe { fork() })? else {
        drop((output, endings));
        if settle_child(parent, child_output).is_ok() {
            let _ = catch_unwind(AssertUnwindSafe(|| cell.occupy(body)));
        }
        exit_child(101)
    };
    // Our copy of `child_output` stays open, or the end of the pipe would wake us before the child's.
    let mut watch = Watch { child, endings, output, tail: Vec::new(), suspensions };
    let death = watch.enforce(&cell, time_limit, allowance)?;
    groups::kill_descendants();

    let ((elapsed, suspended), limits_lifted) = (watch.times(cell.started()), cell.limits_lifted());
    let answer = cell.into_answer().ok_or(death);
    Ok(Isolated { answer, output: watch.into_output(), elapsed, suspended, limits_lifted })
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

/// A running child, and the end of its output.
struct Watch {
    child: Pid,
    endings: SignalFd,
    output: PipeReader,
    tail: Vec<u8>,
    suspensions: Suspensions,
}

impl Watch {
    /// Waits for the child's end, and brings it about if the child passes a limit.
    fn enforce<T: Serialize + DeserializeOwned>(
        &mut self,
        cell: &Cell<T>,
        time_limit: Duration,
        allowance: &dyn Fn() -> u64,
    ) -> io::Result<Death> {
        let mut pause = GLANCE;
        let mut excess = None;
        loop {
            if let Some(status) = self.until(Instant::now() + pause)? {
                return Ok(excess.unwrap_or(Death::Ended(status)));
            }
            if excess.is_some() || cell.limits_lifted() {
                pause = NAP;
                continue;
            }
            let (elapsed, suspended) = self.times(cell.started());
            let time_left = time_limit.saturating_sub(elapsed.saturating_sub(suspended));
            let looked = Instant::now();
            excess = match cell.memory_limit() {
                Some(limit) if memory::exceeds(limit, allowance) => Some(Death::OutOfMemory(limit)),
                _ => time_left.is_zero().then_some(Death::TimedOut(time_limit)),
            }
            .filter(|_| !cell.limits_lifted());
            if excess.is_some() {
                kill(self.child, Signal::SIGKILL)?;
            }
            // Looking takes longer among many processes or pages, and may have 2% of the time.
            pause = (50 * looked.elapsed()).clamp(GLANCE, NAP).min(time_left);
        }
    }

    /// The time since `start`, and the part of it in which the job was suspended.
    fn times(&mut self, start: Instant) -> (Duration, Duration) {
        let now = self.suspensions.wake(Duration::ZERO);
        (now.saturating_duration_since(start), self.suspensions.since(start))
    }

    /// The child's status, or `None` if it outlasts the deadline.
    fn until(&mut self, deadline: Instant) -> io::Result<Option<ExitStatus>> {
        loop {
            let left = deadline.saturating_duration_since(Instant::now());
            self.wait_and_read(PollTimeout::from(left.min(NAP).as_millis() as u16 + 1))?;
            self.suspensions.wake(left.min(NAP));
            self.endings.read_signal()?;
            let status = self.reap()?;
            if status.is_some() || Instant::now() >= deadline {
                return Ok(status);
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

    fn reap(&self) -> io::Result<Option<ExitStatus>> {
        let mut status = 0;
        // SAFETY: the pointer is to a live local.
        let reaped = unsafe { libc::waitpid(self.child.as_raw(), &mut status, libc::WNOHANG) };
        Ok((Errno::result(reaped)? != 0).then(|| ExitStatus::from_raw(status)))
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
