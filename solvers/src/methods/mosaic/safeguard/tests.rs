//! The hypotheses of the convergence theorem, and its conclusion.

use proxhost_plugin_api::Task;
use proxhost_plugin_api::testing::{Call, with_oracle};
use proxhost_trials::awkward::Awkward;
use proxhost_trials::functions::taxicab;

use super::*;
use crate::methods::mosaic::Options;
use crate::methods::mosaic::run::Run;

/// One solved subproblem.
pub struct Entry {
    pub center: Sample,
    pub weight: f64,
    pub predicted: f64,
}

/// Returns the number of serious steps and of null steps. No subgradient is longer than `steepest`.
fn assert_hypotheses(log: &[Entry], calls: &[Call], steepest: f64, label: u64) -> [usize; 2] {
    let most = |it: &Entry| {
        let rounding = 100.0 * f64::EPSILON * steepest * steepest / it.weight + it.center.noise();
        (1.0 + 1e-9) * it.predicted + rounding
    };
    let mut steps = [0; 2];
    for entry @ Entry { center, weight, .. } in log {
        // The model is below f, so it predicts no less than any point gains.
        for call in calls {
            let reached = call.objective + 0.5 * weight * squared_distance(&call.x, &center.x);
            assert!(center.objective() - reached <= most(entry), "{label}");
        }
    }
    for [last, next] in log.array_windows() {
        let is_null = last.center.x == next.center.x;
        if is_null && SUFFICIENT * last.predicted <= last.center.noise() {
            continue;
        }
        if is_null {
            // It keeps the aggregate and the weight, so its minimum can only rise.
            assert_eq!(last.weight, next.weight, "{label}");
            assert!(next.predicted <= most(last), "{label}");
        } else {
            let gain = last.center.objective() - next.center.objective();
            assert!(gain + last.center.noise() >= SUFFICIENT * last.predicted, "{label}");
        }
        steps[usize::from(is_null)] += 1;
    }
    steps
}

#[test]
fn the_hypotheses_hold_on_drawn_runs() {
    let mut steps = [0; 2];
    for seed in 0..224 {
        let problem = Awkward::draw(seed);
        let mut task = Task::new(&problem.center, problem.prox_parameter, 1000);
        task.convex = seed % 2 == 0;
        // With three cuts, the aggregate has to be made again and again.
        let options = Options { planes: (seed % 3 == 0).then_some(3), ..Options::default() };
        let mut steepest: f64 = 0.0;
        let (calls, log) = with_oracle(
            task,
            |x, g| {
                let value = problem.evaluate(x, g);
                steepest = steepest.max(norm(g));
                value
            },
            |oracle| {
                let history = History::begin(oracle).unwrap();
                let mut run = Run::new(oracle, history, &options);
                let _ = run.solve(oracle);
                run.safeguard.log
            },
        );
        assert!(!log.is_empty() || calls.len() < 5 * window(problem.center.len()), "{seed}");
        let [serious, null] = assert_hypotheses(&log, &calls, steepest, seed);
        steps = [steps[0] + serious, steps[1] + null];
    }
    assert!(steps.iter().all(|count| *count > 100), "{steps:?}");
}

#[test]
fn it_converges_with_no_help_from_the_other_steps() {
    for (n, r) in [(2, 0.0), (5, 0.0), (5, 0.1)] {
        let center = vec![1.0; n];
        let (calls, log) = with_oracle(Task::new(&center, r, 3000), taxicab, |oracle| {
            let mut history = History::begin(oracle).unwrap();
            let rules = Rules::new(oracle, &Options::default(), history.start());
            let mut safeguard = Safeguard::new(oracle, rules, history.start());
            while history.evaluate(oracle, vec![9.0; n]).is_ok() {
                let _ = safeguard.watch(oracle, &mut history);
            }
            safeguard.log
        });
        assert_hypotheses(&log, &calls, (n * n) as f64, n as u64);
        let lowest = calls.iter().map(|call| call.objective).fold(f64::INFINITY, f64::min);
        assert!(lowest - 0.5 * r * (n as f64) < 1e-8, "{lowest}");
    }
}
