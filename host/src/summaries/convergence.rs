//! How runs progress with their calls. This is the one pass over the traces.

use std::collections::BTreeMap;

use anyhow::Result;

use super::{Costs, Field, InstanceResults, Results, TOLERANCES};
use crate::record::{Improvement, LEAST_GAP};
use crate::store::Archive;
use crate::suite::Measure;

/// A budget up to this is sampled at every call, and a larger one at as many calls in all.
pub const SAMPLED_CALLS: usize = 100;

/// All that the reports need of the traces.
pub struct Progress<'a> {
    /// By tolerance, and last to the target if any run reached one.
    pub costs: Vec<Costs>,
    pub convergence: Vec<Convergence<'a>>,
}

/// The curves of one case.
pub struct Convergence<'a> {
    pub case: usize,
    /// The calls at which the curves are sampled, from 0 to the budget.
    pub calls: Vec<usize>,
    pub quantity: Quantity,
    pub field: Field<'a>,
    /// By entrant of the field, and then by sampled call: the three quartiles over the instances.
    pub quartiles: Vec<Vec<[f64; 3]>>,
}

/// What a convergence plot shows of the best point so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Quantity {
    Digits,
    /// The part of the optimal decrease that remains.
    Gap,
    Decrease,
    /// Of the constraints, down to what is feasible.
    Violation,
}

impl<'a> Progress<'a> {
    pub fn gather(results: &'a Results, archive: &Archive) -> Result<Self> {
        let mut costs = Vec::from(TOLERANCES.map(Costs::new));
        let has_arrivals = results.runs().any(|run| run.calls_to_target().is_some());
        costs.extend(has_arrivals.then(Costs::to_target));
        let mut convergence = Vec::new();
        for case in 0..results.plan.cases.len() {
            let calls = sampled_calls(results.budget_of(case));
            let quantities = Quantity::of_case(results, case);
            let mut samples = BTreeMap::new();
            for instance in results.of_case(case) {
                let traces = archive.traces(instance.id)?;
                costs.iter_mut().for_each(|costs| costs.add(instance, &traces));
                for &quantity in &quantities {
                    let sample = |trace: &Vec<_>| quantity.sample(instance, trace, &calls);
                    let runs: Vec<_> = traces.iter().map(sample).collect();
                    samples.insert((instance.id, quantity), runs);
                }
            }
            for quantity in quantities {
                for field in Field::of_cases(results, &[case]) {
                    let curve = |&entrant: &usize| {
                        let runs =
                            field.instances.iter().map(|it| &samples[&(it.id, quantity)][entrant]);
                        quartile_curve(&runs.collect::<Vec<_>>(), calls.len())
                    };
                    let (calls, quartiles) =
                        (calls.clone(), field.entrants.iter().map(curve).collect());
                    convergence.push(Convergence { case, calls, quantity, field, quartiles });
                }
            }
        }
        Ok(Self { costs, convergence })
    }
}

impl Quantity {
    fn of_case(results: &Results, case: usize) -> Vec<Self> {
        let mut facts = results.of_case(case).filter_map(|instance| instance.facts.as_ref());
        let progress = if results.measure(&[case]) == Measure::Accuracy {
            Self::Digits
        } else if facts.all(|facts| facts.optimal_value.is_some() || facts.is_constrained()) {
            Self::Gap
        } else {
            Self::Decrease
        };
        let violation = results.is_constrained(&[case]).then_some(Self::Violation);
        [progress].into_iter().chain(violation).collect()
    }

    fn at(self, instance: &InstanceResults, point: Improvement) -> Option<f64> {
        let facts = instance.facts.as_ref()?;
        let credited = facts.credited(point);
        let value = match self {
            Self::Digits => facts.accuracy(credited)?,
            Self::Decrease => facts.decrease(credited)?,
            Self::Gap if facts.is_constrained() => instance.gap(credited)?,
            // Where there is no gap to close, the center is optimal.
            Self::Gap => facts.relative_gap(credited).unwrap_or(LEAST_GAP),
            Self::Violation => {
                point.violation.max(facts.constraints.map_or(LEAST_GAP, |it| it.feasibility))
            }
        };
        (!value.is_nan()).then(|| value.clamp(f64::MIN, f64::MAX))
    }

