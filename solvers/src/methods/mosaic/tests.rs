use proxhost_bundle::Sample;
use proxhost_plugin_api::Task;
use proxhost_plugin_api::testing::{Rehearsal, rehearse};
use proxhost_trials::awkward::Awkward;
use proxhost_trials::functions::{bowl, kinked_valley, scaled, spike, taxicab};
use proxhost_trials::{assert_robust, closest_approach, lowest, reason, run};
use proxhost_vector::{axpy, distance, dot};

use super::metric::Metric;
use super::pair::{Pair, Yardstick};
use super::*;
use crate::shared::normal::Normal;

fn wavy(n: usize, size: f64) -> Vec<f64> {
    (1..=n).map(|i| size * libm::sin(2.4 * i as f64)).collect()
}

fn convex(center: &[f64], r: f64, budget: usize) -> Task<'_> {
    let mut task = Task::new(center, r, budget);
    task.convex = true;
    task
}

fn error_of_best(run: &Rehearsal, solution: &[f64]) -> f64 {
    distance(&run.best().unwrap().x, solution)
}

fn taxicab_prox(center: &[f64], r: f64) -> Vec<f64> {
    (1..).zip(center).map(|(i, c)| c.signum() * (c.abs() - f64::from(i) / r).max(0.0)).collect()
}

/// The reflection across the cut normal to a fixed, dense vector.
fn reflect(x: &[f64]) -> Vec<f64> {
    let (normal, mut image) = (wavy(x.len(), 1.0), x.to_vec());
    axpy(-2.0 * dot(&normal, x) / dot(&normal, &normal), &normal, &mut image);
    image
}

fn reflected(f: fn(&[f64], &mut [f64]) -> f64) -> impl Fn(&[f64], &mut [f64]) -> f64 {
    move |x, g| {
        let value = f(&reflect(x), g);
        g.copy_from_slice(&reflect(g));
        value
    }
}

/// `sum of x^2 + 1 - cos(6x)`: a bowl full of dips, the lowest at the origin.
fn dimpled(x: &[f64], g: &mut [f64]) -> f64 {
    g.iter_mut().zip(x).for_each(|(g, x)| *g = 2.0 * x + 6.0 * libm::sin(6.0 * x));
    x.iter().map(|x| x * x + 1.0 - libm::cos(6.0 * x)).sum()
}

fn point_of(f: impl Fn(&[f64], &mut [f64]) -> f64, x: &[f64]) -> Sample {
    let mut g = vec![0.0; x.len()];
    let f = f(x, &mut g);
    Sample::of(&Task::new(x, 0.0, 0), x.to_vec(), f, g).unwrap()
}

#[test]
fn it_is_robust() {
    assert_robust::<Mosaic>();
}

#[test]
fn a_cut_is_matched_with_its_own_piece_and_no_other() {
    let f = |x: &[f64], g: &mut [f64]| {
        let value = bowl(x, g);
        g[0] += 5.0 * x[0].signum();
        value + 5.0 * x[0].abs()
    };
    let [left, right, trial] = [[-0.3, 1.0], [2.0, -1.0], [0.1, 0.9]].map(|x| point_of(f, &x));
    let yardstick =
        Yardstick { prox_parameter: 1.0, curvature: 0.0, center: &left, is_of_lagrangian: false };
    assert_eq!(yardstick.find_match(&trial, [&left, &right].into_iter()), Some(1));
    assert_eq!(yardstick.find_match(&trial, [&left].into_iter()), None);
}

#[test]
fn after_an_update_the_metric_meets_the_secant_equation() {
    let points = [[1.0, 2.0, -1.0], [0.5, 0.0, 1.0], [2.0, 0.1, 0.8]].map(|x| point_of(bowl, &x));
    let (weight, mut metric) = (0.5, Metric::default());
    for ends in points.windows(2) {
        let Pair { step, change, .. } = Pair::new(&ends[0], &ends[1]);
        let secant = metric.secant(step.clone(), change.clone(), 1.0, weight).unwrap();
        metric.push(secant.factor(0.0).unwrap());
        for _ in 0..2 {
            let image = metric.step_out(metric.gradient_in(change.clone()));
            let errors = image.iter().zip(&step).map(|(a, b)| (a / weight - b).abs());
            assert!(errors.fold(0.0, f64::max) < 1e-13, "{image:?}");
            metric.fold();
        }
    }
}

