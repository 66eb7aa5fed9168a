//! What a caller sees.

mod answers;
mod error;
mod guarantee;
mod memory;
mod method;
mod problem;
mod referee;
mod solution;

pub use error::{Error, InputError};
pub use memory::Memory;
pub use method::Method;
pub use problem::Problem;
pub use solution::{Best, Solution, Status};