    /// Its value after each of `calls`. An instance that could not be built shows no progress.
    fn sample(
        self,
        instance: &InstanceResults,
        trace: &[Improvement],
        calls: &[usize],
    ) -> Vec<f64> {
        let no_progress = if matches!(self, Self::Gap | Self::Violation) { 1.0 } else { 0.0 };
        let value = |point| self.at(instance, point);
        let mut latest = instance.facts.as_ref().and_then(|facts| value(facts.center()));
        let mut rest = trace;
        let after = |&call: &usize| {
            let made = rest.iter().take_while(|point| point.call <= call).count();
            if let Some(&point) = rest[..made].last() {
                latest = value(point);
            }
            rest = &rest[made..];
            latest.unwrap_or(no_progress)
        };
        calls.iter().map(after).collect()
    }
}

/// Every call of a small budget, or else calls that are evenly spaced on a log axis.
fn sampled_calls(budget: usize) -> Vec<usize> {
    if budget <= SAMPLED_CALLS {
        return (0..=budget).collect();
    }
    let call = |step| libm::pow(budget as f64, step as f64 / SAMPLED_CALLS as f64).round() as usize;
    let mut calls: Vec<_> =
        [0].into_iter().chain((0..SAMPLED_CALLS).map(call)).chain([budget]).collect();
    calls.dedup();
    calls
}

fn quartile_curve(runs: &[&Vec<f64>], length: usize) -> Vec<[f64; 3]> {
    (0..length).map(|index| quartiles(runs.iter().map(|run| run[index]).collect())).collect()
}

/// Interpolates linearly between order statistics, as R and NumPy do by default.
fn quartiles(mut values: Vec<f64>) -> [f64; 3] {
    values.sort_unstable_by(f64::total_cmp);
    [0.25, 0.5, 0.75].map(|portion| {
        let rank = portion * (values.len() - 1) as f64;
        let (below, above) = (values[rank.floor() as usize], values[rank.ceil() as usize]);
        below + rank.fract() * (above - below)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plan::InstanceId;
    use crate::record::Facts;

    #[test]
    fn quartiles_interpolate_between_order_statistics() {
        assert_eq!(quartiles(vec![7.0]), [7.0; 3]);
        assert_eq!(quartiles(vec![8.0, 1.0, 4.0, 2.0]), [1.75, 3.0, 5.0]);
        assert_eq!(quartiles(vec![5.0, 1.0, 9.0, 2.0, 3.0]), [2.0, 3.0, 5.0]);
    }

    #[test]
    fn samples_span_any_budget_and_are_few() {
        for budget in [0, 1, 100, 101, 2000, 10_000_000] {
            let calls = sampled_calls(budget);
            assert_eq!((calls[0], calls[calls.len() - 1]), (0, budget));
            assert!(calls.is_sorted_by(|a, b| a < b) && calls.len() <= SAMPLED_CALLS + 2);
        }
    }

    #[test]
    fn a_gap_holds_between_improvements_and_stops_at_the_precision_of_the_optimum() {
        let facts = Facts {
            dimension: 1,
            prox_parameter: 0.0,
            convex: true,
            objective_start: 10.0,
            start_distance: None,
            optimal_value: Some(2.0),
            optimum_precision: 0.5,
            constraints: None,
            signature: Vec::new(),
        };
        let trace = [(0, 10.0), (2, 6.0), (3, 4.0), (7, 1.9)].map(|(call, objective)| {
            Improvement { call, objective, distance: None, violation: 0.0 }
        });
        let sample = |facts: Option<&Facts>, trace| {
            let id = InstanceId { case: 0, number: 1 };
            let instance = InstanceResults::new(id, facts.cloned(), None, 9, 0);
            Quantity::Gap.sample(&instance, trace, &[0, 1, 3, 6, 9])
        };
        assert_eq!(sample(Some(&facts), &trace), [1.0, 1.0, 0.25, 0.25, 0.0625]);
        assert_eq!(sample(Some(&facts), &[]), [1.0; 5]);
        assert_eq!(sample(None, &[]), [1.0; 5]);
    }
}
