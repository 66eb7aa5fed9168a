//! The matrix H, which stands for the inverse of F's curvature.

use multiversion::multiversion;
use proxhost_vector::{axpy, dot, scale};

use crate::shared::variable_metric::{Metric, Secant};

/// A symmetric matrix, by rows. Every update keeps it symmetric to the last bit.
pub struct Matrix {
    entries: Vec<f64>,
    dimension: usize,
    /// Whether no step has been taken in yet.
    is_fresh: bool,
}

impl Matrix {
    pub fn new(dimension: usize, diagonal: f64) -> Self {
        let mut matrix =
            Self { entries: vec![0.0; dimension * dimension], dimension, is_fresh: true };
        matrix.shift(diagonal);
        matrix
    }

    /// The BFGS update after which `H u = t d`, given `image = H u`. It needs `u'd > 0`.
    fn bfgs(&mut self, Secant { t, d, u, .. }: &Secant, image: &[f64]) {
        let rise = dot(u, d);
        let along = 0.5 * (t + dot(u, image) / rise);
        let v: Vec<f64> = d.iter().zip(image).map(|(d, hu)| (along * d - hu) / rise).collect();
        add_symmetric(&mut self.entries, &v, d);
    }
}

impl Metric for Matrix {
    fn times(&self, v: &[f64]) -> Vec<f64> {
        product(&self.entries, v)
    }

    fn reset(&mut self, diagonal: f64) {
        self.entries.fill(0.0);
        self.shift(diagonal);
    }

    fn shift(&mut self, amount: f64) {
        self.entries.iter_mut().step_by(self.dimension + 1).for_each(|entry| *entry += amount);
    }

    /// Either scales H by `growth`, or tries BFGS.
    fn after_serious(&mut self, secant: Secant, growth: Option<f64>) -> bool {
        let is_first = std::mem::take(&mut self.is_fresh);
        if let Some(growth) = growth {
            scale(growth, &mut self.entries);
            return true;
        }
        if !secant.curves_upward() {
            return false;
        }
        let mut image = self.times(&secant.u);
        let fit = secant.t * dot(&secant.u, secant.d) / dot(&secant.u, &image);
        if is_first && !(0.25..=3.0).contains(&fit) {
            scale(fit.clamp(0.02, 3.0), &mut self.entries);
            scale(fit.clamp(0.02, 3.0), &mut image);
        }
        self.bfgs(&secant, &image);
        true
    }

    fn after_null(&mut self, _: Secant, r: Option<&[f64]>, _: &[f64]) -> bool {
        self.is_fresh = false;
        r.inspect(|r| subtract_square(&mut self.entries, r)).is_some()
    }
}

// Wider registers change the speed of these loops, but not the order of their operations.

#[multiversion(targets("x86_64+avx"))]
fn product(entries: &[f64], v: &[f64]) -> Vec<f64> {
    let mut image = vec![0.0; v.len()];
    for (entry, row) in image.iter_mut().zip(entries.chunks_exact(v.len())) {
        *entry = dot(row, v);
    }
    image
}

#[multiversion(targets("x86_64+avx"))]
fn subtract_square(entries: &mut [f64], r: &[f64]) {
    for (row, &r_i) in entries.chunks_exact_mut(r.len()).zip(r) {
        axpy(-r_i, r, row);
    }
}

/// Adds `v d' + d v'`.
#[multiversion(targets("x86_64+avx"))]
fn add_symmetric(entries: &mut [f64], v: &[f64], d: &[f64]) {
    for ((row, v_i), d_i) in entries.chunks_exact_mut(v.len()).zip(v).zip(d) {
        for ((entry, v_j), d_j) in row.iter_mut().zip(v).zip(d) {
            *entry += v_i * d_j + d_i * v_j;
        }
    }
}
