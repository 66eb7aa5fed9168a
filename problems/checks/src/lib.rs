//! Checks that the tests of the stock families share. Each `assert_` panics with the evidence.

use std::ops::Range;

use proxhost_plugin_api::{Family, Instance, Settings};
use proxhost_vector::{axpy, dot, norm, scale};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Finite numbers at which arithmetic tends to break.
pub const EXTREMES: [f64; 11] =
    [0.0, -0.0, 5e-324, -3e-310, 1e-160, -1e-100, 1e100, -1e153, 1e300, f64::MAX, f64::MIN];

/// `f(x)` and the oracle's subgradient.
pub fn evaluate(instance: &mut Instance, x: &[f64]) -> (f64, Vec<f64>) {
    let mut subgradient = vec![0.0; x.len()];
    let value = instance.function.evaluate(x, &mut subgradient).expect("the oracle answers");
    (value, subgradient)
}

/// `F(x)`.
pub fn objective(instance: &mut Instance, x: &[f64]) -> f64 {
    let squared_distance: f64 = x.iter().zip(&instance.center).map(|(x, c)| (x - c).powi(2)).sum();
    evaluate(instance, x).0 + 0.5 * instance.prox_parameter * squared_distance
}

/// Endless seeded points, with coordinates uniform in `range`.
pub fn random_points(n: usize, range: Range<f64>, seed: u64) -> impl Iterator<Item = Vec<f64>> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    // The family under test may draw from the same seed.
    rng.set_stream(1);
    std::iter::repeat_with(move || (0..n).map(|_| rng.random_range(range.clone())).collect())
}

/// Endless seeded copies of a file's text, each cut, spliced or given odd words in a few places.
pub fn damaged_copies(text: &str, seed: u64) -> impl Iterator<Item = String> {
    const ODD_WORDS: &str = "0|1|2|3|-1|-2|0.5|1e99|1e999|nan|4294967297|99999999999999999999|\n| |,|;|:|\"|#|{|é|\u{2212}|";
    let pieces: Vec<&str> = text.split_inclusive([' ', '\n', ',', '.']).collect();
    let odd_words: Vec<&str> = ODD_WORDS.split('|').collect();
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    std::iter::repeat_with(move || {
        let mut copy: Vec<String> = pieces.iter().map(|&piece| piece.to_owned()).collect();
        for _ in 0..rng.random_range(1..4) {
            let place = rng.random_range(0..copy.len());
            let odd = odd_words[rng.random_range(0..odd_words.len())];
            match rng.random_range(0..8) {
                0 => copy.truncate(place + 1),
                1 => copy[place].push_str(odd),
                2 | 3 => copy[place] = pieces[rng.random_range(0..pieces.len())].to_owned(),
                _ => copy[place] = copy[place].replacen(copy[place].trim(), odd, 1),
            }
        }
        copy.concat()
    })
}

/// The mean of `F(center) - min F` over the first `instances` seeds.
pub fn mean_optimal_decrease<F: Family>(parameters: &F::Parameters, instances: u32) -> f64 {
    let decrease = |seed: u32| {
        let mut instance = F::build(parameters, seed.into()).expect("the case builds");
        let center = instance.center.clone();
        objective(&mut instance, &center) - instance.optimal_value.expect("the optimum is known")
    };
    (0..instances).map(decrease).sum::<f64>() / f64::from(instances)
}

/// The parameters that make up a case's name, in order.
pub fn case_name_parameters<F: Family>() -> Vec<String> {
    let declarations = F::Parameters::declarations().into_iter();
    declarations.filter(|setting| setting.in_case_name).map(|setting| setting.name).collect()
}

/// The least value of `f` on an even grid, which is refined around its best point.
///
/// A geometric grid joins it, to find basins near zero that are narrower than a step.
pub fn brute_force_minimum(range: Range<f64>, mut f: impl FnMut(f64) -> f64) -> f64 {
    const STEPS: u32 = 2000;
    let Range { mut start, mut end } = range;
    let (mut best, mut least) = (start, f64::INFINITY);
    for _ in 0..6 {
        let step = (end - start) / f64::from(STEPS);
        let even = (0..=STEPS).map(|i| start + f64::from(i) * step);
        let geometric = (0..60).map(|k| 0.5_f64.powi(k)).flat_map(|t| [t, -t]);
        for t in even.chain(geometric.filter(|t| (start..end).contains(t))) {
            let value = f(t);
            if value < least {
                (best, least) = (t, value);
            }
        }
        (start, end) = (best - step, best + step);
    }
    least
}

/// Requires agreement to `tolerance`, relative to `1 + |expected|`.
#[track_caller]
pub fn assert_close(actual: f64, expected: f64, tolerance: f64) {
    let close = (actual - expected).abs() <= tolerance * (1.0 + expected.abs());
    assert!(close, "{actual:?} is not within {tolerance:e} of {expected:?}");
}

/// Compares the subgradient with central differences, at a point where `f` is smooth.
#[track_caller]
pub fn assert_gradient_matches_differences(instance: &mut Instance, x: &[f64]) {
    let (value, gradient) = evaluate(instance, x);
    for (i, slope) in gradient.into_iter().enumerate() {
        let step = 1e-6 * x[i].abs().max(0.01);
        let mut value_at = |offset: f64| {
            let mut moved = x.to_vec();
            moved[i] += offset;
            evaluate(instance, &moved).0
        };
        let difference = (value_at(step) - value_at(-step)) / (2.0 * step);
        let tolerance = 1e-6 * (1.0 + slope.abs()) + 16.0 * f64::EPSILON * value.abs() / step;
        let close = (difference - slope).abs() <= tolerance;
        assert!(close, "slope {i} at {x:?} is {slope}, but differences give {difference}");
    }
}

