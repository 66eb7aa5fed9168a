//! The extension `parts/1`. Its structs are **frozen for all of 1.x.**

use std::cell::RefCell;
use std::ffi::c_void;
use std::ptr;

use proxhost_plugin_api::{Error, Extension, Function, Instance, Parts, Task};

use super::{Definition, Offer, read_array, read_count};
use crate::plugins::load::c::latest::LATEST;
use crate::plugins::load::c::layout::{FAILED, Note, OK, RawOracle};

pub const DEFINITION: Definition = Definition {
    name: c"parts/1",
    flag: |requirements| &mut requirements.takes_parts,
    adopt,
    offer,
};

type PushParts =
    unsafe extern "C" fn(*mut c_void, i64, *const f64, *const RawWriter, *mut Note) -> i32;

/// What a problem offers.
#[repr(C)]
#[derive(Clone, Copy)]
struct RawParts {
    count: i64,
    context: *mut c_void,
    evaluate: Option<PushParts>,
}

/// Where a problem puts its parts. `host` points at a [`Collector`].
#[repr(C)]
struct RawWriter {
    push: unsafe extern "C" fn(*const RawWriter, f64, i64, *const i64, *const f64),
    host: *mut c_void,
}

/// What an oracle offers.
#[repr(C)]
struct RawReader {
    count: i64,
    read: unsafe extern "C" fn(*const RawOracle, *mut RawRows) -> i32,
}

#[repr(C)]
struct RawRows {
    values: *const f64,
    starts: *const i64,
    columns: *const i64,
    entries: *const f64,
}

unsafe fn adopt(table: *const c_void, mut instance: Instance) -> Result<Instance, Error> {
    // SAFETY: the caller's promise.
    let RawParts { count, context, evaluate } = unsafe { *table.cast() };
    instance.parts = read_count("`parts`", count)?;
    Parts::check_count(instance.parts)?;
    let push_parts = evaluate.ok_or(Error::new("it left the `evaluate` of its parts NULL"))?;
    let x = instance.center.clone();
    instance.function = Box::new(Sum { whole: instance.function, push_parts, context, x });
    Ok(instance)
}

struct Sum {
    whole: Box<dyn Function>,
    push_parts: PushParts,
    context: *mut c_void,
    /// The plugin's own copy, so that writing on it can't move the point that is scored.
    x: Vec<f64>,
}

impl Function for Sum {
    fn evaluate(&mut self, x: &[f64], subgradient: &mut [f64]) -> Result<f64, Error> {
        self.whole.evaluate(x, subgradient)
    }

    fn parts(&mut self, x: &[f64], parts: &mut Parts) -> Result<(), Error> {
        if x.len() != self.x.len() {
            return Err(Error::new("a point has the wrong length"));
        }
        self.x.copy_from_slice(x);
        let mut collector = Collector { parts, dimension: x.len(), fault: None };
        let writer = RawWriter { push, host: ptr::from_mut(&mut collector).cast() };
        let (n, x, mut note) = (x.len() as i64, self.x.as_mut_ptr(), Note::new());
        // SAFETY: `context` is the plugin's own, `x` holds `n` numbers, and the collector outlives the call.
        match unsafe { (self.push_parts)(self.context, n, x, &writer, &mut note) } {
            OK => collector.fault.map_or(Ok(()), Err),
            status => Err(Error::new(note.reason(status))),
        }
    }

    fn extension(&mut self, name: &str) -> Option<Extension> {
        self.whole.extension(name)
    }
}

struct Collector<'a> {
    parts: &'a mut Parts,
    dimension: usize,
    /// The first, after which nothing is taken.
    fault: Option<Error>,
}

impl Collector<'_> {
    /// # Safety
    /// Each array is null or holds `count` items.
    unsafe fn take(
        &mut self,
        value: f64,
        count: i64,
        columns: *const i64,
        entries: *const f64,
    ) -> Result<(), Error> {
        let (count, dimension) = (read_count("the number of entries", count)?, self.dimension);
        let is_dense = columns.is_null() && count > 0;
        if is_dense && count != dimension {
            return Err(Error::new(format!(
                "it has a row of length {count} in dimension {dimension}"
            )));
        }
        if count > Parts::MAX_ENTRIES.saturating_sub(self.parts.compressed().3.len()) {
            let most = Parts::MAX_ENTRIES;
            return Err(Error::new(format!(
                "it takes the entries beyond the most, which is {most}"
            )));
        }
        // SAFETY: the caller's promise.
        let entries = unsafe { read_array("entries", entries, count) }?;
        if is_dense {
            self.parts.push_dense(value, entries);
            return Ok(());
        }
        // SAFETY: the caller's promise.
        let columns = unsafe { read_array("columns", columns, count) }?;
        columns.iter().try_for_each(|&column| read_count("a column", column).map(drop))?;
        self.parts.push(value, columns.iter().map(|&it| it as usize).zip(entries.iter().copied()));
        Ok(())
    }
}

unsafe extern "C" fn push(
    writer: *const RawWriter,
    value: f64,
    count: i64,
    columns: *const i64,
    entries: *const f64,
) {
    // SAFETY: the problem passes back the writer made in `parts`, from one thread at a time.
    let collector = unsafe { &mut *(*writer).host.cast::<Collector>() };
    if collector.fault.is_none() {
        let k = collector.parts.iter().len();
        // SAFETY: the header asks for arrays of that length.
        let fault = unsafe { collector.take(value, count, columns, entries) }.err();
        collector.fault = fault.map(|it| Error::new(format!("part {k}, counting from 0: {it}")));
    }
}

fn offer(task: &Task<'_>) -> Option<Offer> {
    (task.parts > 0).then(|| Offer::new(RawReader { count: task.parts as i64, read }, ()))
}

thread_local! {
    /// The starts and the columns that this thread has read last.
    static PLACES: RefCell<[Vec<i64>; 2]> = const { RefCell::new([Vec::new(), Vec::new()]) };
}

unsafe extern "C" fn read(_: *const RawOracle, rows: *mut RawRows) -> i32 {
    LATEST.with_borrow(|answer| {
        let Some(answer) = answer.as_ref().filter(|_| !rows.is_null()) else { return FAILED };
        let (values, starts, columns, entries) = answer.parts.compressed();
        let starts = starts.map(|it| it as i64).collect();
        PLACES.set([starts, columns.iter().map(|&it| it as i64).collect()]);
        let [starts, columns] = PLACES.with_borrow(|places| places.each_ref().map(Vec::as_ptr));
        let (values, entries) = (values.as_ptr(), entries.as_ptr());
        // SAFETY: it is the solver's own struct, and not null.
        unsafe { rows.write(RawRows { values, starts, columns, entries }) };
        OK
    })
}
