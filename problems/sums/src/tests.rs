use std::ops::Range;

use proxhost_checks::{assert_close, assert_survives_extreme_points, evaluate, random_points};
use proxhost_plugin_api::{Part, Parts};

use super::*;
use crate::commitment::Unit;
use crate::expansion::{LOAD_BLOCKS, SHORTAGE_COST, Scenario};
use crate::project::{DAILY_COST, LATENESS_COST, Project};

fn parameters(problem: &str, n: usize, k: usize) -> Parameters {
    Parameters { problem: problem.into(), n, k }
}

/// For each of 100 seeds, a generator and a point.
fn trials(n: usize, range: Range<f64>) -> impl Iterator<Item = (ChaCha8Rng, Vec<f64>)> {
    (0..100).map(ChaCha8Rng::seed_from_u64).zip(random_points(n, range, 1))
}

fn values(push: impl FnOnce(&mut Parts)) -> Vec<f64> {
    let mut parts = Parts::default();
    push(&mut parts);
    parts.iter().map(|part| part.value).collect()
}

fn greatest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(f64::NEG_INFINITY, f64::max)
}

#[test]
fn a_unit_earns_what_its_best_allowed_schedule_does() {
    const HOURS: usize = 9;
    for (trial, (mut rng, mut x)) in trials(2 * HOURS, -30.0..130.0).enumerate() {
        x[HOURS..].iter_mut().for_each(|price| *price = price.abs() / 20.0);
        let kinds = [(Costs::Piecewise, 3, 1e-12), (Costs::Quadratic, 3000, 1e-5)];
        let (costs, steps, tolerance) = kinds[trial % 2];
        let unit = Unit::draw(costs, &mut rng);
        let [a, b, c] = unit.curve;
        let width = (unit.most - unit.least) / f64::from(steps);
        let outputs = (0..=steps).map(|step| unit.least + width * f64::from(step));
        let hour = |t: usize| {
            let energy = outputs.clone().map(|p| x[t] * p - (a + b * p + c * p * p));
            greatest(energy) + x[HOURS + t] * unit.most
        };
        let hourly: Vec<f64> = (0..HOURS).map(hour).collect();
        let profit = |schedule: u32| {
            let is_on = |t: usize| schedule >> t & 1 == 1;
            let mut profit: f64 = (0..HOURS).filter(|&t| is_on(t)).map(|t| hourly[t]).sum();
            let was_on = |t: usize| t.checked_sub(1).map_or(unit.is_on, is_on);
            for t in (0..HOURS).filter(|&t| is_on(t) != was_on(t)) {
                let stay = if is_on(t) { unit.hours_up } else { unit.hours_down };
                (t..HOURS).take(stay).all(|later| is_on(later) == is_on(t)).then_some(())?;
                profit -= f64::from(is_on(t)) * unit.start_up;
            }
            Some(profit)
        };
        let expected = greatest((0..1 << HOURS).filter_map(profit));
        assert_close(values(|parts| unit.push_profit(&x, parts))[0], expected, tolerance);
    }
}

#[test]
fn a_good_pays_the_distance_that_floyd_and_warshall_find() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for network in [Network::random(8, rng), Network::random(200, rng), Network::grid(100)] {
        let (goods, nodes) = (flow::draw_goods(&network, 60, rng), network.nodes());
        let lengths = flow::draw_lengths(&network, rng);
        let mut distances = vec![vec![f64::INFINITY; nodes]; nodes];
        network.arcs.iter().zip(&lengths).for_each(|(&(a, b), &length)| distances[a][b] = length);
        for via in 0..nodes {
            for (a, b) in (0..nodes * nodes).map(|pair| (pair / nodes, pair % nodes)) {
                distances[a][b] = distances[a][b].min(distances[a][via] + distances[via][b]);
            }
        }
        let values = values(|parts| flow::push_costs(&network, &goods, &lengths, parts));
        for (good, value) in goods.iter().zip(values) {
            assert_close(value, -good.amount * distances[good.origin][good.destination], 1e-13);
        }
    }
}

#[test]
fn a_facility_earns_the_least_value_of_its_knapsacks_dual() {
    let mut open = 0;
    for (mut rng, prices) in trials(12, -100.0..600.0) {
        let (customers, facilities) = location::draw(12, 8, &mut rng);
        let facility = &facilities[0];
        let margins = customers.iter().zip(&prices);
        let margins = margins.map(|(it, price)| (price - facility.cost_of_serving(it), it.demand));
        let dual = |rent: f64| {
            let surpluses =
                margins.clone().map(|(margin, demand)| (margin - rent * demand).max(0.0));
            rent * facility.capacity + surpluses.sum::<f64>()
        };
        let kinks = margins.clone().map(|(margin, demand)| (margin / demand).max(0.0));
        let knapsack = kinks.chain([0.0]).map(dual).fold(f64::INFINITY, f64::min);
        let value = values(|parts| facility.push_profit(&customers, &prices, parts))[0];
        assert_close(value, (knapsack - facility.opening_cost).max(0.0), 1e-11);
        open += usize::from(value > 0.0);
    }
    assert!((10..95).contains(&open), "{open}");
}

