//! The extension `linear/1`. Its structs are **frozen for all of 1.x.**

use std::ffi::c_void;

use proxhost_plugin_api::{Error, Instance, Linear, Task};

use super::bounds::RawBounds;
use super::{Definition, Offer, read_array, read_count};

pub const DEFINITION: Definition = Definition {
    name: c"linear/1",
    flag: |requirements| &mut requirements.takes_linear,
    adopt,
    offer,
};

/// What a problem offers.
#[repr(C)]
struct RawLinear {
    count: i64,
    starts: *const i64,
    columns: *const i64,
    entries: *const f64,
    sides: RawBounds,
}

/// What an oracle offers.
#[repr(C)]
struct RawRows {
    count: i64,
    starts: *const i64,
    columns: *const i64,
    entries: *const f64,
    lower: *const f64,
    upper: *const f64,
    feasibility: f64,
}

unsafe fn adopt(table: *const c_void, instance: Instance) -> Result<Instance, Error> {
    // SAFETY: the caller's promise.
    let (raw, dimension) = (unsafe { &*table.cast::<RawLinear>() }, instance.center.len());
    let count = read_count("the number of rows", raw.count).map_err(named)?;
    Linear::check_size(count, dimension)?;
    // SAFETY: the caller's promise.
    let sides = unsafe { raw.sides.sides(count.max(1), &format!("for {count} rows")) };
    let [lower, upper] = sides.map_err(named)?;
    let (lower, upper) = (lower.unwrap_or(&[f64::NEG_INFINITY]), upper.unwrap_or(&[f64::INFINITY]));
    // SAFETY: the length is the header's, for dense rows or for sparse ones.
    let entries = |length| unsafe { read_array("entries", raw.entries, length) }.map_err(named);
    if raw.starts.is_null() && raw.columns.is_null() {
        let linear = Linear::dense(dimension, entries(count * dimension)?, lower, upper)?;
        return Ok(instance.with_linear(linear));
    }
    // SAFETY: sparse rows have one more start than their number.
    let starts = unsafe { read_places("starts", raw.starts, count + 1) }.map_err(named)?;
    let (length, most) = (starts[count], Linear::MAX_SIZE);
    if length > most {
        return Err(named(Error::new(format!(
            "there are {length} entries, and the most is {most}"
        ))));
    }
    // SAFETY: the last start is the number of entries.
    let columns = unsafe { read_places("columns", raw.columns, length) }.map_err(named)?;
    let entries = entries(length)?.to_vec();
    Ok(instance.with_linear(Linear::sparse(dimension, starts, columns, entries, lower, upper)?))
}

/// # Safety
/// As for [`read_array`].
unsafe fn read_places(name: &str, start: *const i64, count: usize) -> Result<Vec<usize>, Error> {
    let what = format!("an index in `{name}`");
    // SAFETY: the caller's promise.
    unsafe { read_array(name, start, count) }?.iter().map(|&it| read_count(&what, it)).collect()
}

fn named(cause: Error) -> Error {
    Error::new(format!("`linear`: {cause}"))
}

fn offer(task: &Task<'_>) -> Option<Offer> {
    let constraints = task.constraints?;
    let (linear, feasibility) = (constraints.linear.as_ref()?, constraints.feasibility);
    let (starts, columns, entries) = linear.compressed();
    let mut places = [starts, columns].map(|it| Vec::from_iter(it.iter().map(|&it| it as i64)));
    let mut numbers = [entries, linear.lower(), linear.upper()].map(<[f64]>::to_vec);
    let [starts, columns] = places.each_mut().map(|it| it.as_mut_ptr().cast_const());
    let [entries, lower, upper] = numbers.each_mut().map(|it| it.as_mut_ptr().cast_const());
    let count = linear.lower().len() as i64;
    let rows = RawRows { count, starts, columns, entries, lower, upper, feasibility };
    Some(Offer::new(rows, (places, numbers)))
}
