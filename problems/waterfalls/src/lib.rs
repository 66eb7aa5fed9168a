//! The waterfalls, `f(x) = sum w(x_i)`, centered near all ones.
//!
//! `w(t) = t^2` for `t <= 0`, and `w(t) = 2^k - 2^(1-k) (t - 2^k)^2` on `[2^(k-1), 2^k]`: concave
//! arches that meet the line `w = t` at every power of two. There the oracle returns the slope
//! from the left, 0. The optimum is known for every R.
//!
//! W. Hare and C. Sagastizábal, *Benchmark of some nonsmooth optimization solvers for computing
//! nonconvex proximal points* (2006), section 6.2.
//!
//! # Details
//!
//! - With `jitter` = 0 the center looks stationary, as the paper's authors found.
//! - The paper gives no optimal values. The family finds them a coordinate at a time, by minimising
//!   over each arch that could hold one. It gives the solution unless two points tie.

#[cfg(test)]
mod tests;

use std::iter::successors;

use proxhost_plugin_api::{Error, Family, Instance, export_family, settings};
use proxhost_separable::{Minimiser, with_optimum};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

settings! {
    struct Parameters {
        /// Dimension.
        n: usize = 10 => at_least(1).at_most(1_000_000).in_case_name(),
        /// The prox-parameter R.
        r: f64 = 0.5 => at_least(0).at_most(1e100).in_case_name(),
        /// Each coordinate of the center is uniform within this distance of 1.
        jitter: f64 = 1e-4 => at_least(0).at_most(1),
    }
}

struct Waterfalls;

impl Family for Waterfalls {
    const NAME: &str = "waterfalls";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "Concave arches with a kink at every power of two";
    const STATELESS: bool = true;
    type Parameters = Parameters;

    fn build(&Parameters { n, r, jitter }: &Parameters, seed: u64) -> Result<Instance, Error> {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let center: Vec<f64> =
            (0..n).map(|_| 1.0 + jitter * (2.0 * rng.random::<f64>() - 1.0)).collect();
        let minimisers: Vec<_> = center.iter().map(|&center| minimiser(center, r)).collect();
        with_optimum(Instance::new(waterfalls, center, r), &minimisers)
    }
}

export_family!(Waterfalls);

fn waterfalls(x: &[f64], subgradient: &mut [f64]) -> f64 {
    let mut sum = 0.0;
    for (&t, g) in x.iter().zip(subgradient) {
        let (value, slope) = waterfall(t);
        sum += value;
        *g = slope;
    }
    sum
}

/// `w(t)` and its slope from the left.
fn waterfall(t: f64) -> (f64, f64) {
    if t <= 0.0 {
        return (t * t, 2.0 * t);
    }
    // Measured from the arch's foot, since its top, twice that, may overflow.
    let foot = power_of_two_at_most(t);
    if t == foot {
        return (t, 0.0);
    }
    let to_top = 2.0 - t / foot;
    (foot * (2.0 - to_top * to_top), 2.0 * to_top)
}

/// For a positive `t`.
fn power_of_two_at_most(t: f64) -> f64 {
    let bits = t.to_bits();
    let exponent = bits & f64::INFINITY.to_bits();
    f64::from_bits(if t.is_normal() { exponent } else { 1 << bits.ilog2() })
}

/// Minimises `w(t) + (r/2) (t - center)^2`, for `center >= 0`.
///
/// Replacing `w(t)` by `t` gives a parabola that lies below the objective and touches it at 0 and
/// at each power of two. So nothing wins left of the last such point before the parabola's vertex.
/// Nothing wins right of the center either, since `w` rises.
fn minimiser(center: f64, r: f64) -> Minimiser {
    const ORIGIN: Minimiser = Minimiser { point: 0.0, unique: true };
    let vertex = center - 1.0 / r.abs(); // -0.0 is in range too
    if vertex <= 0.0 {
        return ORIGIN;
    }
    let mut candidates = Vec::new();
    let feet = successors(Some(power_of_two_at_most(vertex)), |foot| Some(2.0 * foot));
    for foot in feet.take_while(|&foot| foot <= center) {
        candidates.push(foot);
        let curvature = r - 2.0 / foot;
        if curvature > 0.0 {
            let stationary = center - (4.0 - 2.0 * center / foot) / curvature;
            candidates.push(stationary.clamp(foot, 2.0 * foot));
        }
    }
    let objective = |t: f64| waterfall(t).0 + 0.5 * r * (t - center) * (t - center);
    Minimiser::among(&candidates, objective).expect("the first foot is left of the center")
}
