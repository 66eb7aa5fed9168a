//! What an isolated child and its parent share: the child's limits, and its answer.

use std::marker::PhantomData;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::time::{Duration, Instant};
use std::{io, thread};

use nix::libc;
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::SharedWords;

const UNLIMITED: usize = 0;
/// When the child's time began to run, in nanoseconds from the cell's making.
const STARTED: usize = 1;
/// In bytes, or zero for no limit.
const MEMORY: usize = 2;
/// The child's process id.
const OWNER: usize = 3;
const IS_TAKEN: usize = 4;
const LENGTH: usize = 5;
const ANSWER: usize = 6;
const WORDS: usize = 1 << 20;

thread_local! {
    /// The last child's cell, to save a mapping. It is out while a child is forked, so no child
    /// inherits one.
    static SPARE_WORDS: std::cell::Cell<Option<SharedWords>> = const { std::cell::Cell::new(None) };
}

/// The child's line to its parent.
pub struct Cell<T> {
    words: SharedWords,
    made: Instant,
    answer: PhantomData<T>,
}

impl<T: Serialize + DeserializeOwned> Cell<T> {
    /// Has the child killed if it and what it starts [use more](super::memory::exceeds).
    pub fn limit_memory(&self, bytes: u64) {
        self.words[MEMORY].store(bytes, Relaxed);
    }

    /// Gives the child all of its time again, beginning after `grace`.
    pub fn restart_clock(&self, grace: Duration) {
        let started = self.made.elapsed().saturating_add(grace).as_nanos();
        self.words[STARTED].store(started.try_into().unwrap_or(u64::MAX), Relaxed);
    }

    /// Lets the child take what it likes from here on.
    pub fn lift_limits(&self) {
        self.words[UNLIMITED].store(1, Relaxed);
    }

    /// Ends the child at once with this answer, from however deep in a plugin's call stack, and
    /// from any thread or fork that the plugin made. The first answer stands.
    pub fn leave(&self, answer: &T) -> ! {
        if self.words[IS_TAKEN].swap(1, Relaxed) != 0 {
            // Whoever came first is about to end this process.
            thread::sleep(Duration::from_secs(10));
            exit_child(1)
        }
        let bytes = postcard::to_stdvec(answer).unwrap_or_default();
        for (word, chunk) in self.words[ANSWER..].iter().zip(bytes.chunks(8)) {
            let mut padded = [0; 8];
            padded[..chunk.len()].copy_from_slice(chunk);
            word.store(u64::from_le_bytes(padded), Relaxed);
        }
        self.words[LENGTH].store(bytes.len() as u64 + 1, Release);
        if let Some(owner) = self.owner().filter(|owner| *owner != Pid::this()) {
            let _ = kill(owner, Signal::SIGKILL);
        }
        exit_child(0)
    }

    pub(super) fn new() -> io::Result<Self> {
        let words = SPARE_WORDS.take().map_or_else(|| SharedWords::new(WORDS), Ok)?;
        words[..ANSWER].iter().for_each(|word| word.store(0, Relaxed));
        Ok(Self { words, made: Instant::now(), answer: PhantomData })
    }

    /// Runs in the child. A plugin's fork that comes back out of `body` gives no answer.
    pub(super) fn occupy(&self, body: impl FnOnce(&Self) -> T) -> ! {
        let owner = Pid::this();
        self.words[OWNER].store(owner.as_raw().unsigned_abs().into(), Relaxed);
        let answer = body(self);
        if Pid::this() == owner { self.leave(&answer) } else { exit_child(0) }
    }

    fn owner(&self) -> Option<Pid> {
        let id = i32::try_from(self.words[OWNER].load(Relaxed)).ok();
        id.filter(|id| *id > 1).map(Pid::from_raw)
    }

    pub(super) fn limits_lifted(&self) -> bool {
        self.words[UNLIMITED].load(Relaxed) != 0
    }

    pub(super) fn memory_limit(&self) -> Option<u64> {
        Some(self.words[MEMORY].load(Relaxed)).filter(|bytes| *bytes > 0)
    }

    /// When the child's time began to run, or will.
    pub(super) fn started(&self) -> Instant {
        self.made + Duration::from_nanos(self.words[STARTED].load(Relaxed))
    }

    pub(super) fn into_answer(self) -> Option<T> {
        let answer = self.read();
        SPARE_WORDS.set(Some(self.words));
        answer
    }

    fn read(&self) -> Option<T> {
        let length = usize::try_from(self.words[LENGTH].load(Acquire)).ok()?.checked_sub(1)?;
        let words = self.words[ANSWER..].get(..length.div_ceil(8))?;
        let bytes: Vec<u8> =
            words.iter().flat_map(|word| word.load(Relaxed).to_le_bytes()).collect();
        postcard::from_bytes(&bytes).ok()
    }
}

pub(super) fn exit_child(status: i32) -> ! {
    // SAFETY: `_exit` has no preconditions. Exit handlers belong to the parent and must not run.
    unsafe { libc::_exit(status) }
}
