//! The spectral radius of `A + B X C` for drawn A, B and C, as in the design of a static output
//! feedback. x holds X column by column. At a minimum eigenvalues coalesce, and f is not Lipschitz.
//!
//! F. E. Curtis, T. Mitchell and M. L. Overton, *A BFGS-SQP method for nonsmooth, nonconvex, constrained
//! optimization and its evaluation using relative minimization profiles* (2017).

use nalgebra::{Complex, ComplexField, DMatrix, DVector};
use proxhost_plugin_api::{Error, Family, Instance, export_family, settings};
use proxhost_scalable::{draws, largest, minimise};

const SWEEPS: usize = 100;
/// Inverse iteration misses its eigenvalue by this share, so that the matrix can be factored.
const MISS: f64 = 1e-14;
/// Beyond this, squares of entries come close to overflow.
const HUGE: f64 = 1e100;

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
        let (&Parameters { order, inputs, outputs }, mut draws) = (parameters, draws(seed));
        let [a, b, c] =
            [(order, order), (order, inputs), (outputs, order)].map(|(rows, columns)| {
                DMatrix::from_iterator(rows, columns, draws.by_ref().take(rows * columns))
            });
        let start: Vec<f64> = draws.take(inputs * outputs).map(|draw| 0.1 * draw).collect();
        let plant = Plant { a, b, c };
        Ok(minimise(move |x, g| plant.radius(x, g).unwrap_or(f64::INFINITY), start))
    }
}

export_family!(SpectralRadius);

struct Plant {
    a: DMatrix<f64>,
    b: DMatrix<f64>,
    c: DMatrix<f64>,
}

impl Plant {
    /// With left and right eigenvectors u and v, the eigenvalue changes by `u'B dX C v / u'v`.
    fn radius(&self, x: &[f64], g: &mut [f64]) -> Option<f64> {
        let Self { a, b, c } = self;
        let closed_loop = a + b * DMatrix::from_column_slice(b.ncols(), c.nrows(), x) * c;
        let tame = closed_loop.iter().all(|it| it.abs() < HUGE).then(|| closed_loop.clone())?;
        let spectrum = tame.try_schur(f64::EPSILON, SWEEPS * a.nrows())?.complex_eigenvalues();
        let (radius, eigenvalue) = largest(spectrum.iter().map(|&it| (it.modulus(), it)));

        let left = eigenvector(&closed_loop.transpose(), eigenvalue)?;
        let right = eigenvector(&closed_loop, eigenvalue)?;
        let turn = eigenvalue.conj() / radius / left.dot(&right);
        let (into, out_of) = (complex(b).tr_mul(&left), complex(c) * right);
        let slopes = into * out_of.transpose() * turn;
        g.iter_mut().zip(&slopes).for_each(|(g, slope)| *g = slope.re);
        Some(radius)
    }
}

fn complex(matrix: &DMatrix<f64>) -> DMatrix<Complex<f64>> {
    matrix.map(Complex::from)
}

fn eigenvector(matrix: &DMatrix<f64>, eigenvalue: Complex<f64>) -> Option<DVector<Complex<f64>>> {
    let order = matrix.nrows();
    let shift = DMatrix::from_diagonal_element(order, order, eigenvalue * (1.0 + MISS));
    let factors = (complex(matrix) - shift).lu();
    let start = DVector::from_iterator(order, draws(0).take(order).map(Complex::from));
    (0..2).try_fold(start, |vector, _| Some(factors.solve(&vector)?.normalize()))
}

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

    /// The eigenvalues of `[0 1; -x 1]` are complex for x above 1/4, and their product is x.
    #[test]
    fn a_companion_matrix_has_its_closed_form() {
        let matrix = DMatrix::from_row_slice;
        let (a, b) = (matrix(2, 2, &[0.0, 1.0, 0.0, 1.0]), matrix(2, 1, &[0.0, -1.0]));
        let (plant, mut g) = (Plant { a, b, c: matrix(1, 2, &[1.0, 0.0]) }, [0.0]);
        assert_close(plant.radius(&[9.0], &mut g).unwrap(), 3.0, 1e-14);
        assert_close(g[0], 1.0 / 6.0, 1e-13);
    }
}
