//! The programme against worked examples, its optimality conditions, and Clarabel.

mod reference;

use proxhost_qp::{Error, SimplexQp, Status};
use proxhost_vector::{axpy, distance, dot, norm, scale, squared_norm};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A kind of data that is hard in its own way.
#[derive(Clone, Copy, Debug)]
enum Shape {
    Generic,
    /// Small whole numbers: duplicates, zero columns, exact dependence and ties.
    Lattice,
    /// Tight clusters, as a bundle has near a kink.
    Clustered,
    /// In a cut, up to rounding.
    Flat,
    /// Lengths from 1e-8 to 1e8.
    Mixed,
}

const SHAPES: [Shape; 5] =
    [Shape::Generic, Shape::Lattice, Shape::Clustered, Shape::Flat, Shape::Mixed];

/// Draws columns and their linear terms.
struct Source {
    rng: ChaCha8Rng,
    shape: Shape,
    poles: [Vec<f64>; 3],
    unit: f64,
    linear_size: f64,
}

fn uniform(rng: &mut ChaCha8Rng, dimension: usize) -> Vec<f64> {
    (0..dimension).map(|_| rng.random_range(-1.0..1.0)).collect()
}

impl Source {
    fn new(shape: Shape, seed: u64) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let dimension = [1, 2, 3, 5, 10, 30][rng.random_range(0..6)];
        let poles = [(); 3].map(|()| uniform(&mut rng, dimension));
        let unit = [1e-8, 1.0, 1e8][rng.random_range(0..3)];
        let linear_size = [0.0, 1e-14, 1e-7, 1e-2, 1.0][rng.random_range(0..5)] * unit * unit;
        Self { rng, shape, poles, unit, linear_size }
    }

    fn column(&mut self) -> Vec<f64> {
        let rng = &mut self.rng;
        let mut column = uniform(rng, self.poles[0].len());
        match self.shape {
            Shape::Generic => {}
            Shape::Lattice => column.iter_mut().for_each(|x| *x = (1.5 * *x).round()),
            Shape::Clustered => {
                scale(10f64.powi(rng.random_range(-17..-2)), &mut column);
                axpy(1.0, &self.poles[rng.random_range(0..3)], &mut column);
            }
            Shape::Flat => {
                column.fill(0.0);
                for pole in &self.poles[..2] {
                    axpy(rng.random_range(-1.0..1.0), pole, &mut column);
                }
            }
            Shape::Mixed => scale(10f64.powi(rng.random_range(-8..=8)), &mut column),
        }
        scale(self.unit, &mut column);
        column
    }

    fn linear(&mut self) -> f64 {
        let draw: f64 = self.rng.random_range(-1.0..3.0);
        self.linear_size * if matches!(self.shape, Shape::Lattice) { draw.round() } else { draw }
    }

    fn programme(&mut self) -> (SimplexQp, Vec<f64>) {
        let mut qp = SimplexQp::new(self.poles[0].len());
        (0..self.rng.random_range(1..50)).for_each(|_| qp.push(&self.column()));
        let linear = (0..qp.len()).map(|_| self.linear()).collect();
        (qp, linear)
    }
}

fn combination(qp: &SimplexQp, weights: &[f64]) -> Vec<f64> {
    let mut sum = vec![0.0; qp.aggregate().len()];
    weights.iter().enumerate().for_each(|(j, &weight)| axpy(weight, qp.column(j), &mut sum));
    sum
}

fn magnitude(qp: &SimplexQp) -> f64 {
    qp.mean(|j| norm(qp.column(j)))
}

