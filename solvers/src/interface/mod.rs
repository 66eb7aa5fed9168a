//! What a caller sees.

mod answers;
mod ask_tell;
mod error;
mod inside;
mod layout;
mod memory;
mod method;
mod one_part;
mod problem;
mod solution;
mod subject;

pub use ask_tell::{Relay, Run, RunError};
pub use error::{Error, InputError};
pub use layout::Layout;
pub use memory::Memory;
pub use method::Method;
pub use problem::Problem;
pub use proxhost_referee::{Best, GoalError, Progress};
pub use solution::{Solution, Status};
