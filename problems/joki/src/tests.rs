use proxhost_checks::*;

use super::*;

fn parameters(problem: usize) -> Parameters {
    Parameters { problem, n: SCALABLE.contains(&problem).then_some(4), spread: 1.0 }
}

#[test]
fn every_instance_is_drawn_and_has_true_gradients() {
    (1..=10).for_each(|problem| assert_sound_from_random_starts::<Joki>(&parameters(problem)));
}

#[test]
fn each_published_solution_attains_the_optimum_and_no_drawn_point_beats_it() {
    let solutions: [&[f64]; 10] = [
        &[1.0, 1.0],
        &[1.0, 1.0],
        &[1.0; 4],
        &[1.0; 4],
        &[0.25; 4],
        &[5.0, 0.0],
        &[0.5, 0.5],
        &[0.75, 1.25, 0.25],
        &[7.0 / 3.0, 1.0 / 3.0, 0.5, 2.0],
        &[-0.5, 1.0, -1.0, 0.5],
    ];
    for (problem, solution) in (1..).zip(solutions) {
        let mut instance = Joki::build(&parameters(problem), 0).unwrap();
        let least = instance.optimal_value.unwrap();
        assert_close(objective(&mut instance, solution), least, 1e-14);
        for radius in [0.01, 1.0, 10.0] {
            for mut x in random_points(solution.len(), -radius..radius, 1).take(5000) {
                x.iter_mut().zip(solution).for_each(|(x, solution)| *x += solution);
                assert!(objective(&mut instance, &x) >= least, "problem {problem} at {x:?}");
            }
        }
    }
}
