//! What a fork does to a process that runs plugins.

use std::sync::Once;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::time::Duration;
use std::{fs, thread};

use nix::libc;
use nix::sys::wait::waitpid;
use nix::unistd::{ForkResult, Pid, fork};

/// Whether a fork would lose threads. Whoever waited for one in the child would wait for ever.
///
/// Some pools, such as OpenBLAS's, stop before each fork and start again when they are needed. So
/// the threads that count are those that are left after a trial fork.
pub fn fork_loses_threads() -> bool {
    let has_others = || fs::read_dir("/proc/self/task").is_ok_and(|tasks| tasks.count() > 1);
    if !has_others() {
        return false;
    }
    // SAFETY: the child only calls `_exit`.
    match unsafe { fork() } {
        // SAFETY: `_exit` has no preconditions.
        Ok(ForkResult::Child) => unsafe { libc::_exit(0) },
        Ok(ForkResult::Parent { child }) => _ = waitpid(child, None),
        Err(_) => return true,
    }
    // A thread is still listed for a moment after it is joined.
    (0..5).all(|_| {
        thread::sleep(Duration::from_millis(1));
        has_others()
    })
}

/// How many forks made this process, since the first [`Home`].
static FORKS: AtomicUsize = AtomicUsize::new(0);

/// Whether a second C library is loaded, whose forks run none of our handlers.
static FORKS_GO_UNSEEN: AtomicBool = AtomicBool::new(false);

pub fn expect_unseen_forks() {
    FORKS_GO_UNSEEN.store(true, Relaxed);
}

/// Tells a process from its forks, if possible without the system call that its id costs.
#[derive(Clone, Copy)]
pub struct Home {
    forks: usize,
    id: Option<Pid>,
}

impl Home {
    pub fn here() -> Self {
        extern "C" fn count() {
            FORKS.fetch_add(1, Relaxed);
        }
        static COUNTING: Once = Once::new();
        // SAFETY: the handler only adds to an atomic.
        COUNTING.call_once(|| _ = unsafe { libc::pthread_atfork(None, None, Some(count)) });
        Self { forks: FORKS.load(Relaxed), id: FORKS_GO_UNSEEN.load(Relaxed).then(Pid::this) }
    }

    pub fn is_here(self) -> bool {
        FORKS.load(Relaxed) == self.forks && self.id.is_none_or(|id| id == Pid::this())
    }
}
