//! The 25 unconstrained problems of Lukšan and Vlček, with R = 0.
//!
//! L. Lukšan and J. Vlček, *Test problems for nonsmooth unconstrained and linearly constrained
//! optimization*, report V-798 (2000). The definitions are those of the test drivers of ACM TOMS
//! Algorithm 811.
//!
//! # Details
//!
//! The center is the standard start.
//!
//! | `problem` | n | convex | optimal value | kind of value | solution |
//! | --- | --- | --- | --- | --- | --- |
//! | `rosenbrock` | 2 | no | 0 | exact | (1, 1) |
//! | `crescent` | 2 | no | 0 | exact | the origin |
//! | `cb2` | 2 | yes | 1.9522245 | rounded | |
//! | `cb3` | 2 | yes | 2 | exact | (1, 1) |
//! | `dem` | 2 | yes | -3 | exact | (0, -3) |
//! | `ql` | 2 | yes | 7.2 | exact | (1.2, 2.4) |
//! | `lq` | 2 | yes | -√2 | exact | (1/√2, 1/√2) |
//! | `mifflin1`, `mifflin2` | 2 | yes | -1 | exact | (1, 0) |
//! | `wolfe` | 2 | yes | -8 | exact | (-1, 0) |
//! | `rosen-suzuki` | 4 | yes | -44 | exact | (0, 1, 2, -1) |
//! | `shor` | 5 | yes | 22.600162 | rounded | |
//! | `colville1` | 5 | no | -32.348679 | local | |
//! | `hs78` | 5 | no | -2.9197004 | local | |
//! | `el-attar` | 6 | no | 0.5598131 | best known | |
//! | `maxquad` | 10 | yes | -0.8414083 | rounded | |
//! | `gill` | 10 | no | 9.7857721 | best known | |
//! | `steiner2` | 12 | yes | 16.703838 | rounded | |
//! | `maxq`, `maxl` | 20 | yes | 0 | exact | the origin |
//! | `tr48` | 48 | yes | -638565 | exact | not unique |
//! | `goffin` | 50 | yes | 0 | exact | not unique |
//! | `mxhilb`, `l1hilb` | 50 | yes | 0 | exact | the origin |
//! | `shell-dual` | 15 | no | 32.348679 | best known | |
//!
//! - A rounded or best known value has a precision of one unit in its last digit. A best known
//!   value is not proved to be the global minimum.
//! - `colville1` and `hs78` are unbounded below, and their values are the published local minima.
//!   Their precision is the largest double, so a run that goes lower is not a fault.
//! - `mifflin2` is often listed as nonconvex, but it is the maximum of two convex quadratics.
//! - The Hilbert matrix is so ill-conditioned that `mxhilb` and `l1hilb` are nearly 0 far from the
//!   origin.
//! - Where the arithmetic overflows, the oracle returns infinity and a zero subgradient.

mod colville;
mod fitting;
mod minimax;
mod penalties;
mod planar;
mod steiner;
#[cfg(test)]
mod tests;
mod transport;

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use proxhost_plugin_api::{Error, Family, Instance, export_family, settings};
use proxhost_scalable::chain::sum_of_maxima as maximum;
use proxhost_scalable::{
    Entry, best_known, l1hilb, look_up, maxq, minimise, minimise_convex, mxhilb, pairs, scattered,
    signed_ramp, solved_at,
};

const LAST_AXIS: [f64; 5] = [0.0, 0.0, 0.0, 0.0, 1.0];

