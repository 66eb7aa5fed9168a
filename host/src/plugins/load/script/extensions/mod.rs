//! The arrays that each extension adds to the frames. Each is one file, which holds both of its sides.

mod bounds;
mod constraints;
mod linear;

use std::cell::RefCell;
use std::rc::Rc;

use proxhost_plugin_api::{Answer, Error, Instance, Task};

use super::arrays::Arrays;

/// One that calls the function comes after the bounds, which the call must keep to.
pub const KNOWN: [&dyn Extension; 3] =
    [&bounds::Definition, &linear::Definition, &constraints::Definition];

/// The arrays of a family's answer to the latest call of its function.
pub type Latest = Rc<RefCell<Arrays>>;

pub trait Extension {
    /// Adds what a family has said of its instance.
    fn adopt(&self, built: &Arrays, instance: Instance, latest: &Latest)
    -> Result<Instance, Error>;

    /// Writes what a solver may know before its first call.
    fn offer(&self, task: &Task<'_>, arrays: &mut Arrays);

    /// Writes what a solver learns from a call.
    fn tell(&self, _task: &Task<'_>, _answer: &Answer, _arrays: &mut Arrays) {}
}