#[test]
fn a_sum_of_absolute_values_is_solved_to_rounding_along_any_axes() {
    let center = wavy(40, 2.0);
    let solution = taxicab_prox(&center, 20.0);
    let plain = run::<Mosaic>(convex(&center, 20.0, 100), taxicab);
    assert!(error_of_best(&plain, &solution) < 1e-11);
    let turned = run::<Mosaic>(convex(&reflect(&center), 20.0, 100), reflected(taxicab));
    assert!(error_of_best(&turned, &reflect(&solution)) < 1e-11);
}

#[test]
fn curvature_far_above_r_is_learnt() {
    let center = wavy(20, 1.0);
    let solution: Vec<f64> = (1..).zip(&center).map(|(i, c)| c / (f64::from(i) + 1.0)).collect();
    let run = run::<Mosaic>(convex(&center, 1.0, 100), bowl);
    assert!(error_of_best(&run, &solution) < 1e-11);
    assert_eq!(run.outcome, Ok(Converged));
}

#[test]
fn the_units_of_f_and_x_change_no_step() {
    let center = [-1.2, 1.0];
    let history = |f_unit: f64, x_unit: f64| {
        let center = center.map(|x| x * x_unit);
        let task = Task::new(&center, 0.5 * f_unit / (x_unit * x_unit), 200);
        let run = run::<Mosaic>(task, |x, g| {
            let unscaled = [x[0] / x_unit, x[1] / x_unit];
            scaled(f_unit / x_unit, kinked_valley)(&unscaled, g) * x_unit
        });
        run.calls.iter().map(|call| [call.x[0] / x_unit, call.x[1] / x_unit]).collect::<Vec<_>>()
    };
    // Powers of two scale without rounding.
    let (large, small) = (2f64.powi(40), 2f64.powi(-30));
    for (f_unit, x_unit) in [(large, 1.0), (small, large), (1.0, small)] {
        assert_eq!(history(f_unit, x_unit), history(1.0, 1.0));
    }
}

#[test]
fn without_a_proximal_term_it_follows_a_kinked_valley_at_any_scale_of_x() {
    for unit in [1e-8, 1.0, 1e8] {
        let run = run::<Mosaic>(Task::new(&[-1.2 * unit, unit], 0.0, 500), |x, g| {
            scaled(1.0 / unit, kinked_valley)(&[x[0] / unit, x[1] / unit], g) * unit
        });
        assert!(lowest(&run) < 1e-9, "{} at {unit:e}", lowest(&run));
    }
}

#[test]
fn rounding_errors_to_the_side_of_a_cusp_do_not_grow() {
    let center = wavy(30, 0.2);
    let run = run::<Mosaic>(Task::new(&center, 0.3, 100), reflected(spike));
    assert!(closest_approach(&run, &[0.0; 30]) < 1e-13);
}

#[test]
fn the_search_leaves_a_local_minimum() {
    let with_searches = |searches, seed| {
        let mut task = Task::new(&[2.6, -1.7], 0.1, 300);
        task.seed = seed;
        lowest(&rehearse::<Mosaic>(task, &Options { searches, ..Options::default() }, dimpled))
    };
    // F is below 0.5 only in the dip at the origin.
    assert!(with_searches(0, 0) > 1.0);
    let successes = (0..20).filter(|&seed| with_searches(3, seed) < 0.5).count();
    assert!(successes > 10, "{successes}");
}

#[test]
fn a_convex_function_gets_no_search_if_known_and_one_if_not() {
    let center = wavy(5, 2.0);
    let known = run::<Mosaic>(convex(&center, 2.0, 1000), taxicab);
    let unknown = run::<Mosaic>(Task::new(&center, 2.0, 1000), taxicab);
    assert!(known.calls.len() < 30);
    assert!((30..60).contains(&(unknown.calls.len() - known.calls.len())));
    assert_eq!((known.outcome, unknown.outcome), (Ok(Converged), Ok(Converged)));
}

#[test]
fn a_tolerance_saves_calls() {
    let center = wavy(20, 1.0);
    let [rough, exact] = [1e-4, 0.0].map(|tolerance| {
        let options = Options { tolerance, ..Options::default() };
        rehearse::<Mosaic>(convex(&center, 1.0, 100), &options, bowl)
    });
    assert_eq!(rough.outcome, Ok(Converged));
    assert!(2 * rough.calls.len() < exact.calls.len());
    assert!(lowest(&rough) - lowest(&exact) < 1e-3 * rough.calls[0].objective);
}

#[test]
fn it_descends_with_fewer_cuts_than_kinks() {
    let center = wavy(10, 2.0);
    let options = Options { planes: Some(3), updates: Some(1), ..Options::default() };
    let run = rehearse::<Mosaic>(convex(&center, 5.0, 1000), &options, taxicab);
    assert!(error_of_best(&run, &taxicab_prox(&center, 5.0)) < 0.05);
}

