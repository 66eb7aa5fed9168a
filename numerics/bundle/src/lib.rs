//! What bundle methods remember: evaluated points, and the store of their cuts.

#![warn(missing_docs)]

mod locality;
mod point;
mod sample;
mod side;
mod store;

pub use locality::Cut;
pub use point::{Function, HUGE, Objective, Point, Sample};
pub use side::Side;
pub use store::Bundle;
