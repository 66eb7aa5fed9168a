//! `converged` on differences of convex functions, where subgradients can cancel though F falls.

use proxhost_solvers::{Problem, Status};
use proxhost_vector::{axpy, dot, norm, squared_distance};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A convex function, which a penalty subtracts from the 1-norm.
type Subtrahend = fn(&[f64], &mut [f64]) -> f64;

/// As numpy's, which is zero at a kink.
fn sign(x: f64) -> f64 {
    if x == 0.0 { 0.0 } else { x.signum() }
}

fn two_norm(x: &[f64], g: &mut [f64]) -> f64 {
    axpy(1.0 / norm(x).max(f64::MIN_POSITIVE), x, g);
    norm(x)
}

fn sum_of_largest(count: usize, weight: f64, x: &[f64], g: &mut [f64]) -> f64 {
    let mut order = Vec::from_iter(0..x.len());
    order.sort_by(|&i, &j| x[j].abs().total_cmp(&x[i].abs()));
    order.iter().take(count).for_each(|&i| g[i] = weight * sign(x[i]));
    dot(g, x)
}

const SUBTRAHENDS: [(&str, Subtrahend); 7] = [
    ("the 2-norm", two_norm),
    ("the 2-norms of pairs", |x, g| {
        x.chunks(2).zip(g.chunks_mut(2)).map(|(x, g)| two_norm(x, g)).sum()
    }),
    ("the largest entry", |x, g| sum_of_largest(1, 1.0, x, g)),
    ("the largest half", |x, g| sum_of_largest(x.len() / 2, 1.0, x, g)),
    ("0.8 of the largest two", |x, g| sum_of_largest(2, 0.8, x, g)),
    ("twice the 1-norm", |x, g| sum_of_largest(x.len(), 2.0, x, g)),
    ("the excess over 1", |x, g| {
        g.iter_mut().zip(x).for_each(|(g, x)| *g = f64::from(x.abs() > 1.0) * sign(*x));
        x.iter().map(|x| (x.abs() - 1.0).max(0.0)).sum()
    }),
];

fn penalty(subtrahend: Subtrahend, x: &[f64], g: &mut [f64]) -> f64 {
    g.fill(0.0);
    let subtracted = subtrahend(x, g);
    g.iter_mut().zip(x).for_each(|(g, x)| *g = sign(*x) - *g);
    x.iter().map(|x| x.abs()).sum::<f64>() - subtracted
}

/// The convex part is separable, so if F falls in any direction, it falls along an axis.
fn falls_along_an_axis(subtrahend: Subtrahend, center: &[f64], r: f64, x: &[f64]) -> bool {
    const STEP: f64 = 1e-4;
    let objective = |x: &[f64]| {
        penalty(subtrahend, x, &mut vec![0.0; x.len()]) + 0.5 * r * squared_distance(x, center)
    };
    (0..x.len()).flat_map(|i| [(i, STEP), (i, -STEP)]).any(|(i, step)| {
        let mut beside = x.to_vec();
        beside[i] += step;
        objective(&beside) < objective(x) - 1e-3 * STEP * r
    })
}

/// In a mirror, so that the solver's axes are not the penalty's. A zero normal changes nothing.
fn reflect(normal: &[f64], x: &[f64]) -> Vec<f64> {
    let mut image = x.to_vec();
    axpy(-2.0 * dot(normal, x) / dot(normal, normal).max(f64::MIN_POSITIVE), normal, &mut image);
    image
}

/// `make results` reads what this prints, for `docs/performance.md`.
#[test]
fn at_most_one_success_in_a_hundred_is_no_local_minimum() {
    const DRAWS: usize = 150;
    let (mut rng, mut all_false) = (ChaCha8Rng::seed_from_u64(1), 0);
    for (name, subtrahend) in SUBTRAHENDS {
        let (mut successes, mut false_ones, mut calls) = (0, 0, 0);
        for draw in 0..DRAWS {
            let n = [2, 3, 5, 8, 12, 20][rng.random_range(0..6)];
            let r = [0.1, 0.3, 1.0, 3.0][rng.random_range(0..4)];
            let mut vector =
                |size| Vec::from_iter((0..n).map(|_| size * rng.random_range(-2.0..2.0)));
            let (mut center, normal) = (vector(1.0), vector(f64::from(draw % 3 == 0)));
            if draw % 5 == 0 {
                // Whole numbers put the start on kinks, and make ties.
                center.iter_mut().for_each(|c: &mut f64| *c = c.round());
            }
            let f = |x: &[f64], g: &mut [f64]| {
                let value = penalty(subtrahend, &reflect(&normal, x), g);
                g.copy_from_slice(&reflect(&normal, g));
                value
            };
            let solution = Problem::new(&reflect(&normal, &center), r).solve(f).unwrap();
            calls += solution.calls;
            if solution.status == Status::Converged {
                let x = reflect(&normal, &solution.x);
                successes += 1;
                false_ones += usize::from(falls_along_an_axis(subtrahend, &center, r, &x));
            }
        }
        println!("less {name}: {false_ones} of {successes} false, {} calls", calls / DRAWS);
        assert!(10 * successes >= 9 * DRAWS, "less {name}: {successes} successes");
        all_false += false_ones;
    }
    assert!(100 * all_false <= DRAWS * SUBTRAHENDS.len(), "{all_false}");
}

#[test]
fn a_local_maximum_is_left() {
    for n in 1..6 {
        let f = |x: &[f64], g: &mut [f64]| sum_of_largest(n, -1.0, x, g);
        let solution = Problem::new(&vec![0.0; n], 1.0).solve(f).unwrap();
        assert!(solution.x.iter().all(|x| (x.abs() - 1.0).abs() < 1e-7), "{solution:?}");
    }
}

#[test]
fn a_pair_of_cuts_that_looks_convex_does_not_hold_the_origin() {
    let solution = Problem::new(&[1.0; 3], 0.1).solve(|x, g| penalty(two_norm, x, g)).unwrap();
    assert!((solution.objective - 0.1).abs() < 1e-9, "{solution:?}");
}
