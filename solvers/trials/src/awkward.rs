//! Convex problems in everyday units, each built around a minimiser that is chosen first.
//!
//! f is a sum of terms in `a'x - b`. Their slopes at the minimiser are chosen to balance, and a
//! linear term takes up what is left, which is the pull of the center and a little rounding.

use proxhost_vector::{axpy, dot, norm, scale, squared_distance};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// What makes a problem awkward.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Trouble {
    /// Columns whose units range from 1e-7 to 1e7.
    Units,
    /// The columns 1, year and year squared.
    Years,
    /// The columns 1 and Unix time.
    Times,
    /// A minimiser that is 1e6 away.
    Distance,
    /// Units from 1e-3 to 1e3, along axes that are not the coordinates'.
    Rotation,
    /// Weights up to 1e11 on some coordinates' absolute values.
    Weights,
    /// Exact penalties up to 1e11 on linear equations and inequalities.
    Penalties,
}

const TROUBLES: [Trouble; 7] = {
    use Trouble::*;
    [Units, Years, Times, Distance, Rotation, Weights, Penalties]
};

/// How a fit's residuals add up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Loss {
    /// A sum of weighted absolute values.
    Absolute,
    /// The largest weighted absolute value.
    Largest,
    /// Huber's, which is smooth.
    Huber,
    /// The Euclidean length.
    Length,
}

const LOSSES: [Loss; 4] = [Loss::Absolute, Loss::Largest, Loss::Huber, Loss::Length];

/// A function of `r = row'x - offset`, with one slope where r is negative and one where it is not.
struct Term {
    row: Vec<f64>,
    offset: f64,
    slopes: [f64; 2],
}

impl Term {
    fn at(&self, x: &[f64]) -> (f64, f64) {
        let residual = dot(&self.row, x) - self.offset;
        (residual, self.slopes[usize::from(residual >= 0.0)])
    }
}

/// One problem.
pub struct Awkward {
    /// What makes it awkward.
    pub trouble: Trouble,
    /// The kind of fit in it.
    pub loss: Loss,
    /// The center, and so the start.
    pub center: Vec<f64>,
    /// R, which is zero for half of the problems.
    pub prox_parameter: f64,
    /// A minimiser of F.
    pub solution: Vec<f64>,
    fit: Vec<Term>,
    penalties: Vec<Term>,
    tilt: Vec<f64>,
}

impl Awkward {
    /// A problem with 2 to 10 variables. Every 56 seeds in a row give each kind once.
    pub fn draw(seed: u64) -> Self {
        let mut dice = Dice(ChaCha8Rng::seed_from_u64(seed));
        let (trouble, loss) = (TROUBLES[seed as usize % 7], LOSSES[seed as usize / 7 % 4]);
        let prox_parameter =
            if (seed / 28).is_multiple_of(2) { 0.0 } else { dice.decades(-2.0, 2.0) };
        let n = dice.0.random_range(2..=10).max(if trouble == Trouble::Years { 3 } else { 2 });
        let rows = dice.0.random_range(2 * n..=6 * n);
        let (columns, mut solution) = design(trouble, rows, n, &mut dice);
        if prox_parameter > 0.0 && trouble != Trouble::Distance {
            solution.iter_mut().for_each(|x| *x = x.clamp(-10.0, 10.0));
        }
        let mut tilt = vec![0.0; n];
        let penalties = penalties(trouble, &mut solution, &mut tilt, &mut dice);
        let fit = fit(loss, &columns, &solution, &mut dice);
        let center = if penalties.is_empty() { vec![0.0; n] } else { dice.vector(n, 5.0) };
        let prox_parameter = prox_parameter * if trouble == Trouble::Distance { 1e-7 } else { 1.0 };
        axpy(-prox_parameter, &solution, &mut tilt);
        axpy(prox_parameter, &center, &mut tilt);
        Self { trouble, loss, center, prox_parameter, solution, fit, penalties, tilt }
    }

    /// Returns f, and writes a subgradient.
    pub fn evaluate(&self, x: &[f64], subgradient: &mut [f64]) -> f64 {
        let mut parts: Vec<(f64, f64)> = self.fit.iter().map(|term| term.at(x)).collect();
        let mut value = dot(&self.tilt, x) + self.loss.of(&mut parts);
        subgradient.copy_from_slice(&self.tilt);
        self.fit
            .iter()
            .zip(parts)
            .for_each(|(term, (_, slope))| axpy(slope, &term.row, subgradient));
        for term in &self.penalties {
            let (residual, slope) = term.at(x);
            value += slope * residual;
            axpy(slope, &term.row, subgradient);
        }
        value
    }

