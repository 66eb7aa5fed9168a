//! The ten functions in order, each with its two convex parts combined.

use proxhost_scalable::chain::sum_links;
use proxhost_scalable::largest;
use proxhost_scalable::pairs::{Piece, cb3};
use proxhost_vector::{axpy, dot, squared_distance, squared_norm};

/// `weight |row'x - offset|`, whose subgradient is added to `g`.
fn kink(weight: f64, row: &[f64], offset: f64, x: &[f64], g: &mut [f64]) -> f64 {
    let residual = dot(row, x) - offset;
    axpy(weight * residual.signum(), row, g);
    weight * residual.abs()
}

/// `weight` times the largest piece, likewise.
fn maximum<const N: usize>(weight: f64, pieces: &[(f64, [f64; N])], g: &mut [f64]) -> f64 {
    let (value, slopes) = largest(pieces.iter().copied());
    axpy(weight, &slopes, g);
    weight * value
}

/// `|a - 1| + weight ||a| - b|`.
fn valley(weight: f64, x: &[f64], g: &mut [f64]) -> f64 {
    kink(1.0, &[1.0, 0.0], 1.0, x, g) + kink(weight, &[x[0].signum(), -1.0], 0.0, x, g)
}

pub fn cb3_and_bowls(x: &[f64], g: &mut [f64]) -> f64 {
    let (a, b) = (x[0], x[1]);
    let upside_down = |[p, q, r, s, constant]: [f64; 5]| -> Piece {
        (-(a * (p * a + q) + b * (r * b + s) + constant), [-2.0 * p * a - q, -2.0 * r * b - s])
    };
    let bowls =
        [[1.0, -2.0, 1.0, -4.0, 4.0], [2.0, -5.0, 1.0, -2.0, 4.0], [1.0, 0.0, 2.0, -4.0, 1.0]];
    maximum(1.0, &cb3(a, b), g) + maximum(-1.0, &bowls.map(upside_down), g)
}

pub fn rosenbrock(x: &[f64], g: &mut [f64]) -> f64 {
    valley(100.0, x, g)
}

pub fn wood(x: &[f64], g: &mut [f64]) -> f64 {
    valley(100.0, &x[..2], &mut g[..2])
        + valley(90.0, &x[2..], &mut g[2..])
        + kink(10.1, &[0.0, 1.0, 0.0, 0.0], 1.0, x, g)
        + kink(10.1, &[0.0, 0.0, 0.0, 1.0], 1.0, x, g)
        + kink(4.95, &[0.0, 1.0, 0.0, 1.0], 2.0, x, g)
        + kink(-4.95, &[0.0, 1.0, 0.0, -1.0], 0.0, x, g)
}

/// `n max |x_i| - sum |x_i|`, summed as gaps so that rounding can't make it negative.
pub fn unevenness(x: &[f64], g: &mut [f64]) -> f64 {
    let (top, i) = largest(x.iter().map(|x| x.abs()).zip(0..x.len()));
    g.iter_mut().zip(x).for_each(|(g, x)| *g = -x.signum());
    g[i] += x.len() as f64 * x[i].signum();
    x.iter().map(|x| top - x.abs()).sum()
}

/// The unevenness of a polynomial at 20 points. Its coefficients are `x_i - 1/n`.
pub fn uneven_fit(x: &[f64], g: &mut [f64]) -> f64 {
    let points: [f64; 20] = std::array::from_fn(|j| 0.05 * (j + 1) as f64);
    let mean = 1.0 / x.len() as f64;
    let values = points.map(|t| x.iter().rfold(0.0, |sum, x| sum * t + (x - mean)));
    let mut slopes = [0.0; 20];
    let value = unevenness(&values, &mut slopes);
    for (t, mut term) in points.into_iter().zip(slopes) {
        for g in g.iter_mut() {
            *g += term;
            term *= t;
        }
    }
    value
}

pub fn dented_bowl(x: &[f64], g: &mut [f64]) -> f64 {
    axpy(0.2, x, g);
    0.1 * squared_norm(x)
        + kink(-1.0, &[1.0, 0.0], 0.0, x, g)
        + maximum(8.0, &[(0.0, [0.0; 2]), (-x[1], [0.0, -1.0])], g)
}

pub fn penalised_rosenbrock(x: &[f64], g: &mut [f64]) -> f64 {
    let (a, b, side) = (x[0], x[1], (x[0] - x[1]).signum());
    let excesses = [
        (0.0, [0.0; 2]),
        (a - 0.5, [1.0, 0.0]),
        ((a - b).abs() - 1.0 - a * a - b * b, [side - 2.0 * a, -side - 2.0 * b]),
        (a - b.abs(), [1.0, -b.signum()]),
    ];
    valley(100.0, x, g) + maximum(10.0, &excesses, g)
}

pub fn penalised_quadratic(x: &[f64], g: &mut [f64]) -> f64 {
    let mut value = 9.0;
    for (i, (square, slope)) in [(4.0, -8.0), (2.0, -6.0), (2.0, -4.0)].into_iter().enumerate() {
        let slope = slope + 2.0 * x[i].signum();
        value += x[i] * (square * x[i] + slope);
        g[i] = 2.0 * square * x[i] + slope;
    }
    let excesses = [
        (0.0, [0.0; 3]),
        (x[0] + x[1] + 2.0 * x[2] - 3.0, [1.0, 1.0, 2.0]),
        (-x[0], [-1.0, 0.0, 0.0]),
        (-x[1], [0.0, -1.0, 0.0]),
        (-x[2], [0.0, 0.0, -1.0]),
    ];
    value
        + maximum(10.0, &excesses, g)
        + kink(-1.0, &[1.0, -1.0, 0.0], 0.0, x, g)
        + kink(-1.0, &[1.0, 0.0, -1.0], 0.0, x, g)
}

pub fn two_clusters(x: &[f64], g: &mut [f64]) -> f64 {
    let to_nearest = |point: [f64; 2]| {
        let closeness = |i: usize| (-squared_distance(&x[i..i + 2], &point), i);
        let (closeness, nearest) = largest([0, 2].map(closeness));
        (nearest..).zip(point).for_each(|(i, coordinate)| g[i] += 2.0 * (x[i] - coordinate));
        -closeness
    };
    [[2.0, 0.0], [2.0, 1.0], [3.0, 0.0], [0.0, 2.0], [1.0, 2.0]].map(to_nearest).iter().sum()
}

/// `sum x_i^2 - sum |x_i - x_{i-1}|`.
pub fn zigzag(x: &[f64], g: &mut [f64]) -> f64 {
    axpy(2.0, x, g);
    squared_norm(x) + sum_links(x, g, |a, b| (-(a - b).abs(), [(b - a).signum(), (a - b).signum()]))
}
