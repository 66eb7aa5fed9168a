//! Ten differences of convex functions, with R = 0. Each has concave kinks, at which a solver may stop
//! short of any minimum.
//!
//! K. Joki, A. M. Bagirov, N. Karmitsa and M. M. Mäkelä, *A proximal bundle method for nonsmooth DC
//! optimization utilizing nonconvex cutting planes* (2017).
//!
//! # Details
//!
//! Every optimal value is exact. Problem 10 has the least value `1.5 - n` for every n, at
//! alternating signs. For odd n that is 1 below the value that is usually quoted. A `spread` of 0
//! gives the published start.

mod functions;
#[cfg(test)]
mod tests;

use proxhost_plugin_api::{Error, Family, Instance, export_family, settings};
use proxhost_scalable::{minimise, scattered, signed_ramp};

use crate::functions as f;

const DEFAULT_DIMENSION: usize = 10;
const SCALABLE: [usize; 3] = [4, 5, 10];

settings! {
    struct Parameters {
        /// Which problem, by its published number.
        problem: usize = 1 => at_least(1).at_most(10).in_case_name(),
        /// The dimension of problems 4, 5 and 10; auto is 10.
        n: Option<usize> = None => at_least(2).at_most(1_000_000),
        /// How far each coordinate of the start is moved at random, as a share of max(1, its size).
        spread: f64 = 1.0 => at_least(0).at_most(100),
    }
}

struct Joki;

impl Family for Joki {
    const NAME: &str = "joki";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "The ten differences of convex functions of Joki and others";
    const STATELESS: bool = true;
    type Parameters = Parameters;

    fn check(&Parameters { problem, n, .. }: &Parameters) -> Result<(), Error> {
        if n.is_some() && !SCALABLE.contains(&problem) {
            return Err(Error::in_setting("n", "only problems 4, 5 and 10 take an `n`"));
        }
        Ok(())
    }

    fn build(
        &Parameters { problem, n, spread }: &Parameters,
        seed: u64,
    ) -> Result<Instance, Error> {
        let n = n.unwrap_or(DEFAULT_DIMENSION);
        let along = |coordinate: &dyn Fn(usize) -> f64| Vec::from_iter((1..=n).map(coordinate));
        let (instance, least) = match problem {
            1 => (minimise(f::cb3_and_bowls, [2.0, 2.0]), 2.0),
            2 => (minimise(f::rosenbrock, [-1.2, 1.0]), 0.0),
            3 => (minimise(f::wood, [1.0, 3.0, 3.0, 1.0]), 0.0),
            4 => (minimise(f::unevenness, signed_ramp(n)), 0.0),
            5 => (minimise(f::uneven_fit, along(&|i| f64::from(i == 1) / n as f64)), 0.0),
            6 => (minimise(f::dented_bowl, [10.0, 1.0]), -2.5),
            7 => (minimise(f::penalised_rosenbrock, [-2.0, 1.0]), 0.5),
            8 => (minimise(f::penalised_quadratic, [0.5; 3]), 3.5),
            9 => (minimise(f::two_clusters, [4.0, 2.0, 4.0, 2.0]), 11.0 / 6.0),
            _ => (minimise(f::zigzag, along(&|i| 0.1 * i as f64)), 1.5 - n as f64),
        };
        Ok(scattered(instance.with_optimal_value(least), spread, seed))
    }
}

export_family!(Joki);