#[test]
fn false_subgradients_do_not_end_as_converged() {
    let run = run::<Mosaic>(convex(&[1.0, 2.0], 0.0, 1000), |x, g| -scaled(-1.0, bowl)(x, g));
    assert!(reason(&run).is_some(), "{:?}", run.outcome);
}

#[test]
fn problems_in_awkward_units_are_solved_and_no_claim_is_false() {
    let mut solved = 0;
    for seed in 0..224 {
        let problem = Awkward::draw(seed);
        let task = convex(&problem.center, problem.prox_parameter, 1000);
        let run = run::<Mosaic>(task, |x, g| problem.evaluate(x, g));
        let is_solved = problem.is_solved_by(&run.best().unwrap().x);
        assert!(is_solved || run.outcome.is_err(), "a false claim at seed {seed}");
        solved += usize::from(is_solved);
    }
    assert!(solved >= 220, "{solved}");
}

/// Each penalty is 1 less `tail(t)`, at the distance t from its kink. A fine grid gives the answer.
#[test]
fn in_one_dimension_it_finds_the_global_proximal_point_wherever_the_kink_is() {
    let geman = |t: f64| (0.2 / (t + 0.2), -0.2 / (t + 0.2).powi(2));
    let mcp = |t: f64| ((1.0 - 5.0 * t).max(0.0).powi(2), -10.0 * (1.0 - 5.0 * t).max(0.0));
    for tail in [geman as fn(f64) -> (f64, f64), mcp] {
        for (kink, offset) in wavy(40, 7.0).into_iter().zip((-20..20).map(|k| 0.09 * f64::from(k)))
        {
            let f = |x: &[f64], g: &mut [f64]| {
                let (value, slope) = tail((x[0] - kink).abs());
                g[0] = -slope * (x[0] - kink).signum();
                1.0 - value
            };
            let grid = (0..=1000).map(|k| offset * f64::from(k) / 1000.0);
            let values = grid.map(|t| 1.0 - tail(t.abs()).0 + 0.5 * (t - offset).powi(2));
            let found = lowest(&run::<Mosaic>(Task::new(&[kink + offset], 1.0, 300), f));
            assert!(found < values.fold(f64::INFINITY, f64::min) + 1e-9, "{kink}, {offset}");
        }
    }
}

/// The proximal point of the minimax concave penalty is firm thresholding.
#[test]
fn where_many_curved_pieces_meet_x_gets_more_digits_than_f_shows() {
    let center = wavy(12, 1.5);
    let firm = |c: &f64| c.signum() * 1.5 * (c.abs() - 1.0).max(0.0);
    let run = run::<Mosaic>(convex(&center, 1.0, 1000), |x, g| {
        g.iter_mut().zip(x).for_each(|(g, x)| *g = x.signum() * (1.0 - x.abs() / 3.0).max(0.0));
        x.iter().map(|x| x.abs().min(3.0)).map(|t| t - t * t / 6.0).sum()
    });
    assert!(error_of_best(&run, &center.iter().map(firm).collect::<Vec<_>>()) < 1e-11);
}

#[test]
fn noise_costs_no_more_than_its_own_size() {
    let center = wavy(12, 4.0);
    let mut normal = Normal::new(1);
    let run = run::<Mosaic>(convex(&center, 2.0, 400), |x, g| {
        let (value, mut noise) = (taxicab(x, g), [0.0; 13]);
        normal.fill(&mut noise);
        axpy(1e-6, &noise[1..], g);
        value + 1e-6 * noise[0]
    });
    assert!(closest_approach(&run, &taxicab_prox(&center, 2.0)) < 1e-5);
}

/// Each call shows one of 300 pieces, so that no two cuts ever match.
#[test]
fn among_very_many_pieces_it_learns_their_curvature() {
    let center: Vec<f64> = (1..=300).map(f64::from).collect();
    let run = run::<Mosaic>(convex(&center, 0.0, 600), |x, g| {
        let top = (0..x.len()).max_by(|&a, &b| x[a].abs().total_cmp(&x[b].abs())).unwrap();
        g.fill(0.0);
        g[top] = 2.0 * x[top];
        x[top] * x[top]
    });
    assert!(lowest(&run) < 1e-6, "{}", lowest(&run));
}

#[test]
fn a_huge_value_outside_the_domain_is_as_good_as_infinity() {
    for outside in [1e10, 1e25, f64::INFINITY] {
        let run = run::<Mosaic>(convex(&[5.0], 0.0, 200), |x, g| {
            g[0] = if x[0] > 0.0 { 1.0 - 0.01 / x[0] } else { 0.0 };
            if x[0] > 0.0 { x[0] - 0.01 * libm::log(x[0]) } else { outside }
        });
        assert!(error_of_best(&run, &[0.01]) < 1e-8, "{outside:e}");
    }
}

