//! The spike, `f(x) = sqrt(|x|)` with the Euclidean norm, centered on the first unit vector.
//!
//! It is not Lipschitz at the origin, where the oracle returns a zero subgradient. The solution is
//! known for every R.
//!
//! W. Hare and C. Sagastizábal, *Benchmark of some nonsmooth optimization solvers for computing
//! nonconvex proximal points* (2006), section 6.1.
//!
//! # Details
//!
//! - Nothing is random, so repeated runs differ only in the solver's seed.
//! - The solution is the origin for R below `sqrt(27/8)`, about 1.837. Above that it lies on the
//!   first axis between 2/3 and 1: at 0.7015158584 for R = 2.

#[cfg(test)]
mod tests;

use proxhost_plugin_api::{Error, Family, Instance, export_family, settings};

settings! {
    struct Parameters {
        /// Dimension.
        n: usize = 1 => at_least(1).at_most(1_000_000).in_case_name(),
        /// The prox-parameter R.
        r: f64 = 1.0 => at_least(0).at_most(1e100).in_case_name(),
    }
}

struct Spike;

impl Family for Spike {
    const NAME: &str = "spike";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "The square root of the Euclidean norm";
    const STATELESS: bool = true;
    type Parameters = Parameters;

    fn build(&Parameters { n, r }: &Parameters, _seed: u64) -> Result<Instance, Error> {
        let on_first_axis = |t| (0..n).map(|i| if i == 0 { t } else { 0.0 }).collect();
        let t = distance_of_solution(r);
        Ok(Instance::new(spike, on_first_axis(1.0), r)
            .with_solution(on_first_axis(t))
            .with_optimal_value(t.sqrt() + 0.5 * r * (1.0 - t) * (1.0 - t)))
    }
}

export_family!(Spike);

fn spike(x: &[f64], subgradient: &mut [f64]) -> f64 {
    // Dividing by the largest entry keeps the squares from overflowing or vanishing.
    let scale = x.iter().fold(0.0, |largest, x| x.abs().max(largest));
    if scale == 0.0 {
        return 0.0;
    }
    let scaled_norm = x.iter().map(|x| (x / scale) * (x / scale)).sum::<f64>().sqrt();
    let value = scale.sqrt() * scaled_norm.sqrt();
    let slope = 0.5 / (value * scaled_norm);
    for (g, x) in subgradient.iter_mut().zip(x) {
        *g = slope * (x / scale);
    }
    value
}

/// The minimiser of `sqrt(t) + (r/2) (1 - t)^2` over `t >= 0`.
fn distance_of_solution(r: f64) -> f64 {
    // The origin ties with t = 2/3 at r^2 = 27/8, which no float satisfies. The fused product
    // rounds once, so its sign is exact.
    if r.mul_add(r, -27.0 / 8.0) < 0.0 {
        return 0.0;
    }
    // On [2/3, 1] each round of the stationarity condition gains at least two bits.
    (0..f64::MANTISSA_DIGITS).fold(1.0, |t: f64, _| 1.0 - 0.5 / (r * t.sqrt()))
}
