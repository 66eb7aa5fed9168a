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
//!
//! # The split of R
//!
//! R is `eta + mu`, and eta starts at 0. When a cut passes above the convexified f at another cut's
//! point, eta rises to `growth` times the value that would repair that. After a short step mu is
//! halved, down to `min_share` times R, because cuts from different pieces can hide negative
//! curvature. Each cut takes up to 4N numbers.
//!
//! # Deviations from the published method
//!
//! - The limit on short steps and the stopping test are off, as the call counts of the 2006
//!   benchmark suggest. The 2009 paper allows 5 short steps, and has the tolerance `1e-6 |center|`.
//! - `min_length` is relative, where the paper has a fixed 1e-8. That frees the method from the
//!   units of x, and ends a stall on hidden curvature sooner.
//! - A run ends when it repeats a point exactly with eta unchanged, since every later call would be
//!   the same. So call counts are often below the published ones. It claims a minimum if the model
//!   meets the convexified f there to rounding, and is `stopped` if not. Like the stopping test,
//!   the claim holds only if eta does convexify f, which cuts can refute but not prove.
//! - After either claim, the run is `converged` only if the latest cuts also show a minimum.
//! - The test for negative curvature discounts `8 eps (|f_i| + |f_j|)`, so that rounding does not
//!   raise eta.
//! - A full bundle drops its oldest inactive cut. If all are active, it merges the two of least
//!   weight. The center's cut always stays.
//! - After an answer that is not finite, the point moves halfway to the center.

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
