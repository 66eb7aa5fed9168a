//! Piecewise polynomials, `f(x) = sum p_i(|x_i|)`, centered on all ones or all zeros.
//!
//! Each `p_i` is monic with no constant term, and its other coefficients are uniform in `[-1, 0]`.
//! At a zero coordinate the oracle returns the slope from the right. The optimum is known for
//! every R.
//!
//! W. Hare and C. Sagastizábal, *Benchmark of some nonsmooth optimization solvers for computing
//! nonconvex proximal points* (2006), section 5.
//!
//! # Details
//!
//! - A zero slope at a zero coordinate would make the center `zeros` look optimal to every solver.
//! - The paper leaves the optimum open. F is separable, so the family finds it by comparing the
//!   roots of the derivative in each coordinate.
//! - From `zeros`, or with R = 0, changing a sign in a minimiser gives another, so there is no
//!   solution to measure accuracy against. Degree 1 is the exception: it is the 1-norm, and the
//!   only convex case.
//! - From `zeros` the global minimum may be narrow, and many times further out than the nearest
//!   one.
//! - `n * degree` is at most 10 million.
//!
//! # The paper's figures for CPROX
//!
//! Its mean decreases exceed the optimal ones in every case but `polynomial-20-9-20-zeros`. They
//! are close to those of the exact minimisers, if these are scored with R/4 in the proximal term.
//! The last two columns are means over 200,000 / N instances.
//!
//! | case | printed for CPROX | optimal decrease | minimiser scored with R/4 |
//! | --- | --- | --- | --- |
//! | `polynomial-50-5-50-ones` | 1.491 | 1.047 | 1.489 |
//! | `polynomial-50-5-250-ones` | 0.357 | 0.240 | 0.355 |
//! | `polynomial-100-3-10-ones` | 11.810 | 8.826 | 11.801 |
//! | `polynomial-100-7-10-ones` | 66.890 | 57.166 | 66.402 |

mod roots;
#[cfg(test)]
mod tests;

use proxhost_plugin_api::{Error, Family, Instance, export_family, settings};
use proxhost_separable::{Minimiser, with_optimum};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The limit on `n * degree`.
const MAX_COEFFICIENTS: usize = 10_000_000;

/// From here on the leading term outgrows all the others, so the objective rises.
const LAST_MINIMISER: f64 = 2.0;

settings! {
    struct Parameters {
        /// Dimension.
        n: usize = 10 => at_least(1).at_most(1_000_000).in_case_name(),
        /// Degree of each coordinate's polynomial.
        degree: usize = 5 => at_least(1).at_most(100).in_case_name(),
        /// The prox-parameter R.
        r: f64 = 10.0 => at_least(0).at_most(1e100).in_case_name(),
        /// The center: all ones, where f is smooth, or all zeros, where it has a kink.
        center: String = "ones" => one_of(["ones", "zeros"]).in_case_name(),
    }
}

struct Polynomial;

impl Family for Polynomial {
    const NAME: &str = "polynomial";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "A sum of random polynomials in the coordinates' absolute values";
    const STATELESS: bool = true;
    type Parameters = Parameters;

    fn check(&Parameters { n, degree, .. }: &Parameters) -> Result<(), Error> {
        let size = n.saturating_mul(degree);
        if size > MAX_COEFFICIENTS {
            let message = format!("`n * degree` is {size}, above the limit of {MAX_COEFFICIENTS}");
            return Err(Error::in_setting("n", message));
        }
        Ok(())
    }

    fn build(parameters: &Parameters, seed: u64) -> Result<Instance, Error> {
        Self::check(parameters)?;
        let &Parameters { n, degree, r, .. } = parameters;
        let center = if parameters.center == "ones" { 1.0 } else { 0.0 };
        let coefficients = draw_coefficients(n, degree, seed);
        let minimisers: Vec<_> =
            coefficients.chunks(degree + 1).map(|p| minimiser(p, center, r)).collect();

        let function = move |x: &[f64], subgradient: &mut [f64]| {
            let mut sum = 0.0;
            for ((p, &t), g) in coefficients.chunks(degree + 1).zip(x).zip(subgradient) {
                let (value, slope) = roots::evaluate(p, t.abs());
                sum += value;
                *g = if t < 0.0 { -slope } else { slope };
            }
            sum
        };
        // Degree 1 is the 1-norm. Any other has a concave kink at zero, whatever R is.
        let instance = Instance::new(function, vec![center; n], r).with_convexity(degree == 1);
        with_optimum(instance, &minimisers)
    }
}

export_family!(Polynomial);

/// `n` polynomials, one after another, each from its constant term up.
fn draw_coefficients(n: usize, degree: usize, seed: u64) -> Vec<f64> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut coefficients = vec![0.0; n * (degree + 1)];
    for p in coefficients.chunks_mut(degree + 1) {
        p[1..degree].fill_with(|| rng.random::<f64>() - 1.0);
        p[degree] = 1.0;
    }
    coefficients
}

/// Minimises `p(|t|) + (r/2) (t - center)^2`, for a center of 0 or 1. No negative `t` beats `-t`.
fn minimiser(p: &[f64], center: f64, r: f64) -> Minimiser {
    let objective = |t: f64| roots::evaluate(p, t).0 + 0.5 * r * (t - center) * (t - center);
    let mut slope = roots::derivative(p);
    slope.resize(slope.len().max(2), 0.0);
    slope[0] -= r * center;
    slope[1] += r;

    let mut candidates = roots::crossings(&slope, LAST_MINIMISER);
    if slope[0] >= 0.0 {
        candidates.push(0.0);
    }
    // A huge r magnifies the last bit of a root that lies next to the center.
    for t in candidates.iter_mut().filter(|t| objective(center) < objective(**t)) {
        *t = center;
    }
    let best = Minimiser::among(&candidates, objective).expect("a negative slope turns positive");
    let mirror_ties = best.point != 0.0 && (center == 0.0 || r == 0.0);
    Minimiser { unique: best.unique && !mirror_ties, ..best }
}