const PROBLEMS: &[Entry<fn() -> Instance>] = &[
    ("rosenbrock", || solved_at(minimise(planar::rosenbrock, [-1.2, 1.0]), [1.0; 2], 0.0)),
    ("crescent", || solved_at(minimise(maximum(pairs::crescent), [-1.5, 2.0]), [0.0; 2], 0.0)),
    ("cb2", || printed(minimise_convex(maximum(planar::cb2), [1.0, -0.1]), 1.952_224_5)),
    ("cb3", || solved_at(minimise_convex(maximum(pairs::cb3), [2.0; 2]), [1.0; 2], 2.0)),
    ("dem", || solved_at(minimise_convex(maximum(planar::dem), [1.0; 2]), [0.0, -3.0], -3.0)),
    ("ql", || solved_at(minimise_convex(maximum(planar::ql), [-1.0, 5.0]), [1.2, 2.4], 7.2)),
    ("lq", || {
        solved_at(minimise_convex(maximum(pairs::lq), [-0.5; 2]), [FRAC_1_SQRT_2; 2], -SQRT_2)
    }),
    ("mifflin1", || {
        solved_at(minimise_convex(maximum(pairs::mifflin1), [0.8, 0.6]), [1.0, 0.0], -1.0)
    }),
    ("mifflin2", || {
        solved_at(minimise_convex(maximum(pairs::mifflin2), [-1.0; 2]), [1.0, 0.0], -1.0)
    }),
    ("wolfe", || solved_at(minimise_convex(planar::wolfe, [3.0, 2.0]), [-1.0, 0.0], -8.0)),
    ("rosen-suzuki", || {
        solved_at(minimise_convex(penalties::rosen_suzuki, [0.0; 4]), [0.0, 1.0, 2.0, -1.0], -44.0)
    }),
    ("shor", || printed(minimise_convex(minimax::shor, LAST_AXIS), 22.600_162)),
    ("colville1", || best_known(minimise(colville::primal, LAST_AXIS), -32.348_679)),
    ("hs78", || best_known(minimise(penalties::hs78, [-2.0, 1.5, 2.0, -1.0, -1.0]), -2.919_700_4)),
    ("el-attar", || {
        printed(minimise(fitting::el_attar, [2.0, 2.0, 7.0, 0.0, -2.0, 1.0]), 0.559_813_1)
    }),
    ("maxquad", || printed(minimise_convex(minimax::maxquad(), [1.0; 10]), -0.841_408_3)),
    ("gill", || printed(minimise(fitting::gill, [-0.1; 10]), 9.785_772_1)),
    ("steiner2", || printed(minimise_convex(steiner::length, steiner::start()), 16.703_838)),
    ("maxq", || solved_at(minimise_convex(maxq, signed_ramp(20)), [0.0; 20], 0.0)),
    ("maxl", || solved_at(minimise_convex(minimax::maxl, signed_ramp(20)), [0.0; 20], 0.0)),
    ("tr48", || minimise_convex(transport::tr48, [0.0; 48]).with_optimal_value(-638_565.0)),
    ("goffin", || {
        let start: Vec<f64> = (1..=50).map(|i| f64::from(i) - 25.5).collect();
        minimise_convex(minimax::goffin, start).with_optimal_value(0.0)
    }),
    ("mxhilb", || solved_at(minimise_convex(mxhilb, [1.0; 50]), [0.0; 50], 0.0)),
    ("l1hilb", || solved_at(minimise_convex(l1hilb, [1.0; 50]), [0.0; 50], 0.0)),
    ("shell-dual", || printed(minimise(colville::dual, colville::dual_start()), 32.348_679)),
];

settings! {
    struct Parameters {
        /// Which problem.
        problem: String = "rosenbrock" => one_of(PROBLEMS.iter().map(|entry| entry.0)).in_case_name(),
        /// How far each coordinate of the start is moved at random, as a share of max(1, its size).
        spread: f64 = 0.0 => at_least(0).at_most(100),
    }
}

struct LuksanVlcek;

impl Family for LuksanVlcek {
    const NAME: &str = "luksan-vlcek";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "The 25 unconstrained test problems of Luksan and Vlcek";
    const STATELESS: bool = true;
    type Parameters = Parameters;

    fn build(parameters: &Parameters, seed: u64) -> Result<Instance, Error> {
        Ok(scattered(look_up(PROBLEMS, &parameters.problem)?(), parameters.spread, seed))
    }
}

export_family!(LuksanVlcek);

/// Adds an optimal value from the published table, which is good to one unit of its last digit.
fn printed(instance: Instance, value: f64) -> Instance {
    let last_digit = if value.abs() < 10.0 { 1e-7 } else { 1e-6 };
    instance.with_optimal_value(value).with_optimum_precision(last_digit)
}