#[test]
fn a_dispatch_costs_the_greatest_value_of_its_dual() {
    for (mut rng, built) in trials(12, 0.0..250.0) {
        let scenario = Scenario::draw(&[1.0; 12], 1000.0, 0.25, &mut rng);
        let plants = scenario.plants.iter();
        let block = |(hours, share): (f64, f64)| {
            let dual = |price: f64| {
                let rents = plants.clone().map(|plant| {
                    (price - plant.fuel_cost).max(0.0) * plant.availability * built[plant.site]
                });
                price * share * scenario.peak - rents.sum::<f64>()
            };
            hours * greatest(plants.clone().map(|it| it.fuel_cost).chain([SHORTAGE_COST]).map(dual))
        };
        let expected = 0.25 * LOAD_BLOCKS.map(block).iter().sum::<f64>();
        assert_close(values(|parts| scenario.push_cost(&built, parts))[0], expected, 1e-12);
    }
}

#[test]
fn a_project_pays_for_the_longest_of_all_its_chains() {
    let durations: Vec<f64> = random_points(10, 5.0..30.0, 2).next().unwrap();
    for (mut rng, x) in trials(10, 0.0..0.15) {
        let project = Project::draw(&durations, &mut rng);
        let length = |set: u32| {
            let tasks: Vec<usize> = (0..10).filter(|task| set >> task & 1 == 1).collect();
            let is_chain = tasks.windows(2).all(|it| project.predecessors[it[1]].contains(&it[0]));
            is_chain.then(|| tasks.iter().map(|&task| durations[task] * (1.0 - x[task])).sum())
        };
        let days = greatest((0..1 << 10).filter_map(length));
        let expected = DAILY_COST * days + LATENESS_COST * (days - project.deadline).max(0.0);
        let value = values(|parts| project.push_cost(&durations, 0.5, &x, parts))[0];
        assert_close(value, 0.5 * expected, 1e-13);
    }
}

#[test]
fn every_part_lies_above_its_cuts() {
    let reaches = [100.0, 100.0, 10.0, 10.0, 700.0, 300.0, 0.6];
    for (&(problem, _), reach) in PROBLEMS.iter().zip(reaches) {
        let mut instance = Sums::build(&parameters(problem, 24, 9), 1).unwrap();
        // Near neighbours show a slope that is only a little off.
        let nudged =
            |x: Vec<f64>| [0.9999, 1.0, 1.0001].map(|it| x.iter().map(|x| it * x).collect());
        let answer = |x: Vec<f64>| {
            let mut parts = Parts::new(instance.parts);
            instance.function.parts(&x, &mut parts).unwrap();
            assert_eq!(parts.iter().len(), 10);
            (x, parts)
        };
        let points = random_points(24, 0.0..reach, 1).take(30).flat_map(nudged);
        let answers: Vec<_> = points.map(answer).collect();
        for ((x, at_x), (y, at_y)) in
            answers.iter().flat_map(|a| answers.iter().map(move |b| (a, b)))
        {
            for (Part { value, columns, entries, .. }, other) in at_x.iter().zip(at_y.iter()) {
                let rise: f64 =
                    columns.iter().zip(entries).map(|(&i, it)| it * (y[i] - x[i])).sum();
                let rounding = 1e-12 * (1.0 + value.abs() + other.value.abs());
                assert!(value + rise <= other.value + rounding, "{problem}");
            }
        }
    }
}

#[test]
fn every_kind_is_seeded_and_sturdy_down_to_the_least_size() {
    for &(problem, _) in PROBLEMS {
        let answer = |seed| {
            evaluate(&mut Sums::build(&parameters(problem, 24, 9), seed).unwrap(), &[500.0; 24])
        };
        assert!(answer(1) == answer(1) && answer(1) != answer(2), "{problem}");
        for n in 8..100 {
            let mut instance = Sums::build(&parameters(problem, n, 1), 1).unwrap();
            let start = instance.center.clone();
            assert!(
                (8..=n).contains(&start.len()) && evaluate(&mut instance, &start).0.is_finite()
            );
        }
        assert_survives_extreme_points(&mut Sums::build(&parameters(problem, 24, 9), 1).unwrap());
    }
}

#[test]
fn too_large_an_instance_is_refused() {
    assert!(Sums::check(&parameters("flow", 1000, 10_000)).is_ok());
    let error = Sums::check(&parameters("flow", 1001, 10_000)).unwrap_err();
    assert!(error.to_string().contains("n * k is 10010000"), "{error}");
}
