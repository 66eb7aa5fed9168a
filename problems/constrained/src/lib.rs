//! Drawn problems with constraints: linear, convex, smooth equalities, and nonconvex. All but one
//! have a known global optimum, which is mostly planted.
//!
//! # Details
//!
//! R is 0, except that it is 1 in `prox` and `keep-out`.
//!
//! | `problem` | f | constraints | convex |
//! | --- | --- | --- | --- |
//! | `portfolio` | the conditional value at risk | the simplex, and rows that limit four sectors | yes |
//! | `polyhedral`, `minimax-rows`, `prox` | the largest of 3n affine functions; the largest of ten quadratics; `\|Ax - b\|_1` | n/6 equal rows, n unequal ones, and four that are redundant | yes |
//! | `transport` | absolute and squared errors | a nonnegative matrix, with rows that fix its sums | yes |
//! | `lasso`, `nuclear-ball` | least squares | a ball of the 1-norm; one of the nuclear norm | yes |
//! | `pursuit` | the 1-norm | a limit on `\|Ax - b\|`, and three affine equalities | yes |
//! | `eigenvalue`, `cones` | linear | a limit on the largest eigenvalue, which is triple at the solution; n/2 second-order cones | yes |
//! | `quadratics` | the largest of ten quadratics | a limit on another such | yes |
//! | `ellipsoids` | `\|Ax - b\|_1` | 2n elliptic cylinders | yes |
//! | `large-multiplier`, `small-multiplier`, `mixed-units` | the largest of four quadratics | limits on others such, in units that make the multipliers about 1e6, about 1e-6, or from one to the other | yes |
//! | `orthogonality` | `-trace V'AV` | `V'V = I`, for three columns | no |
//! | `sphere` | `\|Yx\|_1 + x'Ax` | the unit sphere | no |
//! | `spherical-code` | the largest inner product among about √n vectors | each has length 1 | no |
//! | `rosenbrock` | `8 \|u^2 - v\| + (1 - u)^2`, summed over pairs | a disc for each pair | no |
//! | `keep-out` | the 1-norm | the outside of a ball | no |
//! | `feedback` | the 1-norm of X | the spectral radius of `A + B X C` is at most 0.95 | no |
//!
//! In the convex kinds and `keep-out` the optimum is planted: the solution and its multipliers are
//! drawn first, and a linear term in f, or else the center, completes the KKT conditions. That of
//! `feedback` is unknown, and the other four have closed forms.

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
