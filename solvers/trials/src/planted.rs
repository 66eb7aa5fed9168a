//! The pieces of drawn convex problems in which a KKT point is planted.
//!
//! Each function is linear about the solution, plus a convex bend that has the value and a subgradient
//! zero there. The slope of f is chosen last, to balance the multipliers.

use proxhost_plugin_api::{Bounds, Linear};
use proxhost_vector::{axpy, dot, norm, scale};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

pub struct Dice {
    pub random: ChaCha8Rng,
    pub dimension: usize,
}

impl Dice {
    pub fn vector(&mut self) -> Vec<f64> {
        let length = (3.0 / self.dimension as f64).sqrt();
        (0..self.dimension).map(|_| length * self.random.random_range(-1.0..1.0)).collect()
    }

    pub fn up_to(&mut self, most: usize) -> usize {
        self.random.random_range(0..=most)
    }

    /// Mostly 1, and else a power of ten with an exponent up to `most` either way.
    pub fn unit(&mut self, most: i32) -> f64 {
        let exponent = self.random.random_range(-most..=most);
        if self.random.random_bool(0.3) { libm::exp10(exponent.into()) } else { 1.0 }
    }

    /// A constraint's distance from the solution and its multiplier, of which one or both are zero.
    pub fn complements(&mut self) -> (f64, f64) {
        let size = self.random.random_range(0.1..1.0);
        [(size, 0.0), (0.0, 0.0), (0.0, size)][self.up_to(9).saturating_sub(2).min(2)]
    }

    /// With kinks in at most so many directions.
    pub fn bend(&mut self, kinks: usize) -> Bend {
        let shapes = [Shape::Flat, Shape::Sum, Shape::Length, Shape::Largest];
        let rows = (0..=self.up_to(kinks.max(1) - 1)).map(|_| self.vector()).collect();
        let curvature = [0.0, 0.1, 1.0][self.up_to(2)];
        let curvatures = self
            .vector()
            .iter()
            .map(|it| curvature * (0.1 + it * it * self.dimension as f64))
            .collect();
        Bend { shape: shapes[self.up_to(3)], rows, curvatures }
    }
}

/// What a bend makes of its rows' products with the step.
#[derive(Clone, Copy, Debug)]
enum Shape {
    Flat,
    Sum,
    Length,
    Largest,
}

pub struct Bend {
    shape: Shape,
    rows: Vec<Vec<f64>>,
    curvatures: Vec<f64>,
}

impl Bend {
    fn add(&self, step: &[f64], g: &mut [f64]) -> f64 {
        let products: Vec<f64> = self.rows.iter().map(|row| dot(row, step)).collect();
        let top = products.iter().map(|it| it.abs()).fold(0.0, f64::max);
        let first_top = products.iter().position(|it| it.abs() == top);
        let mut value = 0.0;
        for (j, (row, &product)) in self.rows.iter().zip(&products).enumerate() {
            let weight = match self.shape {
                Shape::Flat => 0.0,
                Shape::Sum => 0.3 * product.signum(),
                Shape::Length => 0.5 * product / norm(&products).max(f64::MIN_POSITIVE),
                Shape::Largest => f64::from(first_top == Some(j)) * product.signum(),
            };
            value += weight * product;
            axpy(weight, row, g);
        }
        let bends: Vec<f64> = step.iter().zip(&self.curvatures).map(|(d, c)| c * d).collect();
        axpy(1.0, &bends, g);
        value + 0.5 * dot(&bends, step)
    }
}

/// `unit (level + slope'd + bend(d))`, where d is the step from the solution.
pub struct Function {
    pub unit: f64,
    pub level: f64,
    pub slope: Vec<f64>,
    pub bend: Option<Bend>,
}

impl Function {
    pub fn evaluate(&self, step: &[f64], g: &mut [f64]) -> f64 {
        g.copy_from_slice(&self.slope);
        let bend = self.bend.as_ref().map_or(0.0, |bend| bend.add(step, g));
        scale(self.unit, g);
        self.unit * (self.level + dot(&self.slope, step) + bend)
    }
}

pub fn draw_bounds(dice: &mut Dice, solution: &[f64], slope: &mut [f64]) -> Bounds {
    let mut lower = solution.to_vec();
    for (lower, slope) in lower.iter_mut().zip(slope) {
        let (room, multiplier) = if dice.up_to(3) == 0 { dice.complements() } else { (1.0, 0.0) };
        (*lower, *slope) = (*lower - room, *slope + 0.3 * multiplier);
    }
    Bounds::new(lower, solution.iter().map(|x| x + 2.0).collect()).expect("the solution is inside")
}

/// Some are equalities, and some the sums of the two before them.
pub fn draw_rows(dice: &mut Dice, solution: &[f64], slope: &mut [f64]) -> Linear {
    let (mut rows, mut lower, mut upper) = (Vec::<Vec<f64>>::new(), Vec::new(), Vec::new());
    let equalities = dice.up_to(solution.len() / 4);
    for i in 0..=equalities + dice.up_to(solution.len() / 2) {
        let (mut row, (room, multiplier)) = (dice.vector(), dice.complements());
        axpy(-multiplier, &row, slope);
        let unit = dice.unit(3);
        scale(unit, &mut row);
        if i >= 2 && multiplier == 0.0 && dice.up_to(1) == 0 {
            row = rows[i - 1].iter().zip(&rows[i - 2]).map(|(a, b)| a + b).collect();
        }
        let product = dot(&row, solution);
        lower.push(if i < equalities { product } else { f64::NEG_INFINITY });
        upper.push(if i < equalities { product } else { product + unit * room });
        rows.push(row);
    }
    Linear::dense(solution.len(), &rows.concat(), &lower, &upper).expect("the rows are sound")
}
