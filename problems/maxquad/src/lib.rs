//! The maximum of `nf` random quadratics, `f(x) = max x'A_i x + b_i'x + c_i`, none of them convex.
//!
//! The first `nf_act` are active at the origin, and the center is placed so that the origin is
//! stationary. `R = r_scale * max |A_i| + 1`, in the spectral norm. Once R is above twice that
//! norm, F is strongly convex and the origin is its solution.
//!
//! W. Hare and C. Sagastizábal, *Benchmark of some nonsmooth optimization solvers for computing
//! nonconvex proximal points* (2006), section 4.
//!
//! # Details
//!
//! - The coefficients are uniform between `lower` and `upper`. Each `A_i` is symmetric, and is
//!   redrawn until it has a negative eigenvalue. The active pieces have `c_i = upper`.
//! - The center is a weighted mean of the active `b_i`, divided by R. The weights are uniform
//!   draws, scaled to sum to 1.
//! - With a smaller R than makes F convex, F may be unbounded, and the family claims no optimum.
//! - Where pieces tie, the oracle returns the gradient of the first. Where a piece could overflow,
//!   which with the default range is for `|x|` beyond about 1e150, it returns infinity and a zero
//!   subgradient.
//! - `nf * n * n` is at most 50 million. `upper - lower` is at least 1e-50, and at least a
//!   millionth of either bound's size. With `n` = 1, `lower` is at most -1e-50.

mod maximum;
#[cfg(test)]
mod tests;

use proxhost_plugin_api::{Error, Family, Instance, export_family, settings};
use proxhost_symmetric::{Spectrum, Symmetric, lanes};
use rand::distr::Open01;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use maximum::{Maximum, Piece};

/// The limit on `nf * n * n`: about 200 MB of matrices.
const MAX_ENTRIES: usize = 50_000_000;

/// The least `upper - lower`, so that squares of entries don't underflow.
const LEAST_WIDTH: f64 = 1e-50;

/// The same relative to the bounds, so that rounding doesn't hide a negative eigenvalue.
const LEAST_RELATIVE_WIDTH: f64 = 1e-6;

/// Exceeds the relative error of a computed spectral norm.
const NORM_ERROR: f64 = 1e-10;

settings! {
    struct Parameters {
        /// Dimension.
        n: usize = 10 => at_least(1).at_most(2000).in_case_name(),
        /// Number of quadratics.
        nf: usize = 5 => at_least(1).at_most(100_000).in_case_name(),
        /// How many of them are active at the origin.
        nf_act: usize = 1 => at_least(1).at_most(100_000).in_case_name(),
        /// Lower end of the range that coefficients are drawn from.
        lower: f64 = -10.0 => at_least(-1e50).at_most(1e50),
        /// Upper end of that range, and the value of f at the origin.
        upper: f64 = 10.0 => at_least(-1e50).at_most(1e50),
        /// R is this times the largest spectral norm, plus 1. From 2 up, F is convex.
        r_scale: f64 = 12.0 => at_least(0).at_most(1e50),
    }
}

struct Maxquad;

impl Family for Maxquad {
    const NAME: &str = "maxquad";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "The maximum of random nonconvex quadratics";
    const STATELESS: bool = true;
    type Parameters = Parameters;

    fn check(&Parameters { n, nf, nf_act, lower, upper, .. }: &Parameters) -> Result<(), Error> {
        let entries = nf.saturating_mul(n).saturating_mul(n);
        let least_width = LEAST_WIDTH.max(LEAST_RELATIVE_WIDTH * lower.abs().max(upper.abs()));
        let (setting, message) = if nf_act > nf {
            ("nf_act", format!("`nf_act` is {nf_act}, but can't exceed `nf`, which is {nf}"))
        } else if entries > MAX_ENTRIES {
            ("n", format!("`nf * n * n` is {entries}, above the limit of {MAX_ENTRIES}"))
        } else if lower >= upper {
            ("lower", format!("`lower` is {lower:?}, but must be below `upper`, {upper:?}"))
        } else if upper - lower < least_width {
            ("upper", format!("`upper` must exceed `lower` by at least {least_width:.1e}"))
        } else if n == 1 && lower > -LEAST_WIDTH {
            let reason = "each quadratic needs a negative eigenvalue";
            ("lower", format!("with `n` = 1, `lower` must be at most -{LEAST_WIDTH:e}: {reason}"))
        } else {
            return Ok(());
        };
        Err(Error::in_setting(setting, message))
    }

