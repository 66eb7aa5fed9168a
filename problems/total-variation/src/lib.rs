//! The total variation of a signal, `f(x) = sum |x_(i+1) - x_i|`, centered on noisy steps.
//!
//! Its proximal point is the denoised signal, which is known for every R. Between equal neighbours
//! the oracle takes the slope 0.
//!
//! L. Rudin, S. Osher and E. Fatemi, *Nonlinear total variation based noise removal algorithms*
//! (1992).
//!
//! # Details
//!
//! The signal's level is uniform in `[-3, 3]`, and is drawn again at each sample with probability
//! 1/8. The noise is uniform in `[-0.5, 0.5]`. The solution comes from dynamic programming.

mod denoise;
#[cfg(test)]
mod tests;

use proxhost_plugin_api::{Error, Family, Instance, export_family, settings};
use proxhost_separable::with_optimal_value_at;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const CHANCE_OF_A_STEP: f64 = 0.125;

settings! {
    struct Parameters {
        /// Length of the signal.
        n: usize = 30 => at_least(2).at_most(1_000_000).in_case_name(),
        /// The prox-parameter R. A smaller one smooths more.
        r: f64 = 1.0 => at_least(1e-6).at_most(1e6).in_case_name(),
    }
}

struct TotalVariation;

impl Family for TotalVariation {
    const NAME: &str = "total-variation";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "The total variation of a signal, centered on noisy steps";
    const STATELESS: bool = true;
    type Parameters = Parameters;

    fn build(&Parameters { n, r }: &Parameters, seed: u64) -> Result<Instance, Error> {
        let center = draw_signal(n, seed);
        let solution = denoise::denoise(&center, 1.0 / r);
        let instance = Instance::new(total_variation, center, r).with_convexity(true);
        Ok(with_optimal_value_at(instance, &solution)?.with_solution(solution))
    }
}

export_family!(TotalVariation);

fn total_variation(x: &[f64], subgradient: &mut [f64]) -> f64 {
    let mut sum = 0.0;
    for i in 1..x.len() {
        let step = x[i] - x[i - 1];
        if step != 0.0 {
            sum += step.abs();
            subgradient[i] += step.signum();
            subgradient[i - 1] -= step.signum();
        }
    }
    sum
}

fn draw_signal(n: usize, seed: u64) -> Vec<f64> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut level = 0.0;
    let sample = |i| {
        if i == 0 || rng.random_bool(CHANCE_OF_A_STEP) {
            level = rng.random_range(-3.0..3.0);
        }
        level + rng.random_range(-0.5..0.5)
    };
    (0..n).map(sample).collect()
}
