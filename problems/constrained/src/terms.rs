//! Convex functions that are drawn to have their kinks at a given point.

use std::ops::Add;

use proxhost_drawn::{Answer, Dice, Matrix, Vector, flat, jacobi, length, rising, signs};
use proxhost_scalable::largest;
use proxhost_symmetric::Eigenpair;

use crate::statement::Function;

/// How far toward the edge of a subdifferential a slope may lie.
const INSIDE: f64 = 0.8;

pub struct Term {
    pub function: Function,
    /// A subgradient at that point, from the relative interior of the subdifferential.
    pub slope: Vector,
}

impl Term {
    pub fn new(slope: Vector, function: impl Fn(&Vector) -> Answer + 'static) -> Self {
        Self { function: Box::new(function), slope }
    }

    pub fn zero(at: &Vector) -> Self {
        Self::new(0.0 * at, |x| (0.0, 0.0 * x))
    }

    pub fn one_norm(at: &Vector, dice: &mut Dice) -> Self {
        Self::new(inner_signs(at, dice), |x| (x.lp_norm(1), signs(x)))
    }

    /// `|Ax - b|_1`, where the first `exact` of the rows have no error.
    pub fn absolute_errors(at: &Vector, rows: usize, exact: usize, dice: &mut Dice) -> Self {
        let mut errors = dice.vector(rows);
        errors.rows_mut(0, exact).fill(0.0);
        let (a, b) = fit(at, &errors, dice);
        Self::new(a.tr_mul(&inner_signs(&errors, dice)), move |x| {
            let errors = &a * x - &b;
            (errors.lp_norm(1), a.tr_mul(&signs(&errors)))
        })
    }

    /// `|Ax - b|^2 / 2`.
    pub fn squared_errors(at: &Vector, rows: usize, dice: &mut Dice) -> Self {
        let errors = dice.vector(rows);
        let (a, b) = fit(at, &errors, dice);
        Self::new(a.tr_mul(&errors), move |x| {
            let errors = &a * x - &b;
            (0.5 * errors.norm_squared(), a.tr_mul(&errors))
        })
    }

    /// `|Ax - b| + c'x`, where `Ax - b` is `errors` at the point. Zeros put it at the cone's apex.
    pub fn cone(at: &Vector, errors: &Vector, lean: Vector, dice: &mut Dice) -> Self {
        let (a, b) = fit(at, errors, dice);
        let inner = 0.5 * dice.vector(errors.len()).normalize();
        let direction = if errors.amax() == 0.0 { inner } else { errors.normalize() };
        Self::new(a.tr_mul(&direction) + &lean, move |x| {
            let (norm, direction) = length(&(&a * x - &b));
            (norm + lean.dot(x), a.tr_mul(&direction) + &lean)
        })
    }

    /// The largest of some quadratics of this `rank`, of which the first `active` tie.
    pub fn maximum(at: &Vector, count: usize, active: usize, rank: usize, dice: &mut Dice) -> Self {
        let (at, n) = (at.clone(), at.len());
        let slopes = dice.matrix(n, count);
        let slope = slopes.columns(0, active) * dice.shares(active);
        let piece = |k| (f64::from(k >= active) * dice.weight(), dice.map(rank, n));
        let pieces: Vec<_> = (0..count).map(piece).collect();
        Self::new(slope, move |x| {
            let offset = x - &at;
            let (value, k) = largest(pieces.iter().zip(0..).map(|((slack, root), k)| {
                (0.5 * (root * &offset).norm_squared() + slopes.column(k).dot(&offset) - slack, k)
            }));
            (value, pieces[k].1.tr_mul(&(&pieces[k].1 * offset)) + slopes.column(k))
        })
    }

    /// The mean of the worst tenth of 10n losses, for weights that sum to 1. Four tie at its edge.
    pub fn expected_shortfall(at: &Vector, dice: &mut Dice) -> Self {
        let n = at.len();
        let drawn = dice.matrix(10 * n, 3) * dice.matrix(3, n) + 2.0 * dice.matrix(10 * n, n);
        let losses = &drawn * at;
        let order = rising(&losses);
        let (mut shifts, mut weights) = (0.0 * &losses, 0.0 * &losses);
        order[9 * n..].iter().for_each(|&i| weights[i] = 1.0);
        for &i in &order[9 * n - 2..9 * n + 2] {
            (shifts[i], weights[i]) = (losses[order[9 * n]] - losses[i], 0.5);
        }
        let scenarios = drawn.map_with_location(|i, _, loss| loss + shifts[i]);
        Self::new(scenarios.tr_mul(&weights) / n as f64, move |x| {
            let worst = scenarios.select_rows(&rising(&(&scenarios * x))[9 * n..]);
            let slope = worst.row_mean_tr();
            (slope.dot(x), slope)
        })
    }

    /// The largest eigenvalue of an affine function of x. At the point it is a triple one.
    pub fn eigenvalue(at: &Vector, dice: &mut Dice) -> Self {
        let (at, order) = (at.clone(), (2 * at.len()).isqrt() + 3);
        let places: Vec<_> = (0..order).flat_map(|i| (0..=i).map(move |j| (i, j))).collect();
        let count = places.len();
        let entry = |&(i, j): &(usize, usize)| if i == j && i >= 3 { -dice.weight() } else { 0.0 };
        let diagonal = Vector::from_iterator(count, places.iter().map(entry));
        let basis = dice.map(count, at.len());
        // The first three entries of the diagonal are at these places of the lower triangle.
        let slope = basis.select_rows(&[0, 2, 5]).tr_mul(&dice.shares(3));
        Self::new(slope, move |x| {
            let lower = &diagonal + &basis * (x - &at);
            let Eigenpair { value, vector: v } = Eigenpair::largest(order, lower.as_slice());
            let outer = places.iter().map(|&(i, j)| v[i] * v[j] * if i == j { 1.0 } else { 2.0 });
            (value, basis.tr_mul(&Vector::from_iterator(count, outer)))
        })
    }

    /// The nuclear norm, about a matrix whose singular vectors are the columns of `u` and `v`.
    pub fn nuclear_norm(u: &Matrix, v: &Matrix, dice: &mut Dice) -> Self {
        let (rows, columns) = (u.nrows(), v.nrows());
        let beside = |u: &Matrix| Matrix::identity(u.nrows(), u.nrows()) - u * u.transpose();
        let rest = beside(u) * dice.matrix(rows, columns) * beside(v);
        Self::new(flat(&(u * v.transpose() + INSIDE * rest.normalize())), move |x| {
            let (mut sum, mut polar) = (0.0, Matrix::zeros(rows, columns));
            // Read row by row, x is the transpose.
            for triplet in jacobi::decompose(x.as_slice(), rows) {
                sum += triplet.value;
                polar += Vector::from(triplet.right) * Vector::from(triplet.left).transpose();
            }
            (sum, flat(&polar))
        })
    }
}

impl Add for Term {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.slope + other.slope, move |x| {
            let (a, b) = ((self.function)(x), (other.function)(x));
            (a.0 + b.0, a.1 + b.1)
        })
    }
}

/// A and b, such that `Ax - b` is `errors` at the point.
fn fit(at: &Vector, errors: &Vector, dice: &mut Dice) -> (Matrix, Vector) {
    let a = dice.map(errors.len(), at.len());
    let b = &a * at - errors;
    (a, b)
}

fn inner_signs(x: &Vector, dice: &mut Dice) -> Vector {
    x.zip_map(&dice.vector(x.len()), |x, draw| if x == 0.0 { INSIDE * draw } else { x.signum() })
}
