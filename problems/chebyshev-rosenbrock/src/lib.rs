//! Nesterov's two nonsmooth Chebyshev-Rosenbrock functions, which are 0 at all ones. The floor of each
//! valley swings between -1 and 1 about `2^(N-1)` times on the way there.
//!
//! M. Gürbüzbalaban and M. L. Overton, *On Nesterov's nonsmooth Chebyshev-Rosenbrock functions* (2012).
//!
//! # Details
//!
//! With the `curved` valley, f is `(x_1 - 1)^2 / 4 + sum |x_(i+1) - 2 x_i^2 + 1|`. The `linear` one
//! has absolute values in place of the squares.

use proxhost_plugin_api::{Error, Family, Instance, export_family, settings};
use proxhost_scalable::chain::sum_links;
use proxhost_scalable::{draws, minimise, solved_at};

settings! {
    struct Parameters {
        /// Whether each link is |b - 2a^2 + 1| or the piecewise linear |b - 2|a| + 1|.
        valley: String = "curved" => one_of(["curved", "linear"]).in_case_name(),
        /// Dimension.
        n: usize = 4 => at_least(2).at_most(1_000_000).in_case_name(),
    }
}

struct ChebyshevRosenbrock;

impl Family for ChebyshevRosenbrock {
    const NAME: &str = "chebyshev-rosenbrock";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "Nesterov's two nonsmooth Chebyshev-Rosenbrock functions";
    const STATELESS: bool = true;
    type Parameters = Parameters;

    fn build(Parameters { valley, n }: &Parameters, seed: u64) -> Result<Instance, Error> {
        let size = if valley == "curved" { |t| (t * t, 2.0 * t) } else { absolute };
        let start: Vec<f64> = draws(seed).take(*n).collect();
        Ok(solved_at(minimise(move |x, g| chain(size, x, g), start), vec![1.0; *n], 0.0))
    }
}

export_family!(ChebyshevRosenbrock);

fn absolute(t: f64) -> (f64, f64) {
    (t.abs(), t.signum())
}

/// `size` gives `t^2` or `|t|`, with its slope.
fn chain(size: fn(f64) -> (f64, f64), x: &[f64], g: &mut [f64]) -> f64 {
    let links = sum_links(x, g, |a, b| {
        let (height, slope) = size(a);
        let (value, sign) = absolute(b - 2.0 * height + 1.0);
        (value, [-2.0 * sign * slope, sign])
    });
    let (pull, slope) = size(x[0] - 1.0);
    g[0] += 0.25 * slope;
    0.25 * pull + links
}

#[cfg(test)]
mod tests {
    use proxhost_checks::*;

    use super::*;

    #[test]
    fn every_instance_is_drawn_and_has_true_gradients() {
        for parameters in ["curved", "linear"].map(|it| Parameters { valley: it.into(), n: 5 }) {
            assert_sound_from_random_starts::<ChebyshevRosenbrock>(&parameters);
        }
    }

    #[test]
    fn the_published_start_lies_in_the_valley_and_all_ones_is_the_minimum() {
        for (valley, value) in [("curved", 1.0), ("linear", 0.5)] {
            let parameters = Parameters { valley: valley.into(), n: 3 };
            let mut instance = ChebyshevRosenbrock::build(&parameters, 0).unwrap();
            assert_eq!(objective(&mut instance, &[-1.0, 1.0, 1.0]), value);
            assert_solution_is_locally_best(&mut instance);
        }
    }
}