/// Compares the claimed optimum with a search of `range` along each axis through the center,
/// which is a global search if F is separable or its solution lies on one of those axes.
#[track_caller]
pub fn assert_optimum_matches_axis_search(instance: &mut Instance, range: Range<f64>) {
    let center = instance.center.clone();
    let start = objective(instance, &center);
    let mut least = start;
    for i in 0..center.len() {
        let mut x = center.clone();
        let along_axis = brute_force_minimum(range.clone(), |t| {
            x[i] = t;
            objective(instance, &x)
        });
        least += along_axis.min(start) - start;
    }
    let claimed = instance.optimal_value.expect("the optimum is known");
    assert_close(claimed, least, 1e-10);
    if let Some(solution) = instance.solution.clone() {
        assert_close(objective(instance, &solution), claimed, 1e-14);
    }
}

/// Requires that the solution, if there is one, attains the optimum and beats the points around it.
#[track_caller]
pub fn assert_solution_is_locally_best(instance: &mut Instance) {
    let Some(solution) = instance.solution.clone() else { return };
    let optimum = instance.optimal_value.expect("the optimum is known");
    assert_close(objective(instance, &solution), optimum, 1e-14);
    for offset in random_points(solution.len(), -1e-3..1e-3, 1).take(200) {
        let x: Vec<f64> = solution.iter().zip(offset).map(|(x, offset)| x + offset).collect();
        assert!(objective(instance, &x) > optimum, "{x:?} is as good as the solution");
    }
}

/// Whether `f` lies above its tangents at seeded points, and at likely kinks: the center, the
/// solution and points with whole coordinates. A convex `f` with true subgradients does.
pub fn tangents_stay_below(instance: &mut Instance) -> bool {
    let n = instance.center.len();
    let mut points = vec![instance.center.clone(), vec![0.0; n]];
    points.extend(instance.solution.clone());
    for x in [0.3, 1.0, 3.0].into_iter().flat_map(|r| random_points(n, -r..r, 1).take(60)) {
        points.extend([x.iter().map(|x| x.round()).collect(), x]);
    }
    let answers: Vec<_> = points.iter().map(|x| (x, evaluate(instance, x))).collect();
    answers.iter().all(|(x, (at_x, slopes))| {
        answers.iter().all(|(y, (at_y, _))| {
            let rise: f64 = (0..n).map(|i| slopes[i] * (y[i] - x[i])).sum();
            at_x + rise <= at_y + 1e-12 * (1.0 + at_x.abs() + at_y.abs())
        })
    })
}

/// Requires that no extreme point makes the oracle panic or return NaN.
#[track_caller]
pub fn assert_survives_extreme_points(instance: &mut Instance) {
    let n = instance.center.len();
    for pair in EXTREMES.into_iter().flat_map(|a| EXTREMES.map(|b| [a, b])) {
        let x: Vec<f64> = pair.into_iter().cycle().take(n).collect();
        let (value, subgradient) = evaluate(instance, &x);
        let has_nan = value.is_nan() || subgradient.iter().any(|g| g.is_nan());
        assert!(!has_nan, "{x:?} gives {value} and {subgradient:?}");
    }
}

/// Requires that a seed always gives the same instance, and that another seed gives another.
#[track_caller]
pub fn assert_seed_decides_instance<F: Family>(parameters: &F::Parameters) {
    let observe = |seed| {
        let mut instance = F::build(parameters, seed).expect("the case builds");
        let x = vec![0.3; instance.center.len()];
        let answer = evaluate(&mut instance, &x);
        (answer, instance.center, instance.prox_parameter, instance.optimal_value)
    };
    assert_eq!(observe(1), observe(1));
    assert_ne!(observe(1), observe(2));
}

/// For a family with random starts: the seed decides, gradients match differences at the starts, and
/// no point gives NaN.
#[track_caller]
pub fn assert_sound_from_random_starts<F: Family>(parameters: &F::Parameters) {
    assert_seed_decides_instance::<F>(parameters);
    for seed in 0..20 {
        let mut instance = F::build(parameters, seed).expect("the case builds");
        let start = instance.center.clone();
        assert_gradient_matches_differences(&mut instance, &start);
        if seed == 0 {
            assert_survives_extreme_points(&mut instance);
        }
    }
}

/// The least value that the ellipsoid method finds, from a ball around the start.
///
/// Where F is not convex, the cuts in too wide a ball can lose the minimiser.
pub fn ellipsoid_minimum(instance: &mut Instance, radius: f64) -> f64 {
    let mut x = instance.center.clone();
    let n = x.len();
    let size = n as f64;
    let growth = size / (size * size - 1.0).sqrt();
    let squeeze = ((size - 1.0) / (size + 1.0)).sqrt() - 1.0;
    let mut axes = vec![vec![0.0; n]; n];
    (0..n).for_each(|i| axes[i][i] = radius);
    let mut least = f64::INFINITY;
    for _ in 0..100 * n * n {
        let (value, g) = evaluate(instance, &x);
        least = least.min(value);
        let mut cut: Vec<f64> = axes.iter().map(|axis| dot(axis, &g)).collect();
        scale(1.0 / norm(&cut), &mut cut);
        let mut step = vec![0.0; n];
        axes.iter().zip(&cut).for_each(|(axis, &weight)| axpy(weight, axis, &mut step));
        axpy(-1.0 / (size + 1.0), &step, &mut x);
        for (axis, weight) in axes.iter_mut().zip(cut) {
            axpy(squeeze * weight, &step, axis);
            scale(growth, axis);
        }
    }
    least
}
