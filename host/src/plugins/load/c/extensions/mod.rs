//! The extensions of `proxhost.h`. Each is one file, which holds both of its sides: the table that a
//! problem offers the host, and the one that the host's oracle offers a solver.

mod bounds;
mod constraints;
mod linear;
mod parts;

use std::any::Any;
use std::ffi::{CStr, c_void};
use std::{ptr, slice};

use proxhost_plugin_api::{Error, Instance, Requirements, Task};

/// The parts come before the constraints, whose function forwards to theirs.
pub const KNOWN: [Definition; 4] =
    [bounds::DEFINITION, linear::DEFINITION, parts::DEFINITION, constraints::DEFINITION];

pub struct Definition {
    pub name: &'static CStr,
    /// Whether a solver takes it.
    pub flag: fn(&mut Requirements) -> &mut bool,
    /// Adds what a problem's table says. The pointer must be to that table, as the header has it.
    pub adopt: unsafe fn(*const c_void, Instance) -> Result<Instance, Error>,
    /// The oracle's table, if the task needs one.
    pub offer: fn(&Task<'_>) -> Option<Offer>,
}

/// A table, with the vectors that it points into. They are the solver's own copies.
pub struct Offer {
    table: Box<dyn Any>,
    _vectors: Box<dyn Any>,
}

impl Offer {
    fn new(table: impl Any, vectors: impl Any) -> Self {
        Self { table: Box::new(table), _vectors: Box::new(vectors) }
    }

    pub fn table(&self) -> *const c_void {
        ptr::from_ref(&*self.table).cast()
    }
}

fn read_count(what: &str, count: i64) -> Result<usize, Error> {
    usize::try_from(count).map_err(|_| Error::new(format!("{what} is {count}, which is negative")))
}

/// The array that a table has under this name.
///
/// # Safety
/// `start` is null or holds `count` items, which outlast the result.
unsafe fn read_array<'a, T>(name: &str, start: *const T, count: usize) -> Result<&'a [T], Error> {
    match count {
        0 => Ok(&[]),
        _ if start.is_null() => {
            Err(Error::new(format!("it left `{name}` NULL, with a count of {count}")))
        }
        // SAFETY: the caller's promise.
        _ => Ok(unsafe { slice::from_raw_parts(start, count) }),
    }
}
