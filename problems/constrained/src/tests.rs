use proxhost_checks::*;
use proxhost_plugin_api::Answer;
use proxhost_solvers::Problem;

use super::*;

fn kinds() -> impl Iterator<Item = Parameters> {
    PROBLEMS.iter().map(|(name, _)| Parameters { problem: (*name).into(), n: 12 })
}

fn build(parameters: &Parameters) -> Instance {
    Constrained::build(parameters, 0).unwrap()
}

/// The problem of minimising what `view` makes of each answer, with no constraints.
fn viewed(
    instance: Instance,
    view: impl Fn(&[f64], &mut Answer) -> (f64, Vec<f64>) + 'static,
) -> Instance {
    let Instance { mut function, center, constraints, .. } = instance;
    let mut answer = Answer::new(center.len(), constraints.count());
    let f = move |x: &[f64], g: &mut [f64]| {
        answer.fill(&mut *function, x).unwrap();
        let (value, subgradient) = view(x, &mut answer);
        g.copy_from_slice(&subgradient);
        value
    };
    Instance::new(f, center, 0.0)
}

#[test]
fn every_function_is_drawn_has_true_gradients_and_is_convex_if_it_says_so() {
    for parameters in kinds() {
        assert_sound_from_random_starts::<Constrained>(&parameters);
        let mut instance = build(&parameters);
        assert!(!instance.convex || tangents_stay_below(&mut instance), "{}", parameters.problem);
        for i in 0..instance.constraints.count() {
            let mut constraint = viewed(build(&parameters), move |_, answer| {
                answer.constraint_cuts().nth(i).map(|(value, row)| (value, row.to_vec())).unwrap()
            });
            assert_gradient_matches_differences(&mut constraint, &instance.center);
            assert_survives_extreme_points(&mut constraint);
            let is_true = !instance.convex || tangents_stay_below(&mut constraint);
            assert!(is_true, "constraint {i} of {}", parameters.problem);
        }
    }
}

/// F plus an exact penalty, in which each constraint is weighted by its slope at the start.
fn penalised(mut instance: Instance) -> Instance {
    let (center, prox_parameter) = (instance.center.clone(), instance.prox_parameter);
    let (constraints, bounds) = (instance.constraints.clone(), instance.bounds.clone());
    let mut first = Answer::new(center.len(), constraints.count());
    first.fill(&mut *instance.function, &center).unwrap();
    let size = |slopes: &[f64]| slopes.iter().map(|it| it * it).sum::<f64>().sqrt();
    let unit = size(&first.subgradient);
    let scales: Vec<f64> = first.constraint_cuts().map(|(_, row)| size(row)).collect();
    viewed(instance, move |x, answer| {
        let rows = answer.jacobian.chunks_mut(x.len());
        for ((value, row), scale) in answer.constraints.iter_mut().zip(rows).zip(&scales) {
            row.iter_mut().chain([value]).for_each(|it| *it /= scale);
        }
        let weight = 100.0 * unit;
        constraints.add_penalty(weight, x, answer);
        let mut inside = x.to_vec();
        bounds.iter().for_each(|bounds| bounds.project(&mut inside));
        for (i, slope) in answer.subgradient.iter_mut().enumerate() {
            let (outside, offset) = (x[i] - inside[i], x[i] - center[i]);
            answer.f += weight * outside.abs() + 0.5 * prox_parameter * offset * offset;
            *slope +=
                weight * f64::from(outside != 0.0) * outside.signum() + prox_parameter * offset;
        }
        (answer.f, answer.subgradient.clone())
    })
}

#[test]
fn the_ellipsoid_method_finds_each_convex_optimum() {
    for instance in kinds().map(|parameters| build(&parameters)).filter(|it| it.convex) {
        let optimum = instance.optimal_value.unwrap();
        assert_close(ellipsoid_minimum(&mut penalised(instance), 20.0), optimum, 1e-9);
    }
}

#[test]
fn a_search_from_several_starts_finds_each_nonconvex_optimum_and_nothing_lower() {
    for instance in kinds().map(|parameters| build(&parameters)).filter(|it| !it.convex) {
        let Some(optimum) = instance.optimal_value else { continue };
        let mut instance = penalised(instance);
        let starts = random_points(instance.center.len(), -1.0..1.0, 0).take(5);
        let minima = starts.map(|start| {
            let solution = Problem::new(&start, 0.0).budget(20_000).solve(|x, g| {
                let (value, subgradient) = evaluate(&mut instance, x);
                g.copy_from_slice(&subgradient);
                value
            });
            solution.unwrap().f
        });
        assert_close(minima.fold(f64::INFINITY, f64::min), optimum, 1e-7);
    }
}

#[test]
fn every_kind_builds_in_any_dimension_and_is_finite_at_its_start() {
    for (Parameters { problem, .. }, n) in kinds().flat_map(|it| [13, 59].map(|n| (it.clone(), n)))
    {
        let instance = build(&Parameters { problem, n });
        let start = instance.center.clone();
        instance.constraints.check(start.len()).unwrap();
        assert!(instance.constraints.confines());
        assert!(evaluate(&mut penalised(instance), &start).0.is_finite());
    }
}
