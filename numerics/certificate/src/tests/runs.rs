//! Level steps on functions whose minimiser has a closed form. Both bounds must hold after each call.

use proxhost_plugin_api::{Answer, Bounds, Task};
use proxhost_vector::{distance, dot, squared_distance};

use super::{assert_near, convex, draws};
use crate::{Certificate, LevelMethod};

/// Takes level steps until `gap` is proved, in at most the task's budget. Returns the points.
#[track_caller]
pub fn descend(
    certificate: &mut Certificate,
    task: &Task,
    mut oracle: impl FnMut(&[f64]) -> Answer,
    (minimiser, minimum): (&[f64], f64),
    gap: f64,
) -> Vec<Vec<f64>> {
    let (mut method, mut points) = (LevelMethod::default(), Vec::new());
    let mut next = Some(task.start());
    while let Some(x) = next {
        assert!(points.len() <= task.budget, "the gap is still {:e}", certificate.gap());
        certificate.add_answer(&x, &oracle(&x), Some(points.len()));
        points.push(x);
        let best = certificate.base().x.clone();
        if let Ok(bound) = certificate.error_bound(&best) {
            assert!(bound >= distance(&best, minimiser), "{bound:e} at {best:?}");
        }
        next = method.propose(certificate, gap);
        next.iter().for_each(|x| method.take(certificate, x));
        if let Ok(bound) = certificate.known_lower_bound() {
            assert!(bound <= minimum, "{bound} is above {minimum}");
        }
    }
    assert!(certificate.gap() <= gap, "it ends at a gap of {:e}", certificate.gap());
    points
}

/// `sum weight_i |x_i - kink_i| - (rho/2) |x|^2`.
struct Kinks {
    weights: Vec<f64>,
    kinks: Vec<f64>,
    rho: f64,
}

impl Kinks {
    fn drawn(units: &[f64], rho: f64) -> Self {
        let mut draw = draws(units.len());
        let weights = units.iter().map(|unit| (2.0 + draw()) / unit).collect();
        Self { weights, kinks: units.iter().map(|unit| draw() * unit).collect(), rho }
    }

    fn answer(&self, x: &[f64]) -> Answer {
        let mut answer = Answer::new(x.len(), 0);
        answer.f = -0.5 * self.rho * dot(x, x);
        for (i, (weight, kink)) in self.weights.iter().zip(&self.kinks).enumerate() {
            answer.f += weight * (x[i] - kink).abs();
            answer.subgradient[i] = weight * (x[i] - kink).signum() - self.rho * x[i];
        }
        answer
    }

    /// By soft thresholding, and then projection.
    fn solution(&self, task: &Task) -> (Vec<f64>, f64) {
        let (r, mut x) = (task.prox_parameter, self.kinks.clone());
        for (i, x) in x.iter_mut().enumerate().filter(|_| r > 0.0) {
            let (free, reach) = (r * task.center[i], self.weights[i]);
            *x = x.clamp((free - reach) / (r - self.rho), (free + reach) / (r - self.rho));
        }
        task.bounds.iter().for_each(|bounds| bounds.project(&mut x));
        let minimum = self.answer(&x).f + 0.5 * r * squared_distance(&x, task.center);
        (x, minimum)
    }
}

const CENTER: [f64; 4] = [2.5, -0.3, 0.1, -1.9];

fn small_box(unit: &[f64]) -> Bounds {
    let side = |side: [f64; 4]| side.iter().zip(unit).map(|(side, unit)| side * unit).collect();
    let far = f64::INFINITY;
    Bounds::new(side([-far, 1.2, -3.0, -far]), side([-1.1, far, 3.0, far])).unwrap()
}

#[test]
fn level_steps_prove_a_proximal_point_or_a_minimum_with_or_without_a_box() {
    let bounds = small_box(&[1.0; 4]);
    for (r, rho) in [(0.0, 0.0), (3.0, 0.0), (5.0, 2.0)] {
        for bounds in [None, Some(&bounds)] {
            let (f, mut task) = (Kinks::drawn(&[1.0; 4], rho), Task::new(&CENTER, r, 100));
            task.bounds = bounds;
            let (x, minimum) = f.solution(&task);
            let certificate = &mut Certificate::new(&task, rho, 0.0);
            descend(certificate, &task, |x| f.answer(x), (&x, minimum), 1e-8);
            assert!(r == 0.0 || certificate.error_bound(&x).unwrap() < 1e-3);
        }
    }
}

