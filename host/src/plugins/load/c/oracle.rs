//! The oracle as a C solver sees it.

use std::ffi::{CStr, c_char, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{ptr, slice};

use proxhost_plugin_api::{OracleSource, Task};

use super::layout::{BOUNDS, BUDGET, OK, RawBox, RawOracle};
use crate::os::in_default_float_mode;
use crate::plugins::load::MAX_DIMENSION;

/// The point and the answer are copied through here, since C may pass one buffer for both.
struct Host<'a> {
    task: Task<'a>,
    source: &'a mut dyn OracleSource,
    x: Vec<f64>,
    subgradient: Vec<f64>,
    last_value: f64,
    calls: usize,
    start_is_free: bool,
    raw_box: Option<&'a RawBox>,
}

/// Calls `solve` with an oracle that is valid until it returns.
pub fn lend<T>(
    task: Task<'_>,
    source: &mut dyn OracleSource,
    solve: impl FnOnce(&RawOracle) -> T,
) -> T {
    // The solver's own copies: old codes iterate in the array that they are given.
    let mut center = task.center.to_vec();
    let mut vectors =
        task.bounds.map(|it| [it.lower().to_vec(), it.upper().to_vec(), task.start()]);
    let raw_box = vectors.as_mut().map(|[lower, upper, start]| RawBox {
        lower: lower.as_mut_ptr(),
        upper: upper.as_mut_ptr(),
        start: start.as_mut_ptr(),
    });
    let host = Host {
        task,
        source,
        x: center.clone(),
        subgradient: center.clone(),
        last_value: 0.0,
        calls: 0,
        start_is_free: true,
        raw_box: raw_box.as_ref(),
    };
    let host = Mutex::new(host);
    solve(&RawOracle {
        dimension: center.len() as i64,
        center: center.as_mut_ptr(),
        prox_parameter: task.prox_parameter,
        budget: task.budget as i64,
        seed: task.seed.cast_signed(),
        convex: task.convex.into(),
        evaluate: call::<false>,
        objective: call::<true>,
        calls_left,
        extension,
        host: ptr::from_ref(&host).cast_mut().cast(),
    })
}

/// Waits for the calls of the solver's other threads.
///
/// # Safety
///
/// `oracle` was made in [`lend`], which has not returned.
unsafe fn take_turn<'a>(oracle: *const RawOracle) -> MutexGuard<'a, Host<'a>> {
    // SAFETY: `lend` put a pointer to its mutex there.
    unsafe { &*(*oracle).host.cast::<Mutex<Host>>() }.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Host<'_> {
    fn answer(&mut self, with_proximal_term: bool) -> i32 {
        let called =
            catch_unwind(AssertUnwindSafe(|| self.source.call(&self.x, &mut self.subgradient)));
        let Ok(Some(f)) = called else {
            // A zero subgradient meets most codes' own stopping test.
            self.subgradient.fill(0.0);
            return BUDGET;
        };
        if self.start_is_free && self.task.is_start(&self.x) {
            self.start_is_free = false;
        } else {
            self.calls += 1;
        }
        self.last_value = if with_proximal_term {
            self.task.add_proximal_term(&self.x, f, &mut self.subgradient)
        } else {
            f
        };
        OK
    }
}

unsafe extern "C" fn call<const WITH_PROXIMAL_TERM: bool>(
    oracle: *const RawOracle,
    n: i64,
    x: *const f64,
    value: *mut f64,
    g: *mut f64,
) -> i32 {
    // SAFETY: the solver passes back the oracle made in `lend`.
    let mut host = unsafe { take_turn(oracle) };
    let length =
        usize::try_from(n).ok().filter(|n| *n <= 2 * MAX_DIMENSION && !x.is_null()).unwrap_or(0);
    let fits = length == host.task.center.len();
    // A point of the wrong length is not read. The source refuses one of that length.
    host.x.resize(length, 0.0);
    if fits {
        // SAFETY: `x` holds `n` numbers.
        host.x.copy_from_slice(unsafe { slice::from_raw_parts(x, length) });
    }
    let status = in_default_float_mode(|| host.answer(WITH_PROXIMAL_TERM));
    // SAFETY: `value` is null or holds one number.
    if let Some(value) = unsafe { value.as_mut() } {
        *value = host.last_value;
    }
    if fits && !g.is_null() {
        // SAFETY: `g` holds `n` numbers, and the host's buffer is no part of it.
        unsafe { g.copy_from_nonoverlapping(host.subgradient.as_ptr(), length) };
    }
    status
}

unsafe extern "C" fn calls_left(oracle: *const RawOracle) -> i64 {
    // SAFETY: as in `call`.
    let host = unsafe { take_turn(oracle) };
    host.task.budget.saturating_sub(host.calls) as i64
}

unsafe extern "C" fn extension(oracle: *const RawOracle, name: *const c_char) -> *const c_void {
    // SAFETY: any name is a terminated string.
    if name.is_null() || unsafe { CStr::from_ptr(name) } != BOUNDS {
        return ptr::null();
    }
    // SAFETY: as in `call`.
    unsafe { take_turn(oracle) }.raw_box.map_or(ptr::null(), |raw| ptr::from_ref(raw).cast())
}
