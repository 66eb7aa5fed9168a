//! Each function is the largest size of some residuals.

use libm::{atan, exp, hypot, sincos};
use proxhost_scalable::largest;
use proxhost_vector::axpy;

/// `residuals` come with their gradients.
fn worst<const N: usize>(
    residuals: impl IntoIterator<Item = (f64, [f64; N])>,
    g: &mut [f64],
) -> f64 {
    let (size, (residual, slopes)) = largest(residuals.into_iter().map(|it| (it.0.abs(), it)));
    axpy(residual.signum(), &slopes, g);
    size
}

/// So many evenly spaced points, with both ends.
fn grid(from: f64, to: f64, count: u32) -> impl Iterator<Item = f64> {
    (0..count).map(move |i| from + (to - from) * f64::from(i) / f64::from(count - 1))
}

pub fn spiral(x: &[f64], g: &mut [f64]) -> f64 {
    let radius = hypot(x[0], x[1]);
    let (sin, cos) = sincos(radius);
    let piece = |(i, wave, turn): (usize, f64, f64)| {
        let miss = x[i] - radius * wave;
        let outwards = -2.0 * miss * (wave + radius * turn) / radius.max(f64::MIN_POSITIVE) + 0.01;
        let mut slopes = [outwards * x[0], outwards * x[1]];
        slopes[i] += 2.0 * miss;
        (miss * miss + 0.005 * radius * radius, slopes)
    };
    worst([(0, cos, -sin), (1, sin, cos)].map(piece), g)
}

pub fn pbc3(x: &[f64], g: &mut [f64]) -> f64 {
    let residual = |t: f64| {
        let (sin, cos) = sincos(2.0 * t);
        let signal =
            0.15 * exp(-t) + exp(-5.0 * t) / 52.0 - exp(-2.0 * t) * (3.0 * sin + 11.0 * cos) / 65.0;
        let ((sin, cos), decay) = (sincos(x[1] * t), exp(-x[0] * t) / x[1]);
        let fit = x[2] * decay * sin;
        (fit - signal, [-t * fit, x[2] * decay * t * cos - fit / x[1], decay * sin])
    };
    worst(grid(0.0, 10.0, 21).map(residual), g)
}

pub fn bard(x: &[f64], g: &mut [f64]) -> f64 {
    const DATA: [f64; 15] =
        [0.14, 0.18, 0.22, 0.25, 0.29, 0.32, 0.35, 0.39, 0.37, 0.58, 0.73, 0.96, 1.34, 2.1, 4.39];
    let residual = |(u, y): (f64, f64)| {
        let (v, w) = (16.0 - u, u.min(16.0 - u));
        let divisor = v * x[1] + w * x[2];
        let slope = -u / divisor / divisor;
        (x[0] + u / divisor - y, [1.0, slope * v, slope * w])
    };
    worst(grid(1.0, 15.0, 15).zip(DATA).map(residual), g)
}

pub fn kowalik_osborne(x: &[f64], g: &mut [f64]) -> f64 {
    const POINTS: [f64; 11] = [4.0, 2.0, 1.0, 0.5, 0.25, 0.167, 0.125, 0.1, 0.0833, 0.0714, 0.0625];
    const DATA: [f64; 11] =
        [0.1957, 0.1947, 0.1735, 0.16, 0.0844, 0.0627, 0.0456, 0.0342, 0.0323, 0.0235, 0.0246];
    let residual = |(t, y): (f64, f64)| {
        let divisor = t * (t + x[2]) + x[3];
        let shape = t * (t + x[1]) / divisor;
        let fit = x[0] * shape;
        (fit - y, [shape, x[0] * t / divisor, -fit * t / divisor, -fit / divisor])
    };
    worst(POINTS.into_iter().zip(DATA).map(residual), g)
}

pub fn davidon2(x: &[f64], g: &mut [f64]) -> f64 {
    let residual = |t: f64| {
        let (sin, cos) = sincos(t);
        let (a, b) = (x[0] + x[1] * t - exp(t), x[2] + x[3] * sin - cos);
        (a * a + b * b, [2.0 * a, 2.0 * a * t, 2.0 * b, 2.0 * b * sin])
    };
    worst(grid(0.2, 4.0, 20).map(residual), g)
}

pub fn oet5(x: &[f64], g: &mut [f64]) -> f64 {
    let residual = |t: f64| {
        let root = (x[0] * t + x[1]) * t + x[2];
        (x[3] - root * root - t.sqrt(), [-2.0 * root * t * t, -2.0 * root * t, -2.0 * root, 1.0])
    };
    worst(grid(0.25, 1.0, 21).map(residual), g)
}

pub fn oet6(x: &[f64], g: &mut [f64]) -> f64 {
    let residual = |t: f64| {
        let (a, b) = (exp(x[2] * t), exp(x[3] * t));
        (x[0] * a + x[1] * b - 1.0 / (1.0 + t), [a, b, x[0] * t * a, x[1] * t * b])
    };
    worst(grid(-0.5, 0.5, 21).map(residual), g)
}

pub fn exponential(x: &[f64], g: &mut [f64]) -> f64 {
    worst(grid(-1.0, 1.0, 21).map(|t| rational(x, 2, t, exp(t))), g)
}

pub fn pbc1(x: &[f64], g: &mut [f64]) -> f64 {
    let signal = |u: f64| hypot(u - 1.0, 1.0) * atan(u) / u;
    worst(grid(-1.0, 1.0, 30).map(|t| rational(x, 3, t, signal(8.0 * t))), g)
}

/// The first `upper` coordinates are a numerator's coefficients. The others follow the
/// denominator's 1.
fn rational(x: &[f64], upper: usize, t: f64, y: f64) -> (f64, [f64; 5]) {
    let polynomial = |coefficients: &[f64]| coefficients.iter().rfold(0.0, |sum, c| sum * t + c);
    let divisor = 1.0 + t * polynomial(&x[upper..]);
    let fit = polynomial(&x[..upper]) / divisor;
    let slope = |i: usize| match i.checked_sub(upper) {
        None => t.powi(i as i32) / divisor,
        Some(power) => -fit * t.powi(power as i32 + 1) / divisor,
    };
    (fit - y, std::array::from_fn(slope))
}

pub fn evd61(x: &[f64], g: &mut [f64]) -> f64 {
    worst(proxhost_scalable::el_attar::residuals(x), g)
}
