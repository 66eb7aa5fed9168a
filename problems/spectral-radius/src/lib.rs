//! The spectral radius of `A + B X C` for drawn A, B and C, as in the design of a static output
//! feedback. x holds X column by column. At a minimum eigenvalues coalesce, and f is not Lipschitz.
//!
//! F. E. Curtis, T. Mitchell and M. L. Overton, *A BFGS-SQP method for nonsmooth, nonconvex, constrained
//! optimization and its evaluation using relative minimization profiles* (2017).

use proxhost_drawn::{Dice, Plant};
use proxhost_plugin_api::{Error, Family, Instance, export_family, settings};
use proxhost_scalable::minimise;

settings! {
    struct Parameters {
        /// The order of A.
        order: usize = 8 => at_least(2).at_most(200).in_case_name(),
        /// Rows of X.
        inputs: usize = 2 => at_least(1).at_most(200).in_case_name(),
        /// Columns of X.
        outputs: usize = 3 => at_least(1).at_most(200).in_case_name(),
    }
}

struct SpectralRadius;

impl Family for SpectralRadius {
    const NAME: &str = "spectral-radius";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "The spectral radius of A + B X C, over X";
    const STATELESS: bool = true;
    type Parameters = Parameters;

    fn build(parameters: &Parameters, seed: u64) -> Result<Instance, Error> {
        let (&Parameters { order, inputs, outputs }, mut dice) = (parameters, Dice::new(seed));
        let shapes = [(order, order), (order, inputs), (outputs, order)];
        let [a, b, c] = shapes.map(|(rows, columns)| dice.matrix(rows, columns));
        let (plant, start) = (Plant { a, b, c }, 0.1 * dice.vector(inputs * outputs));
        Ok(minimise(move |x, g| plant.radius(x, g).unwrap_or(f64::INFINITY), start.as_slice()))
    }
}

export_family!(SpectralRadius);

#[cfg(test)]
mod tests {
    use proxhost_checks::*;

    use super::*;

    #[test]
    fn every_instance_is_drawn_and_has_true_gradients() {
        for parameters in [2, 8].map(|order| Parameters { order, inputs: 2, outputs: 3 }) {
            assert_sound_from_random_starts::<SpectralRadius>(&parameters);
        }
    }
}
