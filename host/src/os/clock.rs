//! A clock that is cheap enough to read twice in every oracle call.

use std::fs;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

/// The kernel keeps time by the processor's counter only where that is steady on all cores.
static COUNTER_IS_STEADY: LazyLock<bool> = LazyLock::new(|| {
    let source = "/sys/devices/system/clocksource/clocksource0/current_clocksource";
    fs::read(source).is_ok_and(|name| name == b"tsc\n")
});

/// Counts ticks from its start, in forked children too. Their length is found afterwards, from the
/// system's clock, so nothing needs calibrating.
pub struct Clock {
    started: Instant,
    first_count: Option<u64>,
}

impl Clock {
    pub fn start() -> Self {
        let first_count = COUNTER_IS_STEADY.then(counter).flatten();
        Self { started: Instant::now(), first_count }
    }

    #[inline]
    pub fn ticks(&self) -> u64 {
        match self.first_count.and_then(|first| Some(counter()?.saturating_sub(first))) {
            Some(ticks) => ticks,
            None => self.started.elapsed().as_nanos() as u64,
        }
    }

    /// The length of that many ticks. It is at most the clock's age.
    pub fn duration(&self, ticks: u64) -> Duration {
        let age = self.started.elapsed();
        age.mul_f64((ticks as f64 / self.ticks().max(1) as f64).min(1.0))
    }
}

#[inline]
fn counter() -> Option<u64> {
    // SAFETY: every x86-64 processor has this instruction, and it touches no memory.
    #[cfg(target_arch = "x86_64")]
    return Some(unsafe { std::arch::x86_64::_rdtsc() });
    #[cfg(not(target_arch = "x86_64"))]
    None
}
