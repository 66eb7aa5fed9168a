//! Safe wrappers for what the workers need of the operating system.

mod groups;
mod isolate;
mod setup;
mod shared;

pub use isolate::{Cell, Death, Isolated, isolate};
pub use setup::{become_worker, keeping_float_environment, limit_memory};
pub use shared::SharedWords;
