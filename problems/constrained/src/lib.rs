//! Drawn problems with constraints: linear, convex, smooth equalities, and nonconvex. All but one
//! have a known global optimum, which is mostly planted.

mod convex;
mod linear;
mod nonconvex;
mod planted;
mod statement;
mod terms;
#[cfg(test)]
mod tests;

use proxhost_drawn::Dice;
use proxhost_plugin_api::{Error, Family, Instance, export_family, settings};
use proxhost_scalable::{Entry, look_up};

/// It draws an instance of about this dimension.
type Kind = fn(usize, &mut Dice) -> Instance;

const PROBLEMS: &[Entry<Kind>] = &[
    ("portfolio", linear::portfolio),
    ("polyhedral", linear::polyhedral),
    ("minimax-rows", linear::minimax_rows),
    ("prox", linear::prox),
    ("transport", linear::transport),
    ("lasso", convex::lasso),
    ("pursuit", convex::pursuit),
    ("eigenvalue", convex::eigenvalue),
    ("nuclear-ball", convex::nuclear_ball),
    ("cones", convex::cones),
    ("quadratics", convex::quadratics),
    ("ellipsoids", convex::ellipsoids),
    ("large-multiplier", convex::large_multiplier),
    ("small-multiplier", convex::small_multiplier),
    ("mixed-units", convex::mixed_units),
    ("orthogonality", nonconvex::orthogonality),
    ("sphere", nonconvex::sphere),
    ("spherical-code", nonconvex::spherical_code),
    ("rosenbrock", nonconvex::rosenbrock),
    ("keep-out", nonconvex::keep_out),
    ("feedback", nonconvex::feedback),
];

settings! {
    struct Parameters {
        /// Which kind.
        problem: String = "portfolio" => one_of(PROBLEMS.iter().map(|entry| entry.0)).in_case_name(),
        /// The dimension, which some kinds round down to fit a matrix.
        n: usize = 30 => at_least(12).at_most(300).in_case_name(),
    }
}

struct Constrained;

impl Family for Constrained {
    const NAME: &str = "constrained";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "Drawn problems with linear, convex and nonconvex constraints";
    const STATELESS: bool = true;
    type Parameters = Parameters;

    fn build(Parameters { problem, n }: &Parameters, seed: u64) -> Result<Instance, Error> {
        Ok(look_up(PROBLEMS, problem)?(*n, &mut Dice::new(seed)))
    }
}

export_family!(Constrained);
