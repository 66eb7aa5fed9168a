use super::*;
use crate::summaries::Results;
use crate::summaries::tests::{facts, plan, runs};

/// Calls, and F after each. A skipped run has none.
type Trace = &'static [(usize, f64)];

/// Three entrants on instances with F(start) = 10, given by dimension, optimum and traces.
fn example(instances: &[(usize, Option<f64>, [Trace; 3])]) -> (Results, Costs) {
    let (mut results, mut costs) = (Results::new(plan()), Costs::new(0.125));
    for (number, &(dimension, optimal_value, traces)) in instances.iter().enumerate() {
        let facts = Facts { dimension, ..facts(optimal_value) };
        let point =
            |&(call, objective)| Improvement { call, objective, distance: None, violation: 0.0 };
        let traces = traces.map(|trace| trace.iter().map(point).collect::<Vec<_>>());
        results.add(InstanceId { case: 0, number }, Some(facts), runs(&traces));
        costs.add(results.instances().last().unwrap(), &traces);
    }
    (results, costs)
}

fn steps(profiles: Vec<Profile>) -> Vec<Vec<(f64, f64)>> {
    profiles.into_iter().map(|profile| profile.steps).collect()
}

#[test]
fn a_score_profile_counts_ties_and_keeps_every_run_in_its_denominator() {
    let profile = Profile::at_least([Some(3.0), Some(-1.0), None, Some(3.0)]);
    assert_eq!(profile.steps, [(-1.0, 0.75), (3.0, 0.5)]);
    let far = f64::INFINITY;
    assert_eq!(
        profile.corners(),
        [(-far, 0.75), (-1.0, 0.75), (-1.0, 0.5), (3.0, 0.5), (3.0, 0.0), (far, 0.0)]
    );
}

#[test]
fn profiles_of_costs_match_a_worked_example() {
    let (results, costs) = example(&[
        // The test is F <= 3, so the costs are 4, 12 and 2.
        (1, Some(2.0), [&[(1, 3.5), (4, 3.0), (9, 2.0)], &[(12, 2.5)], &[(2, 2.0)]]),
        // The best F is -6 and the test F <= -4: never, and 8.
        (3, None, [&[(2, -3.0)], &[(8, -4.0), (20, -6.0)], &[]]),
        // The center is optimal: 1 and 1.
        (1, Some(10.0), [&[(0, 10.0)], &[(0, 10.0)], &[]]),
        // Neither passes.
        (1, Some(0.0), [&[(5, 9.0)], &[(5, 2.0)], &[]]),
    ]);
    let [whole, part] = &Field::of_cases(&results, &[0])[..] else { panic!("two fields") };
    assert_eq!((&whole.entrants, &whole.partial), (&vec![0, 1], &vec![2]));
    assert_eq!(
        steps(costs.performance_profiles(whole)),
        [vec![(1.0, 0.5)], vec![(1.0, 0.5), (3.0, 0.75)]]
    );
    assert_eq!(
        steps(costs.data_profiles(whole)),
        [vec![(0.5, 0.25), (2.0, 0.5)], vec![(0.5, 0.25), (2.0, 0.5), (6.0, 0.75)]]
    );
    assert_eq!(steps(costs.performance_profiles(part)), [[(2.0, 1.0)], [(6.0, 1.0)], [(1.0, 1.0)]]);
    assert_eq!(Field::common(&results, results.instances().collect()).instances.len(), 1);
}
