//! Drawn convex problems with constraints, or with parts, whose solutions are planted.

use proxhost_plugin_api::{Instance, Parts};
use proxhost_vector::{axpy, minus, scale, squared_norm};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::planted::{Dice, Function, draw_bounds, draw_rows};

/// What is drawn first of any problem. The `slope` is the one that f still needs at the solution.
struct Draft {
    dice: Dice,
    solution: Vec<f64>,
    center: Vec<f64>,
    unit: f64,
    r: f64,
    optimum: f64,
    level: f64,
    slope: Vec<f64>,
}

impl Draft {
    fn new(seed: u64, most: usize) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let n = random.random_range(2..=most);
        let mut dice = Dice { random, dimension: n };
        let (solution, mut center, unit) = (dice.vector(), dice.vector(), dice.unit(3));
        axpy(2.0, &dice.vector(), &mut center);
        let r = [0.0, 0.0, 0.3, 5.0][dice.up_to(3)];
        let mut slope = minus(&center, &solution);
        let optimum = dice.random.random_range(-2.0..2.0) + 0.5 * r * squared_norm(&slope);
        let level = optimum - 0.5 * r * squared_norm(&slope);
        scale(r, &mut slope);
        Self { dice, solution, center, unit, r, optimum, level, slope }
    }
}

/// Problem `seed`, in up to `most` variables. Its optimal value is exact, and so is its solution if R > 0.
pub fn drawn(seed: u64, most: usize) -> Instance {
    let Draft { mut dice, solution, center, unit, r, optimum, level, mut slope } =
        Draft::new(seed, most);
    let n = solution.len();
    let kinds = 1 + dice.up_to(6);
    let bounds = (dice.up_to(2) == 0).then(|| draw_bounds(&mut dice, &solution, &mut slope));
    let linear = (kinds & 1 > 0).then(|| draw_rows(&mut dice, &solution, &mut slope));
    let inequalities = if kinds & 6 > 0 { 1 + dice.up_to((n / 4).min(5)) } else { 0 };
    let equalities = if kinds & 6 == 6 { dice.up_to(n / 5) } else { 0 };
    let mut draw = |is_equality: bool| {
        let ((room, multiplier), normal) = (dice.complements(), dice.vector());
        axpy(-multiplier, &normal, &mut slope);
        let bend = (!is_equality).then(|| dice.bend(n / (3 * inequalities)));
        Function {
            unit: dice.unit(4),
            level: if is_equality { 0.0 } else { -room },
            slope: normal,
            bend,
        }
    };
    let [c, h] = [(inequalities, false), (equalities, true)].map(|(count, is_equality)| {
        let (functions, solution): (Vec<_>, _) =
            ((0..count).map(|_| draw(is_equality)).collect(), solution.clone());
        move |x: &[f64], values: &mut [f64], rows: &mut [f64]| {
            for ((function, value), row) in functions.iter().zip(values).zip(rows.chunks_mut(n)) {
                *value = function.evaluate(&minus(x, &solution), row);
            }
        }
    });
    let (f, from) =
        (Function { unit, level, slope, bend: Some(dice.bend(n / 2)) }, solution.clone());
    let f = move |x: &[f64], g: &mut [f64]| f.evaluate(&minus(x, &from), g);
    let mut instance =
        Instance::new(f, center, unit * r).with_convexity(true).with_optimal_value(unit * optimum);
    (instance.bounds, instance.constraints.linear) = (bounds, linear);
    instance.solution = (r > 0.0).then_some(solution);
    instance.with_inequalities(inequalities, c).with_equalities(equalities, h)
}

/// The same for a sum of up to `most` parts, with at most bounds and linear rows.
pub fn drawn_sum(seed: u64, most: usize) -> Instance {
    let Draft { mut dice, solution, center, unit, r, optimum, level, mut slope } =
        Draft::new(seed, most);
    let bounds = (dice.up_to(1) == 0).then(|| draw_bounds(&mut dice, &solution, &mut slope));
    let linear = (dice.up_to(2) == 0).then(|| draw_rows(&mut dice, &solution, &mut slope));
    let mut functions = Vec::new();
    for _ in 0..=dice.up_to(most - 1) {
        let (own, bend) = (dice.vector(), Some(dice.bend(3)));
        axpy(-1.0, &own, &mut slope);
        functions.push(Function { unit, level: 0.0, slope: own, bend });
    }
    functions.push(Function { unit, level, slope, bend: None });
    let (count, from) = (functions.len(), solution.clone());
    let push = move |x: &[f64], parts: &mut Parts| {
        let (step, mut g) = (minus(x, &from), vec![0.0; x.len()]);
        for function in &functions {
            let value = function.evaluate(&step, &mut g);
            parts.push_dense(value, &g);
        }
    };
    let mut instance = Instance::sum(count, push, center, unit * r)
        .with_convexity(true)
        .with_optimal_value(unit * optimum);
    (instance.bounds, instance.constraints.linear) = (bounds, linear);
    instance.solution = (r > 0.0).then_some(solution);
    instance
}
