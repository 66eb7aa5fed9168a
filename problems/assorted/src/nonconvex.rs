//! The nonconvex kinds.

use proxhost_drawn::{Dice, Matrix, Vector, flat, length, rising, signs};
use proxhost_plugin_api::Instance;
use proxhost_scalable::largest;

/// `|uv' - M|_1`, where M has rank one but for a tenth of its entries.
pub fn rank_one(n: usize, dice: &mut Dice) -> Instance {
    let half = n / 2;
    let outliers = dice.matrix(half, half).map(|it| if it.abs() > 0.9 { 2.0 * it } else { 0.0 });
    let data = dice.vector(half) * dice.vector(half).transpose() + outliers;
    dice.start(2 * half, move |x| {
        let (u, v) = (x.rows(0, half), x.rows(half, half));
        let errors = u * v.transpose() - &data;
        let signs = errors.map(f64::signum);
        (errors.abs().sum(), flat(&Matrix::from_columns(&[&signs * v, signs.tr_mul(&u)])))
    })
}

/// The mean absolute error of a sum of three rectifiers, on samples of another such sum.
pub fn rectifiers(n: usize, dice: &mut Dice) -> Instance {
    let (inputs, samples) = (n / 3, 5 * n);
    let a = dice.matrix(samples, inputs);
    let output = |layer: &Matrix| layer.map(|it| it.max(0.0)).column_sum();
    let y = output(&(&a * dice.matrix(inputs, 3))) + 0.05 * dice.vector(samples);
    dice.start(3 * inputs, move |x| {
        let layer = &a * Matrix::from_column_slice(inputs, 3, x.as_slice());
        let errors = (output(&layer) - &y) / samples as f64;
        let back = layer.map_with_location(|i, _, it| f64::from(it > 0.0) * errors[i].signum());
        (errors.lp_norm(1), flat(&a.tr_mul(&back)) / samples as f64)
    })
}

/// Least squares plus `sum min(|x_i|, 0.5)`.
pub fn capped_lasso(n: usize, dice: &mut Dice) -> Instance {
    let (a, b) = dice.sparse_fit(2 * n, n);
    dice.start(n, move |x| {
        let errors = &a * x - &b;
        let penalty = x.map(|it| it.abs().min(0.5)).sum();
        let slopes = signs(x).component_mul(&x.map(|it| f64::from(it.abs() < 0.5)));
        (0.5 * errors.norm_squared() + penalty, a.tr_mul(&errors) + slopes)
    })
}

/// The sum of the smallest three quarters of the squared residuals.
pub fn trimmed_squares(n: usize, dice: &mut Dice) -> Instance {
    let (a, b) = dice.sparse_fit(4 * n, n);
    let b = b + dice.vector(4 * n).map(|it| if it.abs() > 0.85 { 9.0 * it } else { 0.0 });
    dice.start(n, move |x| {
        let mut errors = &a * x - &b;
        rising(&errors.abs())[3 * n..].iter().for_each(|&i| errors[i] = 0.0);
        (errors.norm_squared(), 2.0 * a.tr_mul(&errors))
    })
}

/// The absolute errors in the distances between points of the plane.
pub fn distances(n: usize, dice: &mut Dice) -> Instance {
    let count = n / 2;
    let (truth, noise) = (dice.matrix(2, count), 0.05 * dice.matrix(count, count));
    dice.start(2 * count, move |x| {
        let points = Matrix::from_column_slice(2, count, x.as_slice());
        let (mut sum, mut slopes) = (0.0, Matrix::zeros(2, count));
        for (i, j) in (0..count).flat_map(|i| (0..i).map(move |j| (i, j))) {
            let (distance, direction) = length(&(points.column(i) - points.column(j)));
            let error = distance - (truth.column(i) - truth.column(j)).norm() - noise[(i, j)];
            slopes.column_mut(i).axpy(error.signum(), &direction, 1.0);
            slopes.column_mut(j).axpy(-error.signum(), &direction, 1.0);
            sum += error.abs();
        }
        (sum, flat(&slopes))
    })
}

/// The sum of the distances from 3n points to the nearest of three centers.
pub fn medians(n: usize, dice: &mut Dice) -> Instance {
    let (d, means) = (n / 3, dice.matrix(n / 3, 3));
    let points: Vec<Vector> =
        (0..3 * n).map(|i| means.column(i % 3) + 0.5 * dice.vector(d)).collect();
    dice.start(3 * d, move |x| {
        let (mut sum, mut slopes) = (0.0, Vector::zeros(3 * d));
        for point in &points {
            let (_, nearest) = largest([0, d, 2 * d].map(|i| (-(x.rows(i, d) - point).norm(), i)));
            let (distance, direction) = length(&(x.rows(nearest, d) - point));
            slopes.rows_mut(nearest, d).axpy(1.0, &direction, 1.0);
            sum += distance;
        }
        (sum, slopes)
    })
}
