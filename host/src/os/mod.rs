//! Safe wrappers for what the workers need of the operating system.

mod cell;
mod channel;
mod clock;
mod float;
mod forks;
mod groups;
mod interrupts;
mod isolate;
mod memory;
mod setup;
mod shared;
mod suspension;
mod worker;

pub use cell::Cell;
pub use channel::Channel;
pub use clock::Clock;
pub use float::{in_default_float_mode, reset_float_mode};
pub use forks::{Home, expect_unseen_forks, fork_loses_threads};
pub use interrupts::Interrupts;
pub use isolate::{Death, Isolated, end_like, isolate, isolate_with_allowance};
pub use memory::release_freed_memory;
pub use setup::{become_worker, plugin_environment};
pub use shared::SharedWords;
pub use suspension::was_resumed_within;
pub use worker::WorkerHandle;
