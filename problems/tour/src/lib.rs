//! Minus the Held-Karp bound on the shortest tour of `n` cities, as a function of their prices.
//!
//! With weights `d_ij + p_i + p_j`, a least 1-tree is a least spanning tree of cities 2 to n with
//! the two cheapest edges at city 1. `f(p) = 2 sum(p) - weight`, and `2 - degree` is a subgradient.
//!
//! M. Held and R. M. Karp, *The traveling-salesman problem and minimum spanning trees* (1970).
//!
//! # Details
//!
//! - Distances are rounded as TSPLIB defines. Coordinates take O(n) memory, and an `EXPLICIT`
//!   matrix, in any of the nine formats, takes O(n^2).
//! - Display data is skipped, and `EOF` is optional.
//! - A drawn instance has cities uniform in a square of side 1,000, with `EUC_2D` distances.

mod cities;
mod globe;
mod one_tree;
#[cfg(test)]
mod tests;
mod tsplib;

use std::path::PathBuf;

use proxhost_plugin_api::{Error, Family, Instance, export_family};
use proxhost_sourced::{Source, read, sourced_settings};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use cities::{Cities, Rounding};

const DEFAULT_CITIES: usize = 50;

/// The side of the square that cities are drawn from.
const SIDE: f64 = 1000.0;

sourced_settings! {
    struct Parameters {
        /// A symmetric problem in TSPLIB's format.
        file: Option<PathBuf> = None,
        /// Without a file, how many cities to draw; auto is 50.
        n: Option<usize> = None => at_least(3).at_most(tsplib::MAX_CITIES as f64).in_case_name(),
    }
}

impl Parameters {
    fn source(&self) -> Result<Source<'_>, Error> {
        Source::of(self.file.as_deref(), self.n, DEFAULT_CITIES)
    }
}

struct Tour;

impl Family for Tour {
    const NAME: &str = "tour";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "The Held-Karp bound of a travelling salesman problem, from TSPLIB";
    const STATELESS: bool = true;
    type Parameters = Parameters;

    fn check(parameters: &Parameters) -> Result<(), Error> {
        parameters.source()?.check(tsplib::parse)
    }

    fn build(parameters: &Parameters, seed: u64) -> Result<Instance, Error> {
        let cities = match parameters.source()? {
            Source::File(file) => read(file, tsplib::parse)?,
            Source::Drawn { n } => draw(n, seed),
        };
        let n = cities.count();
        Ok(parameters.instance(move |p, g| negated_bound(&cities, p, g), n))
    }
}

export_family!(Tour);

fn draw(n: usize, seed: u64) -> Cities {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let points = (0..n).map(|_| [(); 2].map(|()| SIDE * rng.random::<f64>())).collect();
    Cities::Plane(Rounding::Nearest, points)
}

/// Lengths and prices are summed apart, so the prices of cities of degree 2 cancel exactly.
fn negated_bound(cities: &Cities, prices: &[f64], subgradient: &mut [f64]) -> f64 {
    // f is blind to a common price, which could only drown the distances in rounding.
    let prices: Vec<f64> = prices.iter().map(|price| price - prices[1]).collect();
    subgradient.fill(2.0);
    let mut length = 0.0;
    for [i, j] in one_tree::least(cities, &prices) {
        length += cities.distance(i, j);
        subgradient[i] -= 1.0;
        subgradient[j] -= 1.0;
    }
    prices.iter().zip(subgradient).map(|(price, slope)| price * *slope).sum::<f64>() - length
}
