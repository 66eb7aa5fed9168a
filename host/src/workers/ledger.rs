//! The host's record of one run's oracle calls, and the only source of scores.
//!
//! It lives in memory that the run shares with its parent. The run may die between any two
//! instructions, so a new best point is written beside the old one and then published by one store.

use std::io;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::time::Duration;

use proxhost_plugin_api::Role;

use super::span::Span;
use crate::os::{Clock, Death, SharedWords};
use crate::record::Improvement;

const CALLS: usize = 0;
/// Twice the length of the trace, plus which of the two points is the best.
const HEAD: usize = 1;
const ORACLE_TICKS: usize = 2;
/// When the call in progress began, in ticks and plus one; otherwise zero.
const CALL_BEGAN: usize = 3;
/// f at each of the two points.
const VALUES: usize = 4;
/// Of the open run, or zero if none is.
const DIMENSION: usize = 6;
const POINTS: usize = 7;
const WORDS_PER_IMPROVEMENT: usize = 4;
/// A run that used more bytes has them freed, or they would count against the next one.
const KEPT_BYTES: u64 = 1 << 16;

pub struct Ledger {
    words: SharedWords,
    clock: Clock,
}

impl Ledger {
    /// With room for runs in up to `dimension` variables.
    pub fn new(dimension: usize, budget: usize) -> io::Result<Self> {
        // The center can be the best twice: at the start, and at the free call.
        let length = POINTS + 2 * dimension + WORDS_PER_IMPROVEMENT * (budget + 2);
        Ok(Self { words: SharedWords::new(length)?, clock: Clock::start() })
    }

    /// Forgets the last run.
    pub fn clear(&self) {
        if self.bytes_in_use() > KEPT_BYTES {
            self.words.discard();
        }
        self.words[..POINTS].iter().for_each(|word| word.store(0, Relaxed));
    }

    pub fn open(&self, dimension: usize) {
        self.clear();
        self.words[DIMENSION].store(dimension as u64, Relaxed);
    }

    pub fn is_open(&self) -> bool {
        self.dimension() != 0
    }

    /// This memory is the host's, though the run's process touches it.
    pub fn bytes_in_use(&self) -> u64 {
        let words = POINTS + 2 * self.dimension() + WORDS_PER_IMPROVEMENT * self.head().0;
        (words * size_of::<AtomicU64>()) as u64
    }

    pub fn calls(&self) -> usize {
        self.words[CALLS].load(Relaxed) as usize
    }

    /// Counts a call, and the time that `call` takes.
    pub fn charge<T>(&self, call: impl FnOnce() -> T) -> T {
        self.add(CALLS, 1);
        self.time(call)
    }

    /// Counts only the time, as the problem's.
    pub fn time<T>(&self, call: impl FnOnce() -> T) -> T {
        let began = self.now();
        self.words[CALL_BEGAN].store(began, Release);
        let answer = call();
        self.add(ORACLE_TICKS, self.now().saturating_sub(began));
        self.words[CALL_BEGAN].store(0, Release);
        answer
    }

    /// Takes `x` as the best point.
    pub fn enter(&self, x: &[f64], f: f64, objective: f64, distance: Option<f64>, violation: f64) {
        let (length, side) = self.head();
        self.point(1 - side).iter().zip(x).for_each(|(word, x)| store(word, *x));
        store(&self.words[VALUES + 1 - side], f);
        let is_news = self.best().is_none_or(|last| {
            (last.objective, last.distance, last.violation) != (objective, distance, violation)
        });
        let added = self.entries().get(length).filter(|_| is_news).inspect(|entry| {
            entry[0].store(self.calls() as u64, Relaxed);
            store(&entry[1], objective);
            store(&entry[2], distance.unwrap_or(f64::NAN));
            store(&entry[3], violation);
        });
        let length = length + usize::from(added.is_some());
        self.words[HEAD].store((2 * length + 1 - side) as u64, Release);
    }

    pub fn best(&self) -> Option<Improvement> {
        self.entries().get(self.head().0.checked_sub(1)?).map(improvement)
    }

    pub fn best_point(&self) -> Vec<f64> {
        self.point(self.head().1).iter().map(load).collect()
    }

    pub fn best_f(&self) -> f64 {
        load(&self.words[VALUES + self.head().1])
    }

    pub fn trace(&self) -> Vec<Improvement> {
        self.entries().iter().take(self.head().0).map(improvement).collect()
    }

    /// Time spent in the problem, a call that never returned included.
    pub fn oracle_time(&self) -> Duration {
        let began = self.words[CALL_BEGAN].load(Acquire);
        let unfinished = if began == 0 { 0 } else { self.now().saturating_sub(began) };
        self.clock.duration(self.words[ORACLE_TICKS].load(Relaxed).saturating_add(unfinished))
    }

    /// Whose fault a run's death was: whoever was running, or whoever used most of the time.
    pub fn suspect(&self, death: Death, span: Span) -> Role {
        let problem = match death {
            Death::Ended(_) | Death::OutOfMemory(_) => self.words[CALL_BEGAN].load(Acquire) != 0,
            Death::TimedOut(_) => {
                let oracle_time = self.oracle_time();
                let whole = [span.elapsed.saturating_sub(oracle_time), oracle_time];
                let [solver, oracle] = span.split(oracle_time).unwrap_or(whole);
                oracle > solver
            }
        };
        if problem { Role::Family } else { Role::Solver }
    }

    fn dimension(&self) -> usize {
        self.words[DIMENSION].load(Relaxed) as usize
    }

    fn now(&self) -> u64 {
        self.clock.ticks() + 1
    }

    /// There is one writer, so this needs no locked instruction.
    fn add(&self, counter: usize, amount: u64) {
        self.words[counter].store(self.words[counter].load(Relaxed) + amount, Relaxed);
    }

    fn head(&self) -> (usize, usize) {
        let head = self.words[HEAD].load(Acquire) as usize;
        (head / 2, head % 2)
    }

    fn point(&self, side: usize) -> &[AtomicU64] {
        &self.words[POINTS + side * self.dimension()..][..self.dimension()]
    }

    fn entries(&self) -> &[[AtomicU64; WORDS_PER_IMPROVEMENT]] {
        self.words[POINTS + 2 * self.dimension()..].as_chunks().0
    }
}

fn improvement(
    [call, objective, distance, violation]: &[AtomicU64; WORDS_PER_IMPROVEMENT],
) -> Improvement {
    Improvement {
        call: call.load(Relaxed) as usize,
        objective: load(objective),
        distance: Some(load(distance)).filter(|distance| !distance.is_nan()),
        violation: load(violation),
    }
}

fn load(word: &AtomicU64) -> f64 {
    f64::from_bits(word.load(Relaxed))
}

fn store(word: &AtomicU64, number: f64) {
    word.store(number.to_bits(), Relaxed);
}
