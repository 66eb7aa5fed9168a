//! Nonconvex sparsity penalties, `f(x) = sum p(|x_i|)`, centered on a noisy sparse vector.
//!
//! Each `p` starts with slope 1 and flattens. At a zero coordinate the oracle takes the slope 0.
//! The optimum is known for every R.
//!
//! SCAD: J. Fan and R. Li, *Variable selection via nonconcave penalized likelihood and its oracle
//! properties* (2001). MCP: C.-H. Zhang, *Nearly unbiased variable selection under minimax concave
//! penalty* (2010).
//!
//! # Details
//!
//! Below, a is the parameter `shape`, which must be above 1 for `scad`. f itself is never convex.
//!
//! | `penalty` | p(t), with p(0) = 0 | default a | F is convex when |
//! | --- | --- | --- | --- |
//! | `scad` | slope 1 up to t = 1, falling evenly to 0 at t = a | 3.7 | `R >= 1 / (a - 1)` |
//! | `mcp` | slope falling evenly from 1 at t = 0 to 0 at t = a | 3 | `R >= 1 / a` |
//! | `log` | `a ln(1 + t / a)` | 1 | `R >= 1 / a` |
//!
//! Every third coordinate of the center has a size uniform in `[1, 5]`, and the others in `[0, 1]`.
//! Signs are random. The solution is the best of each coordinate's local minimisers, and is given
//! unless two tie.

mod penalty;
#[cfg(test)]
mod tests;

use proxhost_plugin_api::{Error, Family, Instance, export_family, settings};
use proxhost_separable::with_optimum;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::penalty::Penalty;

/// One coordinate of the center in so many is more than noise.
const SPACING: usize = 3;

settings! {
    struct Parameters {
        /// The penalty on each coordinate.
        penalty: String = "scad" => one_of(["scad", "mcp", "log"]).in_case_name(),
        /// Dimension.
        n: usize = 20 => at_least(1).at_most(1_000_000).in_case_name(),
        /// The prox-parameter R.
        r: f64 = 1.0 => at_least(1e-6).at_most(1e6).in_case_name(),
        /// How slowly the penalty flattens; auto is 3.7 for scad, 3 for mcp and 1 for log.
        shape: Option<f64> = None => at_least(1e-3).at_most(1e6),
    }
}

impl Parameters {
    fn penalty(&self) -> Result<Penalty, Error> {
        match (self.penalty.as_str(), self.shape) {
            ("mcp", shape) => Ok(Penalty::mcp(shape.unwrap_or(3.0))),
            ("log", shape) => Ok(Penalty::Logarithm { scale: shape.unwrap_or(1.0) }),
            (_, Some(..=1.0)) => Err(Error::in_setting("shape", "scad needs a `shape` above 1")),
            (_, shape) => Ok(Penalty::scad(shape.unwrap_or(3.7))),
        }
    }
}

struct Sparsity;

impl Family for Sparsity {
    const NAME: &str = "sparsity";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "A nonconvex sparsity penalty: SCAD, MCP or the logarithm";
    const STATELESS: bool = true;
    type Parameters = Parameters;

    fn check(parameters: &Parameters) -> Result<(), Error> {
        parameters.penalty().map(drop)
    }

    fn build(parameters: &Parameters, seed: u64) -> Result<Instance, Error> {
        let (penalty, r) = (parameters.penalty()?, parameters.r);
        let center = draw_center(parameters.n, seed);
        let minimisers: Vec<_> = center.iter().map(|&c| penalty.minimiser(c, r)).collect();
        let function = move |x: &[f64], subgradient: &mut [f64]| {
            let mut sum = 0.0;
            for (&t, g) in x.iter().zip(subgradient).filter(|(t, _)| **t != 0.0) {
                let (value, slope) = penalty.evaluate(t.abs());
                sum += value;
                *g = slope * t.signum();
            }
            sum
        };
        let instance = Instance::new(function, center, r);
        with_optimum(instance.with_convexity(penalty.is_convexified_by(r)), &minimisers)
    }
}

export_family!(Sparsity);

fn draw_center(n: usize, seed: u64) -> Vec<f64> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let coordinate = |i| {
        let size: f64 = rng.random_range(if i % SPACING == 0 { 1.0..5.0 } else { 0.0..1.0 });
        if rng.random() { size } else { -size }
    };
    (0..n).map(coordinate).collect()
}
