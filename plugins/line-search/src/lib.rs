//! The line search pieces that solvers share.

#![warn(missing_docs)]

mod bracket;

pub use bracket::Bracket;
