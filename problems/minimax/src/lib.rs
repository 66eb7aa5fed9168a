//! Ten minimax problems, most of them nonlinear Chebyshev fits, with R = 0.
//!
//! L. Lukšan and J. Vlček, *Test problems for nonsmooth unconstrained and linearly constrained
//! optimization*, report V-798 (2000), chapter 2. The definitions are those of its Fortran routines.
//!
//! # Details
//!
//! Only `davidon2` is convex. The optimal values are the published ones, and count as local minima
//! except for `spiral` and `davidon2`. A `spread` of 0 gives the published start.

mod fits;
#[cfg(test)]
mod tests;

use proxhost_plugin_api::{Error, Family, Instance, export_family, settings};
use proxhost_scalable::{
    Entry, best_known, look_up, minimise, minimise_convex, scattered, solved_at,
};

const PROBLEMS: &[Entry<fn() -> Instance>] = &[
    ("spiral", || solved_at(minimise(fits::spiral, [1.41831, -4.79462]), [0.0; 2], 0.0)),
    ("pbc3", || best_known(minimise(fits::pbc3, [1.0; 3]), 4.202_142_7e-3)),
    ("bard", || best_known(minimise(fits::bard, [1.0; 3]), 5.081_632_7e-2)),
    ("kowalik-osborne", || {
        best_known(minimise(fits::kowalik_osborne, [0.25, 0.39, 0.415, 0.39]), 8.084_368_4e-3)
    }),
    ("davidon2", || {
        let instance = minimise_convex(fits::davidon2, [25.0, 5.0, -5.0, -1.0]);
        instance.with_optimal_value(115.706_44).with_optimum_precision(1e-5)
    }),
    ("oet5", || best_known(minimise(fits::oet5, [1.0; 4]), 2.635_973_5e-3)),
    ("oet6", || best_known(minimise(fits::oet6, [1.0, 1.0, -3.0, -1.0]), 2.016_075_3e-3)),
    ("exp", || best_known(minimise(fits::exponential, [0.5, 0.0, 0.0, 0.0, 0.0]), 1.223_712_5e-4)),
    ("pbc1", || best_known(minimise(fits::pbc1, [0.0, -1.0, 10.0, 1.0, 10.0]), 2.234_049_6e-2)),
    ("evd61", || {
        best_known(minimise(fits::evd61, [2.0, 2.0, 7.0, 0.0, -2.0, 1.0]), 3.490_492_6e-2)
    }),
];

settings! {
    struct Parameters {
        /// Which problem.
        problem: String = "spiral" => one_of(PROBLEMS.iter().map(|entry| entry.0)).in_case_name(),
        /// How far each coordinate of the start is moved at random, as a share of max(1, its size).
        spread: f64 = 0.1 => at_least(0).at_most(100),
    }
}

struct Minimax;

impl Family for Minimax {
    const NAME: &str = "minimax";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "Ten of the minimax problems of Luksan and Vlcek";
    const STATELESS: bool = true;
    type Parameters = Parameters;

    fn build(parameters: &Parameters, seed: u64) -> Result<Instance, Error> {
        Ok(scattered(look_up(PROBLEMS, &parameters.problem)?(), parameters.spread, seed))
    }
}

export_family!(Minimax);
