//! The extension `constraints/1`. Its structs are **frozen for all of 1.x.**

use std::ffi::c_void;

use proxhost_plugin_api::{Error, Instance, Task};

use super::{Definition, Offer, read_count};
use crate::plugins::load::c::latest::LATEST;
use crate::plugins::load::c::layout::{Evaluate, FAILED, Note, OK, RawOracle};
use crate::plugins::load::constrained::constrain;

pub const DEFINITION: Definition = Definition {
    name: c"constraints/1",
    flag: |requirements| &mut requirements.takes_constraints,
    adopt,
    offer,
};

/// What a problem offers.
#[repr(C)]
#[derive(Clone, Copy)]
struct RawConstraints {
    inequalities: i64,
    equalities: i64,
    context: *mut c_void,
    evaluate: Option<Evaluate>,
}

/// What an oracle offers.
#[repr(C)]
struct RawReader {
    inequalities: i64,
    equalities: i64,
    feasibility: f64,
    read: unsafe extern "C" fn(*const RawOracle, *mut f64, *mut f64) -> i32,
}

unsafe fn adopt(table: *const c_void, instance: Instance) -> Result<Instance, Error> {
    // SAFETY: the caller's promise.
    let RawConstraints { inequalities, equalities, context, evaluate } = unsafe { *table.cast() };
    let counts = [
        read_count("the number of inequalities", inequalities)?,
        read_count("the number of equalities", equalities)?,
    ];
    if counts == [0, 0] {
        return Ok(instance);
    }
    let evaluate = evaluate.ok_or(Error::new("it left the `evaluate` of its constraints NULL"))?;
    let (n, count) = (instance.center.len(), counts[0].saturating_add(counts[1]));
    Ok(constrain(instance, counts, move |x, values, jacobian| {
        if (x.len(), values.len(), Some(jacobian.len())) != (n, count, count.checked_mul(n)) {
            return Err(Error::new("a point or an answer has the wrong length"));
        }
        // The plugin's own copy, so that writing on it can't move the point that is scored.
        let (mut point, mut note) = (x.to_vec(), Note::new());
        let [x, values, jacobian] = [&mut point[..], values, jacobian].map(<[f64]>::as_mut_ptr);
        // SAFETY: `context` is the plugin's own, and the lengths have just been found to be right.
        match unsafe { evaluate(context, n as i64, x, values, jacobian, &mut note) } {
            OK => Ok(()),
            status => Err(Error::new(note.reason(status))),
        }
    }))
}

fn offer(task: &Task<'_>) -> Option<Offer> {
    let constraints = task.constraints.filter(|it| it.count() > 0)?;
    let reader = RawReader {
        inequalities: constraints.inequalities as i64,
        equalities: constraints.equalities as i64,
        feasibility: constraints.feasibility,
        read,
    };
    Some(Offer::new(reader, ()))
}

unsafe extern "C" fn read(_: *const RawOracle, values: *mut f64, jacobian: *mut f64) -> i32 {
    LATEST.with_borrow(|answer| {
        let Some(answer) = answer else { return FAILED };
        for (to, from) in [(values, &answer.constraints), (jacobian, &answer.jacobian)] {
            if !to.is_null() {
                // SAFETY: it has the room that the header asks for, and is no part of the answer.
                unsafe { to.copy_from_nonoverlapping(from.as_ptr(), from.len()) };
            }
        }
        OK
    })
}
