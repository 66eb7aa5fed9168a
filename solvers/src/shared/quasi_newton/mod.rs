//! BFGS as it is applied to nonsmooth functions, which `bfgs` and `bfgs-sqp` share.

mod metric;
mod search;

pub use self::metric::Metric;
pub use self::search::{Wolfe, ahead};
