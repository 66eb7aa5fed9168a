//! The two problems that are built from residuals.

use std::array::from_fn;

use proxhost_scalable::chain::sum_links;
use proxhost_scalable::{el_attar, largest};
use proxhost_vector::{axpy, dot, squared_distance, squared_norm};

pub fn el_attar(x: &[f64], g: &mut [f64]) -> f64 {
    let size = |(residual, gradient): (f64, [f64; 6])| {
        axpy(residual.signum(), &gradient, g);
        residual.abs()
    };
    el_attar::residuals(x).map(size).sum()
}

/// The maximum of three sums of squares in ten variables.
pub fn gill(x: &[f64], g: &mut [f64]) -> f64 {
    let (value, gradient) = largest([penalty(x), watson(x), chained_rosenbrock(x)]);
    g.copy_from_slice(&gradient);
    value
}

fn penalty(x: &[f64]) -> (f64, [f64; 10]) {
    let excess = squared_norm(x) - 0.25;
    let value = squared_distance(x, &[1.0; 10]) + 1e-3 * excess * excess;
    (value, from_fn(|i| 2.0 * (x[i] - 1.0) + 4e-3 * excess * x[i]))
}

/// How badly the polynomial with coefficients `x` solves `p' = p^2 + 1`, `p(0) = 0`.
fn watson(x: &[f64]) -> (f64, [f64; 10]) {
    let mut value = x[0] * x[0];
    let mut gradient = [0.0; 10];
    gradient[0] = 2.0 * x[0];
    for t in (0..30).map(|i| f64::from(i) / 29.0) {
        let powers: [f64; 10] = from_fn(|j| t.powi(j as i32));
        let slopes: [f64; 10] = from_fn(|j| j as f64 * powers[j.saturating_sub(1)]);
        let p = dot(&powers, x);
        let residual = dot(&slopes, x) - p * p - 1.0;
        value += residual * residual;
        axpy(2.0 * residual, &slopes, &mut gradient);
        axpy(-4.0 * residual * p, &powers, &mut gradient);
    }
    (value, gradient)
}

/// Unlike Rosenbrock's own function, each link pulls its second variable toward 1.
fn chained_rosenbrock(x: &[f64]) -> (f64, [f64; 10]) {
    let mut gradient = [0.0; 10];
    let value = sum_links(x, &mut gradient, |a, b| {
        let (valley, pull) = (b - a * a, b - 1.0);
        (100.0 * valley * valley + pull * pull, [-400.0 * a * valley, 200.0 * valley + 2.0 * pull])
    });
    (value, gradient)
}