/// Solves, and checks the optimality conditions to a few dozen roundings of each column's size.
fn solve_and_verify(qp: &mut SimplexQp, linear: &[f64], label: &str) {
    const TOLERANCE: f64 = 2e-14;
    assert_eq!(qp.solve(|j| linear[j]), Ok(Status::Optimal), "{label}");
    let (weights, p, size) = (qp.weights(), qp.aggregate(), magnitude(qp));
    assert!(weights.iter().all(|&weight| weight >= 0.0), "{label}");
    assert!((weights.iter().sum::<f64>() - 1.0).abs() <= TOLERANCE, "{label}");
    assert!(weights.iter().filter(|&&weight| weight > 0.0).count() <= p.len() + 1, "{label}");
    assert!(distance(p, &combination(qp, weights)) <= TOLERANCE * size, "{label}");
    let level = squared_norm(p) + qp.mean(|j| linear[j]);
    for (j, &weight) in weights.iter().enumerate() {
        let slack = dot(qp.column(j), p) + linear[j] - level;
        let room = TOLERANCE * ((norm(qp.column(j)) + size) * size + qp.mean(|j| linear[j].abs()));
        let optimal = slack >= -room && (weight == 0.0 || slack <= room);
        assert!(optimal, "{label}: slack {slack:e} at weight {weight:e}, room {room:e}");
    }
}

fn on_a_line(columns: &[f64]) -> SimplexQp {
    let mut qp = SimplexQp::new(1);
    columns.iter().for_each(|&column| qp.push(&[column]));
    qp
}

#[test]
fn of_two_equal_columns_the_cheaper_takes_all() {
    let mut qp = on_a_line(&[1.0, 1.0]);
    for (linear, weights) in [([1.0, 0.0], [0.0, 1.0]), ([0.0, 1.0], [1.0, 0.0])] {
        qp.solve(|j| linear[j]).unwrap();
        assert_eq!(qp.weights(), weights);
    }
}

#[test]
fn a_dependent_column_enters_by_exchange() {
    let mut qp = on_a_line(&[1.0, -1.0]);
    qp.solve(|_| 0.0).unwrap();
    assert_eq!(qp.weights(), [0.5, 0.5]);
    qp.push(&[0.0]);
    qp.solve(|j| [0.0, 0.0, -0.1][j]).unwrap();
    assert_eq!(qp.weights(), [0.0, 0.0, 1.0]);
}

#[test]
fn a_tiny_aggregate_of_long_columns_is_resolved() {
    // The first two give (0, 1e-12). The third moves that to 0, for a gain of only 5e-25.
    let mut qp = SimplexQp::new(2);
    [[1.0, 1e-12], [-1.0, 1e-12], [0.3, -1.0]].iter().for_each(|column| qp.push(column));
    qp.solve(|_| 0.0).unwrap();
    assert!(norm(qp.aggregate()) < 1e-20);
    assert!((qp.weights()[2] / 1e-12 - 1.0).abs() < 1e-6);
}

#[test]
fn bad_data_are_refused_and_can_be_mended() {
    assert_eq!(SimplexQp::new(3).solve(|_| 0.0), Err(Error::Empty));
    for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, f64::MAX] {
        let mut qp = on_a_line(&[1.0, -1.0]);
        qp.solve(|_| 0.0).unwrap();
        assert_eq!(qp.solve(|j| [0.0, bad][j]), Err(Error::NotFinite));
        qp.column_mut(0)[0] = bad;
        assert_eq!(qp.solve(|_| 0.0), Err(Error::NotFinite));
        assert_eq!(qp.solve(|_| 0.0), Err(Error::NotFinite));
        qp.column_mut(0)[0] = 3.0;
        qp.solve(|_| 0.0).unwrap();
        assert_eq!(qp.weights(), [0.25, 0.75]);
    }
}

#[test]
fn extreme_sizes_give_feasible_weights_or_an_error() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut extreme = |top| rng.random_range(-1.0..1.0) * 10f64.powi(rng.random_range(-308..top));
    for round in 0..3000 {
        let mut qp = SimplexQp::new(2);
        for _ in 0..8 {
            let top = [-290, -150, 149][round % 3];
            qp.push(&[extreme(top), extreme(top)]);
            if qp.solve(|_| extreme([-300, 0, 299][round / 3 % 3])).is_ok() {
                assert!((qp.mean(|_| 1.0) - 1.0).abs() < 1e-9, "{round}: {:?}", qp.weights());
            }
        }
    }
}

