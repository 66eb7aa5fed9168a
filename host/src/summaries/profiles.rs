//! Score profiles, the performance profiles of Dolan and Moré, and the data profiles of Moré and
//! Wild.

use std::collections::BTreeMap;

use super::{Field, Heat, InstanceResults};
use crate::plan::InstanceId;
use crate::record::{Facts, Improvement};

/// The values of tau in the convergence test, the loosest first.
pub const TOLERANCES: [f64; 2] = [1e-2, 1e-5];

/// A portion of runs, as a step function of a threshold.
#[derive(Debug, PartialEq)]
pub struct Profile {
    /// Each distinct finite value in ascending order, and the portion at exactly that threshold.
    pub steps: Vec<(f64, f64)>,
    /// Whether it counts the values at or above the threshold, and not those at or below it.
    pub falls: bool,
}

impl Profile {
    /// The portion with a score of x or more. `None` reaches no threshold.
    pub fn at_least(scores: impl IntoIterator<Item = Option<f64>>) -> Self {
        let negated = Self::at_most(scores.into_iter().map(|score| Some(-score?)));
        let steps = negated.steps.into_iter().rev().map(|(x, portion)| (0.0 - x, portion));
        Self { steps: steps.collect(), falls: true }
    }

    /// The portion with a cost of x or less. `None` is within no threshold.
    pub fn at_most(costs: impl IntoIterator<Item = Option<f64>>) -> Self {
        let costs: Vec<_> = costs.into_iter().collect();
        let known = costs.iter().flatten().filter(|cost| !cost.is_nan());
        let mut sorted: Vec<_> = known.map(|cost| cost.clamp(f64::MIN, f64::MAX)).collect();
        sorted.sort_by(f64::total_cmp);
        let mut count = 0;
        let step = |equal: &[f64]| {
            count += equal.len();
            (equal[0], count as f64 / costs.len() as f64)
        };
        Self { steps: sorted.chunk_by(|a, b| a == b).map(step).collect(), falls: false }
    }

    /// The corners of its graph, from minus to plus infinity.
    pub fn corners(&self) -> Vec<(f64, f64)> {
        let portions = self.steps.iter().map(|&(_, portion)| portion);
        let levels: Vec<_> = if self.falls {
            portions.chain([0.0]).collect()
        } else {
            [0.0].into_iter().chain(portions).collect()
        };
        let thresholds = self.steps.iter().map(|&(x, _)| x);
        let starts = [f64::NEG_INFINITY].into_iter().chain(thresholds.clone());
        let treads = starts.zip(thresholds.chain([f64::INFINITY])).zip(levels);
        treads.flat_map(|((start, end), level)| [(start, level), (end, level)]).collect()
    }
}

/// The calls that each run took to pass the test `F <= F_L + tau (F(start) - F_L)`, or to reach
/// its target. With constraints the test is `F <= F_L + tau (1 + |F_L|)`, at a feasible point.
pub struct Costs {
    /// `None` for the target.
    pub tolerance: Option<f64>,
    /// By entrant. An instance with no reference decrease has no entry.
    calls: BTreeMap<InstanceId, Vec<Option<usize>>>,
}

impl Costs {
    pub fn new(tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), calls: BTreeMap::new() }
    }

    pub fn to_target() -> Self {
        Self { tolerance: None, calls: BTreeMap::new() }
    }

    /// A run that ends at its target has no chance to pass a stricter test.
    pub fn suits(&self, heat: &Heat) -> bool {
        self.tolerance.is_none() == heat.is_by_target
    }

    /// For the names of files.
    pub fn label(&self) -> String {
        self.tolerance.map_or("target".to_owned(), |tolerance| format!("{tolerance:e}"))
    }

    pub fn add(&mut self, instance: &InstanceResults, traces: &[Vec<Improvement>]) {
        let Some(tolerance) = self.tolerance else {
            let calls = |entrant| Some(instance.run(entrant)?.calls_to_target()?.max(1));
            self.calls.insert(instance.id, (0..traces.len()).map(calls).collect());
            return;
        };
        let references = instance.reference_value().zip(instance.reference_decrease());
        let Some((facts, (least, decrease))) = instance.facts.as_ref().zip(references) else {
            return;
        };
        let passes = |point| {
            if facts.is_constrained() {
                facts.error_over(least, point) <= tolerance
            } else {
                facts.decrease(point) >= Some((1.0 - tolerance) * decrease)
            }
        };
        let calls = traces.iter().map(|trace| calls_to_pass(facts, trace, passes));
        self.calls.insert(instance.id, calls.collect());
    }

    /// `None` if the run never passed.
    pub fn of(&self, instance: &InstanceResults, entrant: usize) -> Option<usize> {
        *self.calls.get(&instance.id)?.get(entrant)?
    }

    /// By entrant of the field: its costs over the least in the field.
    pub fn performance_profiles(&self, field: &Field) -> Vec<Profile> {
        self.profiles(field, |instance| {
            field.entrants.iter().filter_map(|&entrant| self.of(instance, entrant)).min()
        })
    }

    /// By entrant of the field: its costs over N + 1.
    pub fn data_profiles(&self, field: &Field) -> Vec<Profile> {
        self.profiles(field, |instance| Some(instance.facts.as_ref()?.dimension + 1))
    }

    fn profiles(
        &self,
        field: &Field,
        unit: impl Fn(&InstanceResults) -> Option<usize>,
    ) -> Vec<Profile> {
        let units: Vec<_> = field.instances.iter().map(|instance| unit(instance)).collect();
        let profile = |&entrant| {
            let costs = field.instances.iter().map(|instance| self.of(instance, entrant));
            Profile::at_most(
                costs.zip(&units).map(|(cost, &unit)| Some(cost? as f64 / unit? as f64)),
            )
        };
        field.entrants.iter().map(profile).collect()
    }
}

/// A center that passes costs one call and not none, so that ratios of costs exist. A run that
/// diverged never passes, though it fell through the test on its way.
fn calls_to_pass(
    facts: &Facts,
    trace: &[Improvement],
    passes: impl Fn(Improvement) -> bool,
) -> Option<usize> {
    if trace.last().is_some_and(|&best| facts.has_diverged(best)) {
        return None;
    }
    let mut points = [facts.center()].into_iter().chain(trace.iter().copied());
    points.find(|&point| passes(point)).map(|point| point.call.max(1))
}

#[cfg(test)]
mod tests;
