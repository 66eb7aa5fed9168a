use super::*;
use crate::plan::{Build, Entrant, Plan};
use crate::record::{Outcome, Status};
use crate::store::ArchivedRun;
use crate::summaries::Results;

/// Calls, and F after each. A skipped run has none.
type Trace = &'static [(usize, f64)];

/// Three entrants on instances with F(start) = 10, given by dimension, optimum and traces.
fn example(instances: &[(usize, Option<f64>, [Trace; 3])]) -> (Results, Costs) {
    let text = String::new;
    let entrant = Entrant {
        label: text(),
        seed_label: text(),
        solver: Build {
            name: text(),
            version: text(),
            sha256: text(),
            path: text(),
            takes_stock_name: false,
        },
        options: Default::default(),
        files: Default::default(),
        has_changed_options: false,
        penalty: None,
        is_optional: false,
        tunings: Default::default(),
        budgets: Default::default(),
    };
    let plan = Plan {
        suite: text(),
        suite_text: text(),
        commands: vec![],
        host_version: text(),
        budget: 50,
        seed: 1,
        disguise: false,
        cases: vec![],
        entrants: vec![entrant; 3],
        left_out: vec![],
    };
    let (mut results, mut costs) = (Results::new(plan), Costs::new(0.125));
    for (number, &(dimension, optimal_value, traces)) in instances.iter().enumerate() {
        let facts = Facts {
            dimension,
            prox_parameter: 0.0,
            convex: true,
            objective_start: 10.0,
            start_distance: None,
            optimal_value,
            optimum_precision: 0.0,
            constraints: None,
            signature: vec![],
        };
        let point =
            |&(call, objective)| Improvement { call, objective, distance: None, violation: 0.0 };
        let traces = traces.map(|trace| trace.iter().map(point).collect::<Vec<_>>());
        let run = |(entrant, trace): (usize, &Vec<_>)| {
            let status = if trace.is_empty() { Status::Skipped } else { Status::Failed };
            let outcome = Outcome { status, ..Outcome::cut_short(trace, 50) };
            let (entrant, trace) = (Some(entrant), trace.clone());
            ArchivedRun { entrant, outcome, trace, platform: text() }
        };
        let runs = traces.iter().enumerate().map(run).collect();
        results.add(InstanceId { case: 0, number }, Some(facts), runs);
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
