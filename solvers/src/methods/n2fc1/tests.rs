use proxhost_bundle::{Bundle, Cut};
use proxhost_plugin_api::Task;
use proxhost_plugin_api::testing::{rehearse, with_oracle};
use proxhost_trials::functions::{bowl, kinked_valley, taxicab};
use proxhost_trials::{assert_robust, closest_approach, lowest, run};
use proxhost_vector::dot;

use super::direction::Direction;
use super::*;

#[test]
fn the_subproblem_matches_its_solution_on_paper() {
    // With slopes 1 and -1 and errors 0 and 1, the second's share is the lesser of epsilon and 1/2.
    for (epsilon, d, multiplier) in [(0.1, -0.8, 1.6), (0.4, -0.2, 0.4), (0.7, 0.0, 0.0)] {
        for guess in [1e-9, 1.0, 1e9] {
            let mut bundle = Bundle::about(&Point::new(vec![0.0], 0.0, vec![1.0]), None);
            bundle.push(&[-1.0], Cut { error: 1.0, distance: 0.0 });
            let found = Direction::find(&mut bundle, &[0.0], 0.0, epsilon, guess).unwrap();
            assert!(
                (found.vector[0] - d).abs() < 1e-9 && (found.multiplier - multiplier).abs() < 1e-9
            );
        }
    }
}

#[test]
fn directions_keep_within_epsilon_and_serious_steps_meet_both_wolfe_inequalities() {
    let (calls, searches) =
        with_oracle(Task::new(&[-1.0, 2.0], 0.0, 1000), kinked_valley, |oracle| {
            let options = Options::default();
            let region = Region::new(oracle, &options).unwrap();
            let start = Point::at_center(oracle).unwrap();
            let mut tolerances = Tolerances::new(&options, &start, 0.0).unwrap();
            let mut search = Search::new(&options, &region, &tolerances);
            let mut memory = Memory::new(start, &region.bounds, tolerances.gamma, 100);
            let (mut searches, mut serious) = (0, 0);
            while serious < 8 {
                let epsilon = tolerances.epsilon();
                let direction = memory.direction(epsilon).unwrap();
                assert!(direction.mean_weight <= epsilon);
                assert_eq!(direction.multiplier * (epsilon - direction.mean_weight), 0.0);
                if tolerances.is_negligible(&direction) {
                    assert!(tolerances.tighten(&direction));
                    continue;
                }
                searches += 1;
                match search.run(oracle, memory.center(), &direction, &tolerances).unwrap() {
                    Step::Null(trial) => memory.learn(&trial),
                    Step::Serious { to, t, .. } => {
                        assert!(to.value < memory.center().value - options.m1 * t * direction.rate);
                        assert!(
                            dot(&to.gradient, &direction.vector) >= -options.m2 * direction.rate
                        );
                        tolerances.follow_step(t * direction.rate);
                        memory.move_to(to);
                        serious += 1;
                    }
                }
            }
            searches
        });
    assert!(calls.len() > searches + 1, "no search took more than one call");
}

#[test]
fn it_stays_in_the_box_of_its_options_and_claims_nothing_at_its_bound() {
    let options = Options { lower: Some(0.25), upper: Some(2.0), ..Options::default() };
    // The center is outside. Without the box the solution would be (2.5, 1/3, 0.5, -0.4).
    for (f, solution) in [
        (bowl as fn(&[f64], &mut [f64]) -> f64, [2.0, 1.0 / 3.0, 0.5, 0.25]),
        (taxicab, [2.0, 0.25, 0.25, 0.25]),
    ] {
        let run = rehearse::<N2fc1>(Task::new(&[5.0, 1.0, 2.0, -2.0], 1.0, 200), &options, f);
        assert!(run.calls.iter().flat_map(|call| &call.x).all(|x| (0.25..=2.0).contains(x)));
        assert!(closest_approach(&run, &solution) < 1e-6, "{:?}", run.best());
        assert!(run.outcome.is_err());
    }
}

#[test]
fn by_default_nothing_fences_it_in() {
    let far = |x: &[f64], g: &mut [f64]| taxicab(&[x[0] - 3e5], g);
    assert!(lowest(&run::<N2fc1>(Task::new(&[0.0], 0.0, 1000), far)) < 1e-9);
}

#[test]
fn a_small_bundle_still_converges() {
    let options = Options { bundle_size: 4, ..Options::default() };
    let run = rehearse::<N2fc1>(Task::new(&[3.0, -0.5, 2.0], 0.0, 2000), &options, taxicab);
    assert!(lowest(&run) < 1e-3, "{}", lowest(&run));
}

#[test]
fn it_follows_a_nonconvex_valley() {
    assert!(lowest(&run::<N2fc1>(Task::new(&[-1.0, 2.0], 0.0, 2000), kinked_valley)) < 1e-6);
}

#[test]
fn it_is_robust() {
    assert_robust::<N2fc1>();
}
