//! The convex kinds.

use proxhost_drawn::{Dice, Matrix, Vector, flat, length, rising, signs};
use proxhost_plugin_api::Instance;
use proxhost_scalable::largest;

/// The nuclear norm, plus the squared errors in about half the entries of a matrix of rank 2.
pub fn completion(n: usize, dice: &mut Dice) -> Instance {
    let (rows, columns) = (n.isqrt(), n / n.isqrt());
    let truth = dice.matrix(rows, 2) * dice.matrix(2, columns);
    let seen = dice.matrix(rows, columns).map(|it| f64::from(it > 0.0));
    let f = move |x: &Vector| {
        let matrix = Matrix::from_column_slice(rows, columns, x.as_slice());
        let errors = (&matrix - &truth).component_mul(&seen);
        let svd = matrix.svd(true, true);
        let polar = svd.u.zip(svd.v_t).map_or(0.0 * &errors, |(u, v)| u * v);
        (svd.singular_values.sum() + 2.0 * errors.norm_squared(), flat(&(polar + 4.0 * errors)))
    };
    dice.start(rows * columns, f).with_convexity(true)
}

/// The sum of the three largest eigenvalues of an affine function of x, plus a small square.
pub fn eigenvalue_sum(n: usize, dice: &mut Dice) -> Instance {
    let order = (2 * n).isqrt() + 4;
    let (offset, basis) = (3.0 * dice.vector(order * order), dice.matrix(order * order, n));
    let f = move |x: &Vector| {
        let matrix = Matrix::from_column_slice(order, order, (&offset + &basis * x).as_slice());
        let eigen = (&matrix + matrix.transpose()).symmetric_eigen();
        let top = &rising(&eigen.eigenvalues)[order - 3..];
        let vectors = eigen.eigenvectors.select_columns(top);
        let sum: f64 = top.iter().map(|&k| eigen.eigenvalues[k]).sum();
        let slopes = 2.0 * basis.tr_mul(&flat(&(&vectors * vectors.transpose())));
        (sum + x.norm_squared(), slopes + 2.0 * x)
    };
    dice.start(n, f).with_convexity(true)
}

/// `|Ax - b| + 0.4 |x|_1`.
pub fn root_lasso(n: usize, dice: &mut Dice) -> Instance {
    let (a, b) = dice.sparse_fit(n, n);
    let f = move |x: &Vector| {
        let (error, direction) = length(&(&a * x - &b));
        (error + 0.4 * x.lp_norm(1), a.tr_mul(&direction) + 0.4 * signs(x))
    };
    dice.start(n, f).with_convexity(true)
}

/// The largest of n norms `|A_k x - b_k|`, each of four rows.
pub fn largest_norm(n: usize, dice: &mut Dice) -> Instance {
    let blocks: Vec<_> = (0..n).map(|_| (dice.matrix(4, n), dice.vector(4))).collect();
    let f = move |x: &Vector| {
        let (_, (a, b)) =
            largest(blocks.iter().map(|block| ((&block.0 * x - &block.1).norm(), block)));
        let (value, direction) = length(&(a * x - b));
        (value, a.tr_mul(&direction))
    };
    dice.start(n, f).with_convexity(true)
}

/// A quadratic programme, with an exact penalty on 2n inequalities.
pub fn penalised_qp(n: usize, dice: &mut Dice) -> Instance {
    let (root, cost) = (dice.matrix(n / 2, n), 3.0 * dice.vector(n));
    let (a, b) = (dice.matrix(2 * n, n), dice.vector(2 * n).abs());
    let f = move |x: &Vector| {
        let (image, excess) = (&root * x, (&a * x - &b).map(|it| it.max(0.0)));
        let value = 0.5 * (image.norm_squared() + 0.01 * x.norm_squared()) + cost.dot(x);
        let violated = a.tr_mul(&excess.map(|it| f64::from(it > 0.0)));
        (value + 20.0 * excess.sum(), root.tr_mul(&image) + 0.01 * x + &cost + 20.0 * violated)
    };
    dice.start(n, f).with_convexity(true)
}

/// `log sum exp(Ax - b) + 0.5 max |x_i|`.
pub fn soft_maximum(n: usize, dice: &mut Dice) -> Instance {
    let (a, b) = (dice.matrix(2 * n, n), 3.0 * dice.vector(2 * n));
    let f = move |x: &Vector| {
        let terms = &a * x - &b;
        let weights = terms.add_scalar(-terms.max()).map(libm::exp);
        let (mut slopes, i) = (a.tr_mul(&weights) / weights.sum(), x.iamax());
        slopes[i] += 0.5 * x[i].signum();
        (terms.max() + libm::log(weights.sum()) + 0.5 * x[i].abs(), slopes)
    };
    dice.start(n, f).with_convexity(true)
}
