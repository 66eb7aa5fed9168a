//! The arrays that each extension adds to the frames. Each is one file, which holds both of its sides.

mod bounds;

use proxhost_plugin_api::{Answer, Error, Instance, Task};

use super::arrays::Arrays;

pub const KNOWN: [&dyn Extension; 1] = [&bounds::Definition];

pub trait Extension {
    /// Adds what a family has said of its instance.
    fn adopt(&self, built: &Arrays, instance: &mut Instance) -> Result<(), Error>;

    /// Writes what a solver may know before its first call.
    fn offer(&self, task: &Task<'_>, arrays: &mut Arrays);

    /// Writes what a solver learns from a call.
    fn tell(&self, _answer: &Answer, _arrays: &mut Arrays) {}
}
