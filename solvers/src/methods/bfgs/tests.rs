use proxhost_plugin_api::Task;
use proxhost_plugin_api::testing::rehearse;
use proxhost_trials::functions::{bowl, kinked_valley, taxicab};
use proxhost_trials::{assert_robust, closest_approach, lowest, reason, run};
use proxhost_vector::{distance, dot};

use super::*;

#[test]
fn it_is_robust() {
    assert_robust::<Bfgs>();
}

/// On `|x|`, a step across the kink leaves H at half its length. From 32 a first step of 56 leads
/// to -24 and 4. Then -10 is too high, and bisection gives -3: an eighth of -24, three calls later.
/// A search that interpolated would land on the kink, and a strong Wolfe search would never end.
#[test]
fn it_straddles_a_kink_and_gains_a_bit_with_each_call() {
    for memory in [None, Some(1)] {
        let options = Options { first_step: 56.0 / 6.4, memory, ..Options::default() };
        let calls = rehearse::<Bfgs>(Task::new(&[32.0], 0.0, 7), &options, taxicab).calls;
        let points: Vec<f64> = calls.iter().map(|call| call.x[0]).collect();
        let expected = [32.0, -24.0, 4.0, -10.0, -3.0, 0.5, -1.25, -0.375];
        assert!(distance(&points, &expected) < 1e-12, "{points:?}");
    }
}

/// `V' H V + s s'/s'u` with `V = I - u s'/s'u`, from `s'u/u'u` times I.
#[test]
fn both_forms_of_the_metric_follow_the_textbook_update() {
    fn times(pairs: &[[Vec<f64>; 2]], size: f64, g: &[f64]) -> Vec<f64> {
        let Some(([s, u], older)) = pairs.split_last() else {
            return g.iter().map(|g| size * g).collect();
        };
        let share = dot(s, g) / dot(s, u);
        let inner: Vec<f64> = g.iter().zip(u).map(|(g, u)| g - share * u).collect();
        let inner = times(older, size, &inner);
        let along = share - dot(u, &inner) / dot(s, u);
        inner.iter().zip(s).map(|(inner, s)| inner + along * s).collect()
    }

    for memory in [None, Some(2)] {
        let (mut metric, mut pairs, mut size) = (Metric::new(3, memory, 0.7), Vec::new(), 0.7);
        for g in [[1.0, -2.0, 0.5], [0.3, 1.0, 2.0], [-4.0, 0.1, 1.0], [1.0; 3], [2.0, 0.0, -1.0]] {
            let direction = metric.direction(&g);
            let kept = &pairs[pairs.len().saturating_sub(memory.unwrap_or(usize::MAX))..];
            assert!(distance(&direction, &times(kept, size, &g.map(|g| -g))) < 1e-13);

            let s: Vec<f64> = direction.iter().map(|d| 0.5 * d).collect();
            let u = vec![s[0], 2.0 * s[1], 7.0 * s[2]];
            if pairs.is_empty() || memory.is_some() {
                size = dot(&s, &u) / dot(&u, &u);
            }
            metric.update(0.5, direction, u.clone());
            pairs.push([s, u]);
        }
    }
}

#[test]
fn it_converges_on_a_bowl_and_on_kinks() {
    for (f, r, solution) in [
        (bowl as fn(&_, &mut _) -> _, 1.0, [1.5, -1.0]),
        (bowl, 0.0, [0.0; 2]),
        (taxicab, 2.0, [2.5, -2.0]),
        (taxicab, 0.0, [0.0; 2]),
        (kinked_valley, 0.0, [1.0; 2]),
    ] {
        let run = run::<Bfgs>(Task::new(&[3.0, -3.0], r, 1000), f);
        assert!(closest_approach(&run, &solution) < 1e-6, "{solution:?}: {:?}", run.best());
        assert_eq!(run.outcome, Ok(Converged), "{solution:?}");
    }
}

#[test]
fn a_failed_search_is_no_proof() {
    let misled = |x: &[f64], g: &mut [f64]| -bowl(x, g);
    assert!(reason(&run::<Bfgs>(Task::new(&[3.0, -3.0], 0.0, 1000), misled)).is_some());
}

#[test]
fn a_dimension_too_large_for_a_matrix_gets_the_limited_form() {
    let center = vec![1.0; 100_000];
    let ball = |x: &[f64], g: &mut [f64]| {
        g.copy_from_slice(x);
        0.5 * dot(x, x)
    };
    assert!(lowest(&run::<Bfgs>(Task::new(&center, 0.0, 10), ball)) < 1e-12);
}

#[test]
fn a_start_on_a_kink_does_not_end_the_run() {
    // The subgradient there is (1, 2), and F rises against it.
    let run = run::<Bfgs>(Task::new(&[1.0, 0.0], 0.0, 1000), taxicab);
    assert!(lowest(&run) < 1e-12, "{:?}", run.best());
}
