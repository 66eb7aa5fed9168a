//! The spectral radius of a linear system under static output feedback.

use nalgebra::{Complex, ComplexField, DMatrix, DVector};
use proxhost_scalable::{draws, largest};

const SWEEPS: usize = 100;
/// Inverse iteration misses its eigenvalue by this share, so that the matrix can be factored.
const MISS: f64 = 1e-14;
/// Beyond this, squares of entries come close to overflow.
const HUGE: f64 = 1e100;

/// Under the feedback X, its matrix is `A + B X C`.
pub struct Plant {
    pub a: DMatrix<f64>,
    pub b: DMatrix<f64>,
    pub c: DMatrix<f64>,
}

impl Plant {
    /// The spectral radius, where x holds X column by column. Its gradient goes in `g`.
    ///
    /// With left and right eigenvectors u and v, the eigenvalue changes by `u'B dX C v / u'v`.
    pub fn radius(&self, x: &[f64], g: &mut [f64]) -> Option<f64> {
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
    use proxhost_checks::assert_close;

    use super::*;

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
