//! Ten problems of any dimension, with R = 0.
//!
//! M. Haarala, K. Miettinen and M. M. Mäkelä, *New limited memory bundle method for large-scale
//! nonsmooth optimization*, Optimization Methods and Software 19 (2004). The definitions are those
//! of the test driver of LMBM.
//!
//! # Details
//!
//! The center is the standard start. A link is a pair `(a, b) = (x_i, x_(i+1))`. LQ, CB3, Mifflin 2
//! and the crescent are the functions of two variables from `luksan-vlcek`. For `mxhilb`, `n` is at
//! most 20,000.
//!
//! | `problem` | f | convex | optimal value | every coordinate of the solution |
//! | --- | --- | --- | --- | --- |
//! | `maxq` | `max x_i^2` | yes | 0 | 0 |
//! | `mxhilb` | `max \|(Hx)_i\|`, for the Hilbert matrix H | yes | 0 | 0 |
//! | `chained-lq` | LQ, summed over the links | yes | -(n - 1)√2 | 1/√2 |
//! | `chained-cb3-1` | CB3, summed over the links | yes | 2(n - 1) | 1 |
//! | `chained-cb3-2` | the largest of CB3's pieces, each summed over the links | yes | 2(n - 1) | 1 |
//! | `active-faces` | `ln(1 + max(\|x_1\|, ..., \|x_n\|, \|sum x_i\|))` | no | 0 | 0 |
//! | `brown2` | `\|a\|^(b^2 + 1) + \|b\|^(a^2 + 1)`, summed over the links | no | 0 | 0 |
//! | `chained-mifflin2` | Mifflin 2, summed over the links | yes | only at n = 2 | |
//! | `chained-crescent-1` | the larger of the crescent's pieces, each summed over the links | no | 0 | 0 |
//! | `chained-crescent-2` | the crescent, summed over the links | no | 0 | 0 |

#[cfg(test)]
mod tests;

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use proxhost_plugin_api::{Error, Family, Instance, export_family, settings};
use proxhost_scalable::chain::{maximum_of_sums, sum_links, sum_of_maxima};
use proxhost_scalable::pairs::{Piece, cb3, crescent, lq, mifflin2};
use proxhost_scalable::{
    Entry, largest, look_up, maxq, minimise, minimise_convex, mxhilb, scattered, signed_ramp,
    solved_at,
};

/// One call of `mxhilb` takes `n^2` divisions.
const MAX_HILBERT_DIMENSION: usize = 20_000;

type AtDimension = fn(usize) -> Instance;

const PROBLEMS: [Entry<AtDimension>; 10] = [
    ("maxq", |n| zero_at_origin(minimise_convex(maxq, signed_ramp(n)))),
    ("mxhilb", |n| zero_at_origin(minimise_convex(mxhilb, vec![1.0; n]))),
    ("chained-lq", |n| {
        level(minimise_convex(sum_of_maxima(lq), vec![-0.5; n]), FRAC_1_SQRT_2, -SQRT_2)
    }),
    ("chained-cb3-1", |n| level(minimise_convex(sum_of_maxima(cb3), vec![2.0; n]), 1.0, 2.0)),
    ("chained-cb3-2", |n| level(minimise_convex(maximum_of_sums(cb3), vec![2.0; n]), 1.0, 2.0)),
    ("active-faces", |n| zero_at_origin(minimise(active_faces, vec![1.0; n]))),
    ("brown2", |n| {
        zero_at_origin(minimise(|x, g| sum_links(x, g, brown2), alternate(-1.0, 1.0, n)))
    }),
    ("chained-mifflin2", |n| {
        let instance = minimise_convex(sum_of_maxima(mifflin2), vec![-1.0; n]);
        if n == 2 { solved_at(instance, [1.0, 0.0], -1.0) } else { instance }
    }),
    ("chained-crescent-1", |n| {
        zero_at_origin(minimise(maximum_of_sums(crescent), alternate(-1.5, 2.0, n)))
    }),
    ("chained-crescent-2", |n| {
        zero_at_origin(minimise(sum_of_maxima(crescent), alternate(-1.5, 2.0, n)))
    }),
];

settings! {
    struct Parameters {
        /// Which problem.
        problem: String = "maxq" => one_of(PROBLEMS.map(|entry| entry.0)).in_case_name(),
        /// Dimension.
        n: usize = 50 => at_least(2).at_most(1_000_000).in_case_name(),
        /// How far each coordinate of the start is moved at random, as a share of max(1, its size).
        spread: f64 = 0.0 => at_least(0).at_most(100),
    }
}

struct Haarala;

impl Family for Haarala {
    const NAME: &str = "haarala";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "The ten scalable test problems of Haarala, Miettinen and Makela";
    const STATELESS: bool = true;
    type Parameters = Parameters;

    fn check(Parameters { problem, n, .. }: &Parameters) -> Result<(), Error> {
        if problem == "mxhilb" && *n > MAX_HILBERT_DIMENSION {
            let message = format!("`n` is {n}, above `mxhilb`'s limit of {MAX_HILBERT_DIMENSION}");
            return Err(Error::in_setting("n", message));
        }
        Ok(())
    }

    fn build(Parameters { problem, n, spread }: &Parameters, seed: u64) -> Result<Instance, Error> {
        Ok(scattered(look_up(&PROBLEMS, problem)?(*n), *spread, seed))
    }
}

export_family!(Haarala);

/// Adds a solution whose coordinates are all equal, and at which every link has the same value.
fn level(instance: Instance, coordinate: f64, link_value: f64) -> Instance {
    let n = instance.center.len();
    solved_at(instance, vec![coordinate; n], (n - 1) as f64 * link_value)
}

fn zero_at_origin(instance: Instance) -> Instance {
    level(instance, 0.0, 0.0)
}

fn alternate(first: f64, second: f64, n: usize) -> Vec<f64> {
    [first, second].into_iter().cycle().take(n).collect()
}

/// `ln(1 + max(|x_1|, ..., |x_n|, |sum x_i|))`.
fn active_faces(x: &[f64], g: &mut [f64]) -> f64 {
    let coordinates = x.iter().enumerate().map(|(i, &x)| (x, i..i + 1));
    let faces = coordinates.chain([(x.iter().sum(), 0..x.len())]);
    let (size, (sum, summed)) = largest(faces.map(|face| (face.0.abs(), face)));
    g[summed].fill(sum.signum() / (1.0 + size));
    libm::log1p(size)
}

/// `|a|^(b^2 + 1) + |b|^(a^2 + 1)`.
fn brown2(a: f64, b: f64) -> Piece {
    let term = |base: f64, other: f64| {
        let power = libm::pow(base.abs(), other * other);
        let value = base.abs() * power;
        // Where the power vanishes it does so faster than the other factors grow.
        let along_base = if power == 0.0 { 0.0 } else { (other * other + 1.0) * power };
        let along_other =
            if value == 0.0 { 0.0 } else { 2.0 * other * value * libm::log(base.abs()) };
        (value, along_base * base.signum(), along_other)
    };
    let (first, second) = (term(a, b), term(b, a));
    (first.0 + second.0, [first.1 + second.2, first.2 + second.1])
}
