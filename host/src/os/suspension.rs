//! Time in which a scheduler holds a job's processes still, which is no plugin's doing.

use std::ops::Range;
use std::time::{Duration, Instant};

use nix::sys::signal::{SigSet, Signal};
use nix::sys::signalfd::{SfdFlags, SignalFd};

/// A busy machine can wake a process this late.
const JITTER: Duration = Duration::from_millis(20);
/// A frozen control group and a paused machine send no signal, so only a long delay tells of them.
const SILENT_SUSPENSION: Duration = Duration::from_secs(2);

/// A blocked SIGCONT still resumes a process, and stays pending as the evidence.
pub(super) fn listen() -> nix::Result<()> {
    SigSet::from(Signal::SIGCONT).thread_block()
}

/// Whether a signal has resumed this process since it last asked. A stretch that is too short to
/// matter is spared the system calls.
pub fn was_resumed_within(stretch: Duration) -> bool {
    stretch > JITTER && {
        let signals = SignalFd::with_flags(&Signal::SIGCONT.into(), SfdFlags::SFD_NONBLOCK);
        matches!(signals.and_then(|signals| signals.read_signal()), Ok(Some(_)))
    }
}

/// Kept by a process that wakes often.
pub(super) struct Suspensions {
    awake_at: Instant,
    spans: Vec<Range<Instant>>,
}

impl Suspensions {
    pub fn starting_now() -> Self {
        Self { awake_at: Instant::now(), spans: Vec::new() }
    }

    /// Notes that this process runs, after it meant to sleep for at most `sleep`. Returns the time.
    pub fn wake(&mut self, sleep: Duration) -> Instant {
        let (due, now) = (self.awake_at + sleep, Instant::now());
        let delay = now.saturating_duration_since(due);
        if was_resumed_within(delay) || delay > SILENT_SUSPENSION {
            self.spans.push(due..now);
        }
        self.awake_at = now;
        now
    }

    pub fn since(&self, start: Instant) -> Duration {
        self.spans.iter().map(|it| it.end.saturating_duration_since(it.start.max(start))).sum()
    }
}