    fn build(parameters: &Parameters, seed: u64) -> Result<Instance, Error> {
        Self::check(parameters)?;
        let &Parameters { n, nf_act, upper, r_scale, .. } = parameters;
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let pieces = draw_pieces(parameters, &mut rng);
        let norm = pieces.iter().map(|piece| piece.spectrum.norm()).fold(0.0, f64::max);
        let r = r_scale * norm + 1.0;
        let subgradient = draw_subgradient_at_origin(&pieces[..nf_act], n, &mut rng);
        let center: Vec<f64> = subgradient.iter().map(|g| g / r).collect();
        let value_at_origin = upper + 0.5 * r * center.iter().map(|c| c * c).sum::<f64>();

        let instance = Instance::new(Maximum::new(pieces, upper), center, r);
        if r < 2.0 * norm * (1.0 + NORM_ERROR) {
            // The origin is stationary, but F may be lower elsewhere, or unbounded.
            return Ok(instance);
        }
        Ok(instance
            .with_convexity(true)
            .with_solution(vec![0.0; n])
            .with_optimal_value(value_at_origin))
    }
}

export_family!(Maxquad);

fn uniform(lower: f64, upper: f64, rng: &mut ChaCha8Rng) -> f64 {
    lower + (upper - lower) * rng.sample::<f64, _>(Open01)
}

/// The pieces of `f - upper`, the active ones first.
fn draw_pieces(parameters: &Parameters, rng: &mut ChaCha8Rng) -> Vec<Piece> {
    let &Parameters { n, nf, nf_act, lower, upper, .. } = parameters;
    let draw_piece = |index| {
        let (a, spectrum) = draw_nonconvex_matrix(parameters, rng);
        let b: Vec<f64> = (0..n).map(|_| uniform(lower, upper, rng)).collect();
        let c = if index < nf_act { 0.0 } else { uniform(lower - upper, 0.0, rng) };
        Piece { a, b: lanes::pack(&b), c, spectrum }
    };
    (0..nf).map(draw_piece).collect()
}

/// Draws until an eigenvalue is negative.
///
/// At least half of all draws succeed, since `a_11 + a_22 - 2 a_12` is as often negative as
/// positive. A lone entry has no such luck, so it comes from the negative part of the range.
fn draw_nonconvex_matrix(parameters: &Parameters, rng: &mut ChaCha8Rng) -> (Symmetric, Spectrum) {
    let &Parameters { n, lower, upper, .. } = parameters;
    let upper = if n == 1 { upper.min(0.0) } else { upper };
    loop {
        let matrix = Symmetric::from_entries(n, || uniform(lower, upper, rng));
        let spectrum = Spectrum::of(&matrix);
        if spectrum.least < 0.0 {
            return (matrix, spectrum);
        }
    }
}

/// Mixes the active gradients, with uniform weights normalised to sum 1.
fn draw_subgradient_at_origin(active: &[Piece], n: usize, rng: &mut ChaCha8Rng) -> Vec<f64> {
    let weights: Vec<f64> = active.iter().map(|_| uniform(0.0, 1.0, rng)).collect();
    let total: f64 = weights.iter().sum();
    let mut mix = vec![0.0; n];
    for (piece, weight) in active.iter().zip(weights) {
        for (mix, b) in mix.iter_mut().zip(piece.b.as_flattened()) {
            *mix += weight / total * b;
        }
    }
    mix
}
