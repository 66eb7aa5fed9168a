//! The extension `bounds/1`. Its structs are **frozen for all of 1.x.**

use std::ffi::c_void;

use proxhost_plugin_api::{Bounds, Error, Instance, Task};

use super::{Definition, Offer, read_array};

pub const DEFINITION: Definition = Definition {
    name: c"bounds/1",
    flag: |requirements| &mut requirements.takes_bounds,
    adopt,
    offer,
};

/// What a problem offers.
#[repr(C)]
pub struct RawBounds {
    lower_count: i64,
    lower: *const f64,
    upper_count: i64,
    upper: *const f64,
}

/// What an oracle offers.
#[repr(C)]
struct RawBox {
    lower: *const f64,
    upper: *const f64,
    start: *const f64,
}

impl RawBounds {
    /// The lower side and the upper one, each `None` if it is open. One of more than `most` numbers
    /// is refused unread, with words that end in `place`.
    ///
    /// # Safety
    /// Each side is null, or holds as many numbers as its count says.
    pub unsafe fn sides(&self, most: usize, place: &str) -> Result<[Option<&[f64]>; 2], Error> {
        let read = |name, count: i64, start| match usize::try_from(count) {
            Ok(0) => Ok(None),
            // SAFETY: the caller's promise.
            Ok(count) if count <= most => unsafe { read_array(name, start, count) }.map(Some),
            _ => Err(Error::new(format!("there are {count} {name} bounds {place}"))),
        };
        let lower = read("lower", self.lower_count, self.lower)?;
        Ok([lower, read("upper", self.upper_count, self.upper)?])
    }
}

unsafe fn adopt(table: *const c_void, instance: Instance) -> Result<Instance, Error> {
    let dimension = instance.center.len();
    // SAFETY: the caller's promise.
    let [lower, upper] = unsafe {
        (*table.cast::<RawBounds>()).sides(dimension, &format!("in dimension {dimension}"))
    }?;
    Ok(instance.with_bounds(Bounds::from_sides(dimension, lower, upper)?))
}

fn offer(task: &Task<'_>) -> Option<Offer> {
    let bounds = task.bounds?;
    let mut vectors = [bounds.lower().to_vec(), bounds.upper().to_vec(), task.start()];
    let [lower, upper, start] = vectors.each_mut().map(|it| it.as_mut_ptr().cast_const());
    Some(Offer::new(RawBox { lower, upper, start }, vectors))
}