    /// F.
    pub fn objective(&self, x: &[f64]) -> f64 {
        let f = self.evaluate(x, &mut vec![0.0; x.len()]);
        f + 0.5 * self.prox_parameter * squared_distance(x, &self.center)
    }

    /// Whether F at `x` is within a millionth of its least value, or within the rounding of f.
    pub fn is_solved_by(&self, x: &[f64]) -> bool {
        self.is_solved_to(1e-6, x)
    }

    /// The same, for any `share` of `1 + |min F|`.
    pub fn is_solved_to(&self, share: f64, x: &[f64]) -> bool {
        let size = |term: &Term| {
            let products = term.row.iter().zip(&self.solution).map(|(a, x)| (a * x).abs());
            (term.slopes[1] - term.slopes[0]).abs() * products.sum::<f64>()
        };
        let terms: f64 = self.fit.iter().chain(&self.penalties).map(size).sum();
        let least = self.objective(&self.solution);
        self.objective(x) - least <= share * (1.0 + least.abs()) + 2.0 * f64::EPSILON * terms
    }
}

impl Loss {
    /// The loss of these residuals and slopes. Each slope becomes the loss's own.
    fn of(self, parts: &mut [(f64, f64)]) -> f64 {
        match self {
            Self::Absolute => parts.iter().map(|(residual, slope)| residual * slope).sum(),
            Self::Largest => {
                let value = |k: usize| parts[k].0 * parts[k].1;
                let top = (0..parts.len()).max_by(|&a, &b| value(a).total_cmp(&value(b)));
                let largest = top.map_or(0.0, value);
                (0..parts.len()).filter(|&k| Some(k) != top).for_each(|k| parts[k].1 = 0.0);
                largest
            }
            Self::Huber => {
                parts.iter_mut().for_each(|(residual, slope)| *slope = residual.clamp(-1.0, 1.0));
                parts.iter().map(|(residual, slope)| slope * (residual - 0.5 * slope)).sum()
            }
            Self::Length => {
                let length = parts.iter().map(|(r, _)| r * r).sum::<f64>().sqrt();
                parts.iter_mut().for_each(|(residual, slope)| *slope = *residual / length);
                length
            }
        }
    }
}

/// The columns of a fit, and coefficients that give responses of an everyday size.
fn design(trouble: Trouble, rows: usize, n: usize, dice: &mut Dice) -> (Vec<Vec<f64>>, Vec<f64>) {
    let mut columns: Vec<Vec<f64>> = (0..n).map(|_| dice.vector(rows, 1.0)).collect();
    let mut x = dice.vector(n, 3.0);
    let series = |first: f64, step: f64| (0..rows).map(move |k| first + step * k as f64);
    match trouble {
        Trouble::Units | Trouble::Rotation => {
            let widest = if trouble == Trouble::Units { 7.0 } else { 3.0 };
            for (column, x) in columns.iter_mut().zip(&mut x) {
                let (unit, mean) = (dice.decades(-widest, widest), dice.within(2.0));
                column.iter_mut().for_each(|entry| *entry = unit * (*entry + mean));
                *x /= unit;
            }
        }
        Trouble::Years => {
            columns[0].fill(1.0);
            columns[1] = series(1960.0, 1.0).collect();
            columns[2] = columns[1].iter().map(|year| year * year).collect();
            let (bend, slope) = (0.01 * x[2], 0.3 * x[1]);
            x[0] += 1980.0 * (1980.0 * bend - slope);
            (x[1], x[2]) = (slope - 2.0 * 1980.0 * bend, bend);
        }
        Trouble::Times => {
            let step = [60.0, 3600.0, 86400.0][dice.0.random_range(0..3)];
            columns[0].fill(1.0);
            columns[1] = series(1.7e9, step).collect();
            x[1] /= step * rows as f64;
            x[0] -= 1.7e9 * x[1];
        }
        Trouble::Distance => scale(1e6 / norm(&x), &mut x),
        Trouble::Weights | Trouble::Penalties => {}
    }
    if trouble == Trouble::Rotation {
        let mut normal = dice.vector(n, 1.0);
        scale(2f64.sqrt() / norm(&normal), &mut normal);
        let mut shadow = vec![0.0; rows];
        columns.iter().zip(&normal).for_each(|(column, v)| axpy(*v, column, &mut shadow));
        columns.iter_mut().zip(&normal).for_each(|(column, v)| axpy(-v, &shadow, column));
        axpy(-dot(&normal, &x), &normal, &mut x);
    }
    (columns, x)
}

