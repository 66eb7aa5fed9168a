//! A dense change of coordinates `x = B z`, built up by dilations and shears of space.

use multiversion::multiversion;
use proxhost_vector::{axpy, dot, norm, scale};

/// B, and if asked its inverse's transpose, by rows. Each row keeps its own scale, so variables in
/// very different units lose nothing to rounding.
#[derive(Clone)]
pub struct Frame {
    matrix: Vec<f64>,
    inverse: Vec<f64>,
    dimension: usize,
}

impl Frame {
    pub fn identity(dimension: usize) -> Self {
        let mut matrix = vec![0.0; dimension * dimension];
        matrix.iter_mut().step_by(dimension + 1).for_each(|entry| *entry = 1.0);
        Self { matrix, inverse: Vec::new(), dimension }
    }

    /// The identity, for a user of [`step_in`](Self::step_in).
    pub fn invertible(dimension: usize) -> Self {
        let frame = Self::identity(dimension);
        Self { inverse: frame.matrix.clone(), ..frame }
    }

    /// `B' gradient`.
    pub fn gradient_in(&self, gradient: &[f64]) -> Vec<f64> {
        combine_rows(&self.matrix, gradient)
    }

    /// `B^-1 step`.
    pub fn step_in(&self, step: &[f64]) -> Vec<f64> {
        combine_rows(&self.inverse, step)
    }

    /// `B step`.
    pub fn step_out(&self, step: &[f64]) -> Vec<f64> {
        self.matrix.chunks_exact(self.dimension).map(|row| dot(row, step)).collect()
    }

    /// Divides gradients by `factor` along `direction`. B is also rescaled, so that its rows keep
    /// the mean square 1 and never underflow. Returns the factor on lengths that makes up for that.
    pub fn dilate(&mut self, mut direction: Vec<f64>, factor: f64) -> f64 {
        let length = norm(&direction);
        if !length.is_normal() {
            return 1.0;
        }
        scale(1.0 / length, &mut direction);
        stretch_rows(&mut self.inverse, &direction, factor);
        let squares = stretch_rows(&mut self.matrix, &direction, 1.0 / factor);
        let size = (squares / self.dimension as f64).sqrt();
        if size > 0.5 {
            return 1.0;
        }
        scale(1.0 / size, &mut self.matrix);
        scale(size, &mut self.inverse);
        size
    }

    /// Multiplies B by `I + a b'`.
    pub fn shear(&mut self, a: &[f64], b: &[f64]) {
        shear_rows(&mut self.matrix, a, 1.0, b);
        shear_rows(&mut self.inverse, b, -1.0 / (1.0 + dot(a, b)), a);
    }

    /// Turns the axis of one variable around.
    pub fn mirror(&mut self, coordinate: usize) {
        for matrix in [&mut self.matrix, &mut self.inverse] {
            matrix.chunks_exact_mut(self.dimension).nth(coordinate).into_iter().for_each(|row| {
                scale(-1.0, row);
            });
        }
    }
}

// Wider registers change the speed of these loops, but not the order of their operations.

#[multiversion(targets("x86_64+avx"))]
fn combine_rows(matrix: &[f64], weights: &[f64]) -> Vec<f64> {
    let mut sum = vec![0.0; weights.len()];
    for (row, &weight) in matrix.chunks_exact(weights.len()).zip(weights) {
        axpy(weight, row, &mut sum);
    }
    sum
}

/// Multiplies each row's part along the unit vector by `factor`, and returns the sum of squares.
#[multiversion(targets("x86_64+avx"))]
fn stretch_rows(matrix: &mut [f64], unit: &[f64], factor: f64) -> f64 {
    let mut squares = 0.0;
    for row in matrix.chunks_exact_mut(unit.len()) {
        axpy((factor - 1.0) * dot(row, unit), unit, row);
        squares += dot(row, row);
    }
    squares
}

/// Adds to each row `factor` times its product with `a`, times `b`.
#[multiversion(targets("x86_64+avx"))]
fn shear_rows(matrix: &mut [f64], a: &[f64], factor: f64, b: &[f64]) {
    for row in matrix.chunks_exact_mut(a.len()) {
        axpy(factor * dot(row, a), b, row);
    }
}