#[test]
fn variables_in_very_different_units_take_no_longer() {
    for units in [[1e-9, 1.0, 1e9, 1e4], [1e-40; 4], [1e40; 4]] {
        let (f, bounds) = (Kinks::drawn(&units, 0.0), small_box(&units));
        let center: Vec<f64> = CENTER.iter().zip(units).map(|(x, unit)| x * unit).collect();
        let mut task = Task::new(&center, 0.0, 100);
        task.bounds = Some(&bounds);
        let (x, minimum) = f.solution(&task);
        let certificate = &mut Certificate::new(&task, 0.0, 0.0);
        descend(certificate, &task, |x| f.answer(x), (&x, minimum), 1e-8);
    }
}

#[test]
fn the_bounds_hold_for_an_f_that_is_noisy_or_has_few_digits() {
    let (f, task) = (Kinks::drawn(&[1.0; 4], 0.0), Task::new(&CENTER, 3.0, 100));
    let (x, minimum) = f.solution(&task);
    let mut draw = draws(5);
    let mut run = |accuracy, gap, spoil: fn(f64, f64) -> f64| {
        let oracle = |x: &[f64]| {
            let mut answer = f.answer(x);
            answer.f = spoil(answer.f, draw());
            answer
        };
        descend(&mut Certificate::new(&task, 0.0, accuracy), &task, oracle, (&x, minimum), gap);
    };
    run(1e-3, 1e-2, |f, noise| f + 1e-3 * noise);
    run(0.0, 1e-3, |f, _| f64::from(f as f32));
    run(0.0, 1e-5, |f, _| f + 1e8 - 1e8);
}

#[test]
fn weights_and_primals_outlast_the_cuts_that_are_dropped() {
    let f = Kinks::drawn(&[1.0; 4], 0.0);
    for (r, capacity) in [(0.0, 12), (0.5, 5)] {
        let task = Task::new(&CENTER, r, 200);
        let certificate = &mut Certificate { capacity, ..Certificate::new(&task, 0.0, 0.0) };
        let oracle = |x: &[f64]| {
            let mut answer = f.answer(x);
            answer.primal = vec![answer.subgradient.clone()];
            answer
        };
        let (x, minimum) = f.solution(&task);
        let points = descend(certificate, &task, oracle, (&x, minimum), 1e-2);
        assert!(points.len() > capacity && certificate.cuts().len() <= capacity);

        let weights = certificate.weights(points.len()).unwrap();
        let slopes = |i| points.iter().map(|x| f.answer(x).subgradient[i]).collect::<Vec<_>>();
        let mean = [0, 1, 2, 3].map(|i| dot(&weights, &slopes(i)));
        assert_near(&[weights.iter().sum()], &[1.0], 1e-12);
        assert_near(&certificate.primal().unwrap()[0], &mean, 1e-12);
        assert_near(&certificate.known_aggregate().unwrap().slope, &mean, 1e-12);
    }
}

#[test]
fn of_many_answers_the_lowest_and_its_neighbours_are_kept() {
    let mut certificate = convex(&[0.0], 0.0);
    for x in (1..200).map(|k| f64::from((k * 37) % 199 - 99) + 0.5) {
        certificate.add(&[x], x * x, &[2.0 * x], None);
    }
    // The tangents at -0.5 and 0.5 meet there.
    assert_near(&[certificate.lower_bound().unwrap(), certificate.lowest.1], &[-0.25, 0.25], 1e-12);
    assert!(certificate.cuts().len() < 40);
}

#[test]
fn an_enlarged_certificate_has_room_for_a_vertex_in_1000_variables() {
    let capacity = |n| convex(&vec![0.0; n], 0.0).enlarged().capacity;
    assert!([1, 30, 1000].into_iter().all(|n| capacity(n) > 2 * n + 2));
    assert!(capacity(100_000) * 100_000 <= 5_000_000);
}
