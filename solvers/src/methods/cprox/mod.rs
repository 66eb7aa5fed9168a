//! CPROX: the redistributed proximal point method.
//!
//! It splits R between convexifying f and the proximal term, and calls the oracle once an
//! iteration, at the proximal point of a cutting-plane model. It stops when f proves too nonconvex
//! for R to ensure a unique proximal point.
//!
//! It needs R > 0. By default it sets aside twice the negative curvature that it has seen, up to a
//! quarter of R, and has no tolerance: the budget or a repeated point ends the run.
//!
//! W. Hare, C. Sagastizabal, Computing proximal points of nonconvex functions, Math. Program. 116
//! (2009) 221-258.

use crate::shared::redistributed::{Options, WhenRIsTooSmall};
use proxhost_plugin_api::{Converged, Oracle, Requirements, Solver, Stop};

/// The method, for a plugin to export.
pub struct Cprox;

impl Solver for Cprox {
    const NAME: &str = "cprox";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "Redistributed proximal point method; stops if R is too small";
    const REQUIREMENTS: Requirements = Requirements::NONE.positive_prox_parameter();
    const STATELESS: bool = true;
    type Options = Options;

    fn solve(oracle: &mut Oracle, options: &Options) -> Result<Converged, Stop> {
        crate::shared::redistributed::solve(oracle, options, WhenRIsTooSmall::Stop)
    }
}

#[cfg(test)]
mod tests;