/// Terms whose `loss` is least at `solution`.
fn fit(loss: Loss, columns: &[Vec<f64>], solution: &[f64], dice: &mut Dice) -> Vec<Term> {
    let (rows, n) = (columns[0].len(), columns.len());
    // The rows that hold the minimum are spread over the series.
    let mut order: Vec<usize> = (0..rows).collect();
    (1..rows).for_each(|k| order.swap(k, dice.0.random_range(0..=k)));
    let holding = if loss == Loss::Largest { n + 1 } else { rows };
    let held = |column: &Vec<f64>| order[..holding].iter().map(|&k| column[k]).collect();
    let balance = orthogonal_to(columns.iter().map(held).collect(), dice.vector(holding, 1.0));
    let term = |(place, &k): (usize, &usize)| {
        let slope = balance.get(place).copied().unwrap_or(0.0);
        let (residual, weight) = match loss {
            Loss::Absolute if place < n => (0.0, slope.abs() + dice.decades(-1.0, 0.0)),
            Loss::Absolute => (slope.signum() * dice.decades(-1.0, 0.5), slope.abs()),
            Loss::Largest if place < holding => (slope.signum(), 1.0),
            Loss::Largest => (dice.within(0.9), 1.0),
            Loss::Huber | Loss::Length => (slope, 1.0),
        };
        let row: Vec<f64> = columns.iter().map(|column| column[k]).collect();
        Term { offset: dot(&row, solution) - residual, row, slopes: [-weight, weight] }
    };
    order.iter().enumerate().map(term).collect()
}

/// The part of `vector` outside the span of `columns`, with 1 as its largest entry.
fn orthogonal_to(mut columns: Vec<Vec<f64>>, vector: Vec<f64>) -> Vec<f64> {
    columns.push(vector);
    for k in 0..columns.len() {
        let (done, rest) = columns.split_at_mut(k);
        for basis in done.iter().chain(&*done) {
            axpy(-dot(basis, &rest[0]), basis, &mut rest[0]);
        }
        scale(1.0 / norm(&rest[0]), &mut rest[0]);
    }
    let mut part = columns.pop().unwrap_or_default();
    scale(1.0 / part.iter().fold(0.0, |most, entry| entry.abs().max(most)), &mut part);
    part
}

/// Heavy kinks through the solution, each pressed by `tilt` with a multiplier below 1.
fn penalties(trouble: Trouble, x: &mut [f64], tilt: &mut [f64], dice: &mut Dice) -> Vec<Term> {
    if !matches!(trouble, Trouble::Weights | Trouble::Penalties) {
        return Vec::new();
    }
    let (n, heaviest) = (x.len(), dice.0.random_range(3.0..11.0));
    let count = dice.0.random_range(1..n);
    let term = |k: usize| {
        let weight = dice.decades(if k == 0 { heaviest - 0.1 } else { 1.0 }, heaviest);
        let mut row = dice.vector(n, 1.0);
        if trouble == Trouble::Weights {
            row.fill(0.0);
            (row[k], x[k]) = (1.0, x[k] * f64::from(dice.0.random_range(0..2)));
        }
        axpy(-dice.decades(-1.0, 0.0), &row, tilt);
        let below = if dice.0.random() { 0.0 } else { -weight };
        Term { offset: dot(&row, x), row, slopes: [below, weight] }
    };
    (0..count).map(term).collect()
}

struct Dice(ChaCha8Rng);

impl Dice {
    fn within(&mut self, size: f64) -> f64 {
        self.0.random_range(-size..size)
    }

    fn vector(&mut self, n: usize, size: f64) -> Vec<f64> {
        (0..n).map(|_| self.within(size)).collect()
    }

    fn decades(&mut self, from: f64, to: f64) -> f64 {
        libm::exp10(self.0.random_range(from..to))
    }
}
