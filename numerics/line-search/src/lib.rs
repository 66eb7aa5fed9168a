//! The line search of `pbun` and `pnew`, with its parts and the tests that end their runs.
//!
//! A [`Search`] owns the center. Along each direction it either moves the center, or finds a
//! subgradient that will change the next direction, or both.
//!
//! L. Lukšan, J. Vlček, Algorithm 811: NDA, ACM Trans. Math. Software 27 (2001) 193-213.

#![warn(missing_docs)]

mod bracket;
mod progress;
mod search;

pub use bracket::Bracket;
pub use progress::Progress;
pub use search::{Rules, Search, Step};
