//! The oracle as a C solver sees it.

use std::ffi::{CStr, c_char, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{ptr, slice};

use proxhost_plugin_api::{Answer, Oracle, OracleSource, Task};

use super::extensions::{self, Offer};
use super::latest::LATEST;
use super::layout::{BUDGET, OK, RawOracle};
use crate::os::in_default_float_mode;
use crate::plugins::load::MAX_DIMENSION;

/// The point and the answer are copied through here, since C may pass one buffer for both.
struct Host<'a> {
    oracle: Oracle<'a>,
    x: Vec<f64>,
    answer: Answer,
    /// Of the latest answered call, which a refusal repeats.
    value: f64,
    offers: Vec<(&'static CStr, Offer)>,
}

/// Calls `solve` with an oracle that is valid until it returns.
pub fn lend<T>(
    task: Task<'_>,
    source: &mut dyn OracleSource,
    solve: impl FnOnce(&RawOracle) -> T,
) -> T {
    // The solver's own copy: old codes iterate in the array that they are given.
    let mut center = task.center.to_vec();
    let offers = extensions::KNOWN.iter().filter_map(|it| Some((it.name, (it.offer)(&task)?)));
    LATEST.set(None);
    let (oracle, offers) = (Oracle::new(task, source), offers.collect());
    let host = Mutex::new(Host {
        oracle,
        x: center.clone(),
        answer: task.new_answer(),
        value: 0.0,
        offers,
    });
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
    /// Whether the call is answered.
    fn ask(&mut self, with_proximal_term: bool) -> bool {
        let Self { oracle, x, answer, value, .. } = self;
        if !matches!(catch_unwind(AssertUnwindSafe(|| oracle.answer_into(x, answer))), Ok(Ok(()))) {
            return false;
        }
        *value = answer.f;
        if with_proximal_term {
            *value = oracle.task().add_proximal_term(x, answer.f, &mut answer.subgradient);
        }
        if !answer.constraints.is_empty() || answer.parts.count() > 0 {
            LATEST.set(Some(answer.clone()));
        }
        true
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
    let fits = length == host.oracle.dimension();
    // A point of the wrong length is not read. The source refuses one of that length.
    host.x.resize(length, 0.0);
    if fits {
        // SAFETY: `x` holds `n` numbers.
        host.x.copy_from_slice(unsafe { slice::from_raw_parts(x, length) });
    }
    let is_answered = in_default_float_mode(|| host.ask(WITH_PROXIMAL_TERM));
    // SAFETY: `value` is null or holds one number.
    if let Some(value) = unsafe { value.as_mut() } {
        *value = host.value;
    }
    if fits && !g.is_null() {
        if is_answered {
            // SAFETY: `g` holds `n` numbers, and the answer is no part of it.
            unsafe { g.copy_from_nonoverlapping(host.answer.subgradient.as_ptr(), length) };
        } else {
            // SAFETY: `g` holds `n` numbers. A zero subgradient meets most codes' own stopping test.
            unsafe { g.write_bytes(0, length) };
        }
    }
    if is_answered { OK } else { BUDGET }
}

unsafe extern "C" fn calls_left(oracle: *const RawOracle) -> i64 {
    // SAFETY: as in `call`.
    unsafe { take_turn(oracle) }.oracle.calls_left() as i64
}

unsafe extern "C" fn extension(oracle: *const RawOracle, name: *const c_char) -> *const c_void {
    if name.is_null() {
        return ptr::null();
    }
    // SAFETY: as in `call`, and any name is a terminated string.
    let (host, name) = unsafe { (take_turn(oracle), CStr::from_ptr(name)) };
    let offer = host.offers.iter().find(|(known, _)| *known == name);
    offer.map_or(ptr::null(), |(_, offer)| offer.table())
}
