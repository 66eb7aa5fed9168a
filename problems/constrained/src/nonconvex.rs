//! The kinds with curved equalities, or with a feasible set that is not convex, or with such an f.

use proxhost_drawn::{Dice, Matrix, Plant, Vector, flat, rising, signs};
use proxhost_plugin_api::Instance;
use proxhost_scalable::largest;

use crate::planted::{Planted, Role};
use crate::statement::{Function, Statement};
use crate::terms::Term;

/// `-trace V'AV` over three orthonormal columns. It is least at A's top eigenvectors.
pub fn orthogonality(n: usize, dice: &mut Dice) -> Instance {
    let order = n / 3;
    let (basis, spectrum) = (dice.matrix(order, order).qr().q(), 4.0 * dice.vector(order));
    let a = &basis * Matrix::from_diagonal(&spectrum) * basis.transpose();
    let top: f64 = rising(&spectrum)[order - 3..].iter().map(|&k| spectrum[k]).sum();
    let pairs = (0..3).flat_map(|i| (0..=i).map(move |j| (i, j)));
    let equalities = pairs.map(|(i, j)| gram_error(order, i, j)).collect();
    let f = move |x: &Vector| {
        let image = flat(&(&a * Matrix::from_column_slice(order, 3, x.as_slice())));
        (-image.dot(x), -2.0 * image)
    };
    let statement = Statement { equalities, ..Statement::default() };
    statement.minimise(f, &dice.vector(3 * order)).with_optimal_value(-top)
}

/// `|Yx|_1 + x'Ax` on the unit sphere. Y's null vector is also A's lowest eigenvector, of value -1.
pub fn sphere(n: usize, dice: &mut Dice) -> Instance {
    let normal = dice.vector(n).normalize();
    let beside = Matrix::identity(n, n) - &normal * normal.transpose();
    let (y, root) = (dice.map(2 * n, n) * &beside, dice.map(n, n) * &beside);
    let a = root.tr_mul(&root) - Matrix::identity(n, n);
    let f = move |x: &Vector| {
        let (errors, image) = (&y * x, &a * x);
        (errors.lp_norm(1) + image.dot(x), y.tr_mul(&signs(&errors)) + 2.0 * image)
    };
    let statement = Statement { equalities: vec![gram_error(n, 0, 0)], ..Statement::default() };
    statement.minimise(f, &dice.vector(n)).with_optimal_value(-1.0)
}

/// The largest inner product among k unit vectors of length k or more. A regular simplex is best.
pub fn spherical_code(n: usize, dice: &mut Dice) -> Instance {
    let (count, length) = (n.isqrt(), n / n.isqrt());
    let pairs = (0..count).flat_map(|i| (0..i).map(move |j| (i, j)));
    let products: Vec<_> = pairs.map(|(i, j)| gram_error(length, i, j)).collect();
    let f = move |x: &Vector| largest(products.iter().map(|product| product(x)));
    let equalities = (0..count).map(|i| gram_error(length, i, i)).collect();
    let instance =
        Statement { equalities, ..Statement::default() }.minimise(f, &dice.vector(count * length));
    instance.with_optimal_value(-1.0 / (count - 1) as f64)
}

/// An entry of `V'V - I`, where x holds V's columns, each of this length.
fn gram_error(length: usize, i: usize, j: usize) -> Function {
    Box::new(move |x| {
        let (u, v) = (x.rows(i * length, length), x.rows(j * length, length));
        let mut slopes = 0.0 * x;
        slopes.rows_mut(i * length, length).axpy(1.0, &v, 1.0);
        slopes.rows_mut(j * length, length).axpy(1.0, &u, 1.0);
        (u.dot(&v) - f64::from(i == j), slopes)
    })
}

/// The sum of `8 |u^2 - v| + (1 - u)^2` over pairs, each in a disc that cuts its valley short.
///
/// At the cut the kink's multiplier is positive, which makes the Lagrangian convex.
pub fn rosenbrock(n: usize, dice: &mut Dice) -> Instance {
    let ends = dice.vector(n / 2).map(|it| 0.6 + 0.3 * it);
    let disc = |(k, end): (usize, &f64)| -> Function {
        let (error, squared_radius) = (gram_error(2, k, k), end * end * (1.0 + end * end));
        Box::new(move |x| {
            let (error, slopes) = error(x);
            (error + 1.0 - squared_radius, slopes)
        })
    };
    let inequalities = ends.iter().enumerate().map(disc).collect();
    let f = |x: &Vector| {
        let (mut sum, mut slopes) = (0.0, 0.0 * x);
        for i in (0..x.len()).step_by(2) {
            let (u, kink) = (x[i], x[i] * x[i] - x[i + 1]);
            sum += 8.0 * kink.abs() + (1.0 - u) * (1.0 - u);
            slopes[i] = 16.0 * u * kink.signum() - 2.0 * (1.0 - u);
            slopes[i + 1] = -8.0 * kink.signum();
        }
        (sum, slopes)
    };
    let statement = Statement { inequalities, ..Statement::default() };
    let instance = statement.minimise(f, &(2.0 * dice.vector(2 * ends.len())));
    instance.with_optimal_value(ends.add_scalar(-1.0).norm_squared())
}

/// The proximal point of the 1-norm outside a ball, whose multiplier is too small to undo R.
pub fn keep_out(n: usize, dice: &mut Dice) -> Instance {
    let mut problem = Planted::at(dice.sparse(n, 2));
    let middle = &problem.x + 4.0 * dice.vector(n);
    let depth = Term::new(&middle - &problem.x, move |x| {
        let inward = &middle - x;
        (-0.5 * inward.norm_squared(), inward)
    });
    problem.limit(depth, 1.0, Role::Active(0.5));
    let f = Term::one_norm(&problem.x, dice);
    problem.prox(f).with_convexity(false)
}

/// The 1-norm of a feedback X that brings the spectral radius of `A + B X C` down to 0.95. A drawn
/// one brings it to 0.8.
pub fn feedback(n: usize, dice: &mut Dice) -> Instance {
    let (inputs, outputs) = (n.isqrt(), n / n.isqrt());
    let (n, order) = (inputs * outputs, inputs + outputs);
    let (b, c) = (dice.map(order, inputs), dice.map(outputs, order));
    let stable = 0.8 * dice.matrix(order, order).qr().q();
    let a = stable - &b * (2.0 * dice.matrix(inputs, outputs)) * &c;
    let plant = Plant { a, b, c };
    let excess: Function = Box::new(move |x| {
        let mut slopes = 0.0 * x;
        let radius = plant.radius(x.as_slice(), slopes.as_mut_slice());
        let radius = radius.filter(|_| slopes.iter().all(|it| it.is_finite()));
        radius.map_or((f64::INFINITY, 0.0 * x), |radius| (radius - 0.95, slopes))
    });
    let statement = Statement { inequalities: vec![excess], ..Statement::default() };
    statement.minimise(|x| (x.lp_norm(1), signs(x)), &(0.1 * dice.vector(n)))
}