#[test]
fn a_function_that_falls_for_ever_is_never_converged() {
    let run = run::<Mosaic>(convex(&[1.0, 1.0], 0.0, 1000), |x, g| {
        g.copy_from_slice(&[-1.0 / x[0], x[1].signum()]);
        x[1].abs() - libm::log(x[0])
    });
    assert!(run.outcome.is_err());
}

/// The inside of the circle is a concave piece, and the outside shows no sign of that.
#[test]
fn a_stale_cut_of_a_concave_piece_proves_nothing() {
    let valley = |x: &[f64], g: &mut [f64]| {
        let excess = dot(x, x) - 1.0;
        g.copy_from_slice(&[1.0 + 40.0 * excess.signum() * x[0], 40.0 * excess.signum() * x[1]]);
        x[0] + 20.0 * excess.abs()
    };
    for center in wavy(24, 1.3).chunks(2) {
        for tolerance in [0.0, 1e-8] {
            let options = Options { tolerance, ..Options::default() };
            let run = rehearse::<Mosaic>(Task::new(center, 0.0, 2000), &options, valley);
            assert!(run.outcome.is_err() || lowest(&run) < -0.9999, "{center:?}, {tolerance}");
        }
        // F is convex at this R, and a center near the circle goes straight to it.
        let center = [1.3 * libm::cos(3.0 * center[0]), 1.3 * libm::sin(3.0 * center[0])];
        let pulled = [center[0] - 1.0 / 50.0, center[1]];
        let solution = pulled.map(|x| x / libm::hypot(pulled[0], pulled[1]));
        let run = run::<Mosaic>(convex(&center, 50.0, 1000), valley);
        assert!(error_of_best(&run, &solution) < 1e-7, "{center:?}");
    }
}

/// A step across a kink may by chance be halved by it, and then looks like one along a parabola.
#[test]
fn a_kink_between_concave_pieces_is_not_taken_for_curvature() {
    let logarithm = |x: &[f64], g: &mut [f64]| {
        g.iter_mut().zip(x).for_each(|(g, x)| *g = x.signum() / (1.0 + x.abs()));
        x.iter().map(|x| libm::log1p(x.abs())).sum()
    };
    // With R = 1/2, zero is the only minimum for a center within 1.8, and is none beyond 2.
    let prox = |c: &f64| match c.abs() {
        ..1.8 => 0.0,
        size => c.signum() * 0.5 * (size - 1.0 + ((size + 1.0) * (size + 1.0) - 8.0).sqrt()),
    };
    let mut draws = vec![0.0; 600];
    Normal::new(1).fill(&mut draws);
    let draws: Vec<f64> =
        draws.iter().map(|z| 1.5 * z).filter(|c| !(1.7..2.2).contains(&c.abs())).collect();
    for center in draws.chunks_exact(20).take(20) {
        let run = run::<Mosaic>(Task::new(center, 0.5, 1000), logarithm);
        let solution: Vec<f64> = center.iter().map(prox).collect();
        let error = error_of_best(&run, &solution);
        assert!(error < 1e-6, "{error} from {center:?}");
    }
}

#[test]
fn a_minimum_far_below_the_rounding_of_the_start_is_found() {
    for (size, r) in [(1e10, 1e-30), (1e20, 1e-20), (1e6, 1e-40), (1e38, 1.0)] {
        let run = run::<Mosaic>(convex(&[3.0, -2.0], r, 1000), scaled(size, taxicab));
        assert!(run.outcome.is_ok() && lowest(&run) < 6.5 * r + 1e-28 * size, "{size:e}, {r:e}");
    }
}

/// The outside of the sphere and its inside are two pieces, whose curvatures nearly cancel.
#[test]
fn a_steep_curved_kink_is_followed_past_the_rounding_of_f() {
    let valley = |x: &[f64], g: &mut [f64]| {
        let excess = dot(x, x) - 1.0;
        g.iter_mut().zip(x).for_each(|(g, x)| *g = 10.0 * excess.signum() * x);
        g[0] += 1.0;
        x[0] + 5.0 * excess.abs()
    };
    let (mut center, mut solution, mut normal) = ([0.0; 10], [0.0; 10], Normal::new(1));
    solution[0] = -1.0;
    let is_accurate = |_: &usize| {
        normal.fill(&mut center);
        error_of_best(&run::<Mosaic>(Task::new(&center, 0.0, 1000), valley), &solution) < 1e-11
    };
    assert!((0..20).filter(is_accurate).count() > 10);
}
