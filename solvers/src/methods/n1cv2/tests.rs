use proxhost_plugin_api::Task;
use proxhost_plugin_api::testing::{rehearse, with_oracle};
use proxhost_trials::functions::{bowl, scaled, taxicab};
use proxhost_trials::{assert_robust, closest_approach, lowest, run};

use super::*;

#[test]
fn the_trials_of_one_search_lie_on_a_curve() {
    // The model knows the kink of |x| + 2|y| along y = 0, so long steps bend to follow it.
    let (calls, ()) = with_oracle(Task::new(&[100.0, 1.0], 0.0, 100), taxicab, |oracle| {
        let options = Options::default();
        let center = Point::at_center(oracle).unwrap();
        let mut search = Search::new(&options, &center);
        let mut model = Model::new(center, 10);
        model.learn(&[Point::start(oracle, vec![100.0, -1.0]).unwrap()]);
        search.run(oracle, &mut model, 10.0).unwrap();
    });
    let trials: Vec<_> =
        calls[2..].iter().map(|call| [100.0 - call.x[0], 1.0 - call.x[1]]).collect();
    let slope = |[dx, dy]: [f64; 2]| dy / dx;
    assert!((slope(trials[0]) - 2.0).abs() < 1e-9, "{trials:?}");
    assert!((slope(trials[2]) - 0.4).abs() < 1e-9, "{trials:?}");
}

#[test]
fn a_descent_step_on_a_round_bowl_adds_its_inverse_curvature() {
    let curvature = 3.0;
    with_oracle(Task::new(&[2.0], 0.0, 100), scaled(curvature, bowl), |oracle| {
        let options = Options::default();
        let center = Point::at_center(oracle).unwrap();
        let mut weight = Weight::new(Some(100.0), &center, 0.0);
        let mut search = Search::new(&options, &center);
        let mut model = Model::new(center, 10);
        let Ok(Step::Descent(trial)) = search.run(oracle, &mut model, weight.mu()) else {
            panic!()
        };
        weight.fit(model.center(), &trial);
        assert!(trial.t > 1.0);
        assert!((1.0 / weight.mu() - (trial.t / 100.0 + 1.0 / curvature)).abs() < 1e-12);
    });
}

#[test]
fn it_finds_the_proximal_point_of_a_polyhedral_function() {
    let run = run::<N1cv2>(Task::new(&[3.0, -0.5, 2.0], 2.0, 100), taxicab);
    assert!(closest_approach(&run, &[2.5, 0.0, 0.5]) < 1e-6);
}

#[test]
fn a_bundle_of_two_still_converges() {
    let options = Options { bundle_size: 2, ..Options::default() };
    let run = rehearse::<N1cv2>(Task::new(&[3.0, -0.5, 2.0], 0.0, 2000), &options, taxicab);
    assert!(lowest(&run) < 1e-3, "{}", lowest(&run));
}

#[test]
fn it_is_robust() {
    assert_robust::<N1cv2>();
}
