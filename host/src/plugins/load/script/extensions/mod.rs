//! The arrays that each extension adds to the frames. Each is one file, which holds both of its sides.

mod bounds;
mod constraints;
mod linear;
mod parts;

use proxhost_plugin_api::{Answer, Error, Instance, Task};

use super::arrays::Arrays;
use super::remote::Shared;

/// One that calls the function comes after the bounds, which the call must keep to, and after the
/// parts, which replace the function.
pub const KNOWN: [&dyn Extension; 4] =
    [&bounds::Definition, &linear::Definition, &parts::Definition, &constraints::Definition];

pub trait Extension {
    /// Adds what a family has said of its instance.
    fn adopt(&self, built: &Arrays, instance: Instance, remote: &Shared)
    -> Result<Instance, Error>;

    /// Writes what a solver may know before its first call.
    fn offer(&self, task: &Task<'_>, arrays: &mut Arrays);

    /// Writes what a solver learns from a call.
    fn tell(&self, _task: &Task<'_>, _answer: &Answer, _arrays: &mut Arrays) {}
}

/// The indices of a sparse matrix, which travel as doubles.
fn places(numbers: &[f64], matrix: &str) -> Result<Vec<usize>, Error> {
    match numbers.iter().find(|number| **number < 0.0) {
        Some(number) => Err(Error::new(format!("{matrix} has the index {number}"))),
        None => Ok(numbers.iter().map(|&number| number as usize).collect()),
    }
}
