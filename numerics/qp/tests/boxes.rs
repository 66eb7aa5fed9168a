//! The programme within a box, against the duality gap of the step that it gives.

use proxhost_qp::{BoxQp, Subproblem};
use proxhost_vector::{axpy, dot, squared_norm};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

#[test]
fn a_bound_cuts_a_step_short() {
    let mut qp = BoxQp::new(2, &[0.0, f64::NEG_INFINITY], &[f64::INFINITY; 2]);
    qp.push(&[3.0, 1.0]);
    qp.solve(|_| 0.0, Subproblem { x: &[1.0, 0.0], weight: 2.0, shift: None }).unwrap();
    assert_eq!(qp.aggregate(), [2.0, 1.0]);
    assert_eq!(qp.bound_error(&[1.0, 0.0]), 1.0);
}

/// Each dimension is solved many times, as columns come and go and the point moves.
#[test]
fn the_step_is_feasible_and_closes_the_duality_gap() {
    for (seed, n) in (0..).zip([1, 2, 3, 5, 30, 100, 500].repeat(6)) {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let is_lattice = seed % 2 == 0;
        let draw = |rng: &mut ChaCha8Rng| -> Vec<f64> {
            let entries = (0..n).map(|_| rng.random_range(-1.5..1.5));
            entries.map(|entry: f64| if is_lattice { entry.round() } else { entry }).collect()
        };
        let kinds = [(0.0, 0.0), (0.0, 0.1), (-1.0, 1.0), (0.0, f64::INFINITY), (-f64::MAX, 0.2)];
        let (lower, upper): (Vec<_>, Vec<_>) =
            (0..n).map(|_| kinds[rng.random_range(0..5)]).unzip();
        let (mut qp, mut errors) = (BoxQp::new(n, &lower, &upper), Vec::new());
        for _ in 0..25 {
            if !errors.is_empty() && rng.random_bool(0.3) {
                let gone = rng.random_range(0..errors.len());
                qp.remove(gone);
                errors.remove(gone);
            }
            qp.push(&draw(&mut rng));
            errors.push(if is_lattice { 0.0 } else { rng.random_range(0.0..0.1) });
            let (mut x, mut shift) = (draw(&mut rng), draw(&mut rng));
            (0..n).for_each(|i| x[i] = x[i].clamp(lower[i], upper[i]));
            shift.iter_mut().for_each(|entry| *entry *= (seed % 3) as f64);
            let weight = [0.1, 1.0, 10.0][rng.random_range(0..3)];
            qp.solve(|j| weight * errors[j], Subproblem { x: &x, weight, shift: Some(&shift) })
                .unwrap();

            let step: Vec<f64> = (0..n).map(|i| -(qp.aggregate()[i] + shift[i]) / weight).collect();
            let is_inside =
                |i: usize| (lower[i] - 1e-12..=upper[i] + 1e-12).contains(&(x[i] + step[i]));
            assert!((0..n).all(is_inside), "seed {seed}");
            let cuts = (0..errors.len()).map(|j| dot(qp.column(j), &step) - errors[j]);
            let primal = cuts.fold(f64::MIN, f64::max)
                + dot(&shift, &step)
                + 0.5 * weight * squared_norm(&step);

            assert!((qp.mean(|_| 1.0) - 1.0).abs() < 1e-12);
            let mut sum = qp.aggregate_of_columns();
            axpy(1.0, &shift, &mut sum);
            qp.active_bounds()
                .for_each(|(bound, multiplier)| sum[bound.coordinate] += bound.sign * multiplier);
            let dual =
                -qp.mean(|j| errors[j]) - qp.bound_error(&x) - 0.5 * squared_norm(&sum) / weight;
            assert!((primal - dual).abs() < 1e-10 * (1.0 + dual.abs()), "{seed}: {primal} {dual}");
        }
    }
}

/// Halfspaces come and go too, and some are opposite or leave no room.
#[test]
fn a_step_under_penalties_closes_the_duality_gap() {
    for (seed, n) in (0..).zip([1, 2, 3, 8, 40, 450].repeat(8)) {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let draw = |rng: &mut ChaCha8Rng| -> Vec<f64> {
            let entries = (0..n).map(|_| rng.random_range(-1.5..1.5));
            entries.map(|entry: f64| if seed % 4 == 0 { entry.round() } else { entry }).collect()
        };
        let side = if seed % 5 < 2 { 0.3 } else { f64::INFINITY };
        let mut qp = BoxQp::with_penalties(n, &vec![-side; n], &vec![side; n], 4);
        let (mut errors, mut halfspaces) = (Vec::new(), Vec::<(usize, Vec<f64>)>::new());
        for round in 0..30 {
            if round > 0 && rng.random_bool(0.5) {
                let gone = [errors.len(), halfspaces.len()].map(|it| rng.random_range(0..it));
                qp.remove(gone[0]);
                errors.remove(gone[0]);
                qp.remove_halfspace(gone[1]);
                halfspaces.remove(gone[1]);
            }
            qp.push(&draw(&mut rng));
            errors.push(rng.random_range(0.0..0.1));
            let opposite = halfspaces.last().filter(|_| rng.random_bool(0.3));
            let (penalty, normal) = match opposite {
                Some((penalty, normal)) => (*penalty, normal.iter().map(|it| -it).collect()),
                None => (rng.random_range(0..4), draw(&mut rng)),
            };
            qp.push_halfspace(penalty, &normal);
            halfspaces.push((penalty, normal));
            qp.rooms_mut().fill_with(|| [0.0, -0.2, 0.1][rng.random_range(0..3)]);
            let weights = [(); 4].map(|()| [0.01, 1.0, 50.0][rng.random_range(0..3)]);
            (0..4).for_each(|penalty| qp.set_penalty(penalty, weights[penalty]));
            let (x, shift) = (vec![0.0; n], draw(&mut rng));
            qp.solve(|j| 2.0 * errors[j], Subproblem { x: &x, weight: 2.0, shift: Some(&shift) })
                .unwrap();

            let step: Vec<f64> = (0..n).map(|i| -(qp.aggregate()[i] + shift[i]) / 2.0).collect();
            let (mut excesses, mut paid, mut sum) = ([0.0; 4], [0.0; 4], shift.clone());
            for (k, (penalty, normal)) in halfspaces.iter().enumerate() {
                excesses[*penalty] = (dot(normal, &step) - qp.rooms()[k]).max(excesses[*penalty]);
                paid[*penalty] += qp.halfspace_multipliers()[k];
                axpy(qp.halfspace_multipliers()[k], normal, &mut sum);
            }
            assert!((0..4).all(|penalty| paid[penalty] <= weights[penalty] * (1.0 + 1e-12)));
            let cuts = (0..errors.len()).map(|j| dot(qp.column(j), &step) - errors[j]);
            let model = cuts.fold(f64::MIN, f64::max) + dot(&weights, &excesses);
            let primal = model + dot(&shift, &step) + squared_norm(&step);

            axpy(1.0, &qp.aggregate_of_columns(), &mut sum);
            qp.active_bounds()
                .for_each(|(bound, multiplier)| sum[bound.coordinate] += bound.sign * multiplier);
            let error = qp.mean(|j| errors[j]) + qp.bound_error(&x) + qp.halfspace_error();
            let dual = -error - 0.25 * squared_norm(&sum);
            assert!((primal - dual).abs() < 1e-9 * (1.0 + dual.abs()), "{seed}: {primal} {dual}");
        }
    }
}
