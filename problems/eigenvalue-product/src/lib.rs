//! The logarithm of the product of the K largest eigenvalues of `A o VV'`, where `o` multiplies entry by
//! entry, A is a drawn covariance matrix, and K is half its order. x holds the square matrix V row by
//! row, and each row is normalised. At a minimum the K-th eigenvalue is usually multiple.
//!
//! A. S. Lewis and M. L. Overton, *Nonsmooth optimization via quasi-Newton methods* (2013).

use nalgebra::DMatrix;
use proxhost_plugin_api::{Error, Family, Instance, export_family, settings};
use proxhost_scalable::{draws, minimise};
use proxhost_vector::{axpy, dot, is_finite, norm, scale};

const SWEEPS: usize = 100;

settings! {
    struct Parameters {
        /// The order of the matrix, whose square is the dimension.
        order: usize = 6 => at_least(2).at_most(200).in_case_name(),
    }
}

struct EigenvalueProduct;

impl Family for EigenvalueProduct {
    const NAME: &str = "eigenvalue-product";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const DESCRIPTION: &str = "The log of the product of a scaled covariance's largest eigenvalues";
    const STATELESS: bool = true;
    type Parameters = Parameters;

    fn build(&Parameters { order }: &Parameters, seed: u64) -> Result<Instance, Error> {
        let mut draws = draws(seed);
        let samples: Vec<f64> = draws.by_ref().take(2 * order * order).collect();
        let covariance = gram(&samples, order) / order as f64;
        let start: Vec<f64> = draws.take(order * order).collect();
        Ok(minimise(move |x, g| log_product(&covariance, x, g).unwrap_or(f64::INFINITY), start))
    }
}

export_family!(EigenvalueProduct);

/// The products of so many rows with each other.
fn gram(rows: &[f64], count: usize) -> DMatrix<f64> {
    let rows: Vec<&[f64]> = rows.chunks(rows.len() / count).collect();
    DMatrix::from_fn(count, count, |i, j| dot(rows[i], rows[j]))
}

fn log_product(covariance: &DMatrix<f64>, x: &[f64], g: &mut [f64]) -> Option<f64> {
    let order = covariance.nrows();
    let mut units = x.to_vec();
    units.chunks_mut(order).for_each(|row| scale(1.0 / norm(row), row));
    let matrix = is_finite(&units).then(|| covariance.component_mul(&gram(&units, order)))?;
    let eigen = matrix.try_symmetric_eigen(f64::EPSILON, SWEEPS * order)?;
    let (values, vectors) = (eigen.eigenvalues, eigen.eigenvectors);
    let mut largest: Vec<usize> = (0..order).collect();
    largest.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
    largest.truncate(order / 2);

    for (i, (slopes, unit)) in g.chunks_mut(order).zip(units.chunks(order)).enumerate() {
        for (j, other) in units.chunks(order).enumerate() {
            let along = largest.iter().map(|&k| vectors[(i, k)] * vectors[(j, k)] / values[k]);
            axpy(2.0 * covariance[(i, j)] * along.sum::<f64>(), other, slopes);
        }
        // A row's length makes no difference.
        axpy(-dot(slopes, unit), unit, slopes);
        scale(1.0 / norm(&x[i * order..][..order]), slopes);
    }
    Some(largest.iter().map(|&k| libm::log(values[k])).sum())
}

#[cfg(test)]
mod tests {
    use proxhost_checks::*;

    use super::*;

    #[test]
    fn every_instance_is_drawn_and_has_true_gradients() {
        for parameters in [2, 5].map(|order| Parameters { order }) {
            assert_sound_from_random_starts::<EigenvalueProduct>(&parameters);
        }
    }

    /// Rows at 60 degrees halve the entry off the diagonal, which leaves the eigenvalues 3.5 and 2.5.
    #[test]
    fn a_matrix_of_order_two_has_its_closed_form() {
        let covariance = DMatrix::from_row_slice(2, 2, &[3.0, 1.0, 1.0, 3.0]);
        let value = log_product(&covariance, &[5.0, 0.0, 1.0, 3_f64.sqrt()], &mut [0.0; 4]);
        assert_close(value.unwrap(), libm::log(3.5), 1e-14);
    }
}
