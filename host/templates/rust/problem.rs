//! A problem family for proxhost: `f(x) = sum of |x_i - target_i|`, with a random target.
//!
//! Solvers minimise `F(x) = f(x) + (R/2) |x - center|^2`. The host adds the second term.

use proxhost_plugin_api::{Error, Family, Instance, export_family, settings};

settings! {
    struct Parameters {
        /// Dimension.
        n: usize = 10 => at_least(1).at_most(1_000_000).in_case_name(),
        /// The prox parameter R; 0 is plain minimisation.
        r: f64 = 1.0 => at_least(0),
    }
}

struct Distance;

impl Family for Distance {
    const NAME: &str = "@NAME@";
    const VERSION: &str = "0.1.0";
    const DESCRIPTION: &str = "The 1-norm distance to a random target";
    type Parameters = Parameters;

    fn build(&Parameters { n, r }: &Parameters, mut seed: u64) -> Result<Instance, Error> {
        let target: Vec<f64> = (0..n).map(|_| 4.0 * uniform(&mut seed) - 2.0).collect();

        // From a center at 0, each coordinate moves towards its target, but no further than 1/R.
        let reach = if r > 0.0 { 1.0 / r } else { f64::INFINITY };
        let solution: Vec<f64> = target.iter().map(|t| t.clamp(-reach, reach)).collect();
        let cost = |(x, t): (&f64, &f64)| (x - t).abs() + 0.5 * r * x * x;
        let optimal_value = solution.iter().zip(&target).map(cost).sum();

        let f = move |x: &[f64], subgradient: &mut [f64]| {
            let mut value = 0.0;
            for ((x, t), slope) in x.iter().zip(&target).zip(subgradient) {
                value += (x - t).abs();
                *slope = (x - t).signum();
            }
            value
        };
        // Leave out whichever of these three you don't know.
        Ok(Instance::new(f, vec![0.0; n], r)
            .with_convexity(true)
            .with_solution(solution)
            .with_optimal_value(optimal_value))
    }
}

/// A number in [0, 1) from a linear congruential generator.
fn uniform(state: &mut u64) -> f64 {
    *state = state.wrapping_mul(6364136223846793005).wrapping_add(1);
    (*state >> 11) as f64 / (1_u64 << 53) as f64
}

export_family!(Distance);