#[test]
fn cold_solutions_are_optimal_to_rounding() {
    for shape in SHAPES {
        for seed in 0..2000 {
            let (mut qp, linear) = Source::new(shape, seed).programme();
            solve_and_verify(&mut qp, &linear, &format!("{shape:?} {seed}"));
        }
    }
}

#[test]
fn warm_solutions_equal_cold_ones_after_any_edits() {
    // In this draw a long column is the anchor for just one step, which is enough to do harm.
    let passing_anchor = (Shape::Mixed, 1545);
    let draws = SHAPES.into_iter().flat_map(|shape| (0..150).map(move |seed| (shape, seed)));
    for (shape, seed) in draws.chain([passing_anchor]) {
        let mut source = Source::new(shape, seed);
        let (mut warm, mut linear) = source.programme();
        for round in 0..60 {
            for _ in 0..source.rng.random_range(1..4) {
                let j = source.rng.random_range(0..warm.len());
                match source.rng.random_range(0..6) {
                    0 | 1 if warm.len() > 1 => {
                        warm.remove(j);
                        linear.remove(j);
                    }
                    2 => warm.column_mut(j).copy_from_slice(&source.column()),
                    3 => linear.fill_with(|| source.linear()),
                    _ => {
                        warm.push(&source.column());
                        linear.push(source.linear());
                    }
                }
            }
            let label = format!("{shape:?} {seed} {round}");
            let mut cold = SimplexQp::new(warm.aggregate().len());
            (0..warm.len()).for_each(|j| cold.push(warm.column(j)));
            solve_and_verify(&mut warm, &linear, &label);
            solve_and_verify(&mut cold, &linear, &label);
            // Columns that nearly coincide fix the aggregate only to the root of rounding.
            let tolerance = if matches!(shape, Shape::Clustered) { 1e-7 } else { 1e-11 };
            let gap = distance(warm.aggregate(), cold.aggregate());
            assert!(gap <= tolerance * (magnitude(&warm) + magnitude(&cold)), "{label}: {gap:e}");
        }
    }
}

#[test]
fn solutions_stay_optimal_as_the_columns_are_sheared() {
    for (shape, seed) in SHAPES.into_iter().flat_map(|shape| (0..60).map(move |seed| (shape, seed)))
    {
        let mut source = Source::new(shape, seed);
        let (mut qp, linear) = source.programme();
        for round in 0..30 {
            let [u, mut v] = [(); 2].map(|()| uniform(&mut source.rng, qp.aggregate().len()));
            scale(0.7 / (norm(&u) * norm(&v)), &mut v);
            let mut first = qp.column(0).to_vec();
            axpy(dot(&u, &first), &v, &mut first);
            qp.shear(&u, &v);
            assert_eq!(qp.column(0), first);
            solve_and_verify(&mut qp, &linear, &format!("{shape:?} {seed} {round}"));
        }
    }
}

#[test]
fn clarabel_agrees_and_is_never_lower() {
    for shape in [Shape::Generic, Shape::Lattice, Shape::Clustered, Shape::Flat] {
        for seed in 0..60 {
            let mut source = Source::new(shape, seed);
            let (mut qp, linear) = source.programme();
            qp.solve(|j| linear[j]).unwrap();
            let value = |w: &[f64]| 0.5 * squared_norm(&combination(&qp, w)) + dot(&linear, w);
            let (weights, _) = reference::solve(&qp, &linear, source.unit).unwrap();
            let theirs = value(&weights);
            let lead = (theirs - value(qp.weights())) / (source.unit * source.unit);
            assert!((-1e-14..1e-6).contains(&lead), "{shape:?} {seed}: {lead:e}");
        }
    }
}
