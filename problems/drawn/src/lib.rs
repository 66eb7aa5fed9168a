//! Drawn matrices and functions of them, which several families share.

pub mod jacobi;
mod plant;

use nalgebra::{DMatrix, DVector};
use proxhost_plugin_api::Instance;
use proxhost_scalable::{draws, minimise};

pub use crate::plant::Plant;

pub type Matrix = DMatrix<f64>;
pub type Vector = DVector<f64>;
/// A value and a subgradient.
pub type Answer = (f64, Vector);

/// Beyond this, a decomposition could overflow and never end.
const HUGE: f64 = 1e50;

/// Its entries are uniform between -1 and 1.
pub struct Dice(Box<dyn Iterator<Item = f64>>);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(Box::new(draws(seed)))
    }

    pub fn vector(&mut self, length: usize) -> Vector {
        Vector::from_iterator(length, self.0.by_ref().take(length))
    }

    pub fn matrix(&mut self, rows: usize, columns: usize) -> Matrix {
        Matrix::from_iterator(rows, columns, self.0.by_ref().take(rows * columns))
    }

    /// A matrix whose rows are of length about 1.
    pub fn map(&mut self, rows: usize, columns: usize) -> Matrix {
        self.matrix(rows, columns) * (3.0 / columns as f64).sqrt()
    }

    /// A number between 0.25 and 1.75.
    pub fn weight(&mut self) -> f64 {
        1.0 + 0.75 * self.vector(1)[0]
    }

    /// Positive numbers that sum to 1.
    pub fn shares(&mut self, count: usize) -> Vector {
        let weights = Vector::from_fn(count, |_, _| self.weight());
        &weights / weights.sum()
    }

    /// A vector that is zero but for every `stride`-th entry, and those are clear of zero.
    pub fn sparse(&mut self, length: usize, stride: usize) -> Vector {
        let entry = |i, _, it: f64| if i % stride == 0 { it + 0.25 * it.signum() } else { 0.0 };
        self.vector(length).map_with_location(entry)
    }

    /// A and b, where b is a little off the image of a vector with every fourth entry set.
    pub fn sparse_fit(&mut self, rows: usize, n: usize) -> (Matrix, Vector) {
        let a = self.matrix(rows, n);
        let truth =
            self.vector(n).map_with_location(|i, _, it| if i % 4 == 0 { 3.0 * it } else { 0.0 });
        let b = &a * truth + 0.1 * self.vector(rows);
        (a, b)
    }

    /// The problem of minimising `f` from a drawn start.
    pub fn start(&mut self, n: usize, f: impl Fn(&Vector) -> Answer + 'static) -> Instance {
        minimise(move |x, g| evaluate(&f, x, g), self.vector(n).as_slice())
    }
}

/// Returns `f(x)` and writes its subgradient. Far out, it returns infinity and writes nothing.
pub fn evaluate(f: impl Fn(&Vector) -> Answer, x: &[f64], g: &mut [f64]) -> f64 {
    if !x.iter().all(|x| x.abs() < HUGE) {
        return f64::INFINITY;
    }
    let (value, subgradient) = f(&Vector::from_column_slice(x));
    g.copy_from_slice(subgradient.as_slice());
    value
}

pub fn signs(x: &Vector) -> Vector {
    x.map(f64::signum)
}

/// The Euclidean norm.
pub fn length(x: &Vector) -> Answer {
    let length = x.norm();
    (length, x / length.max(f64::MIN_POSITIVE))
}

/// Column by column.
pub fn flat(matrix: &Matrix) -> Vector {
    Vector::from_column_slice(matrix.as_slice())
}

/// The places of the entries, from the least to the greatest.
pub fn rising(values: &Vector) -> Vec<usize> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    order
}
