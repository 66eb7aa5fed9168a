//! Every two of the leading solvers, compared on the instances that both ran.

use std::collections::BTreeMap;

use super::marks::{Mark, net};
use super::significance::{SignedRank, holm};
use super::{Heat, InstanceResults, Results, leaders};
use crate::record::Facts;

pub const SIGNIFICANCE_LEVEL: f64 = 0.05;

/// All comparisons in one heat.
pub struct Contest<'a> {
    pub heat: Heat<'a>,
    /// With repeats.
    pub instances: usize,
    pub distinct_instances: usize,
    /// The entrants that ran on any instance, in order, and the leaders among them, who are paired.
    pub entered: Vec<usize>,
    pub entrants: Vec<usize>,
    /// By pair of entrants, the earlier one first. A pair with no instance in common has none.
    pub comparisons: BTreeMap<(usize, usize), Comparison>,
}

/// As the first of two entrants sees it. The repeats of an instance count once.
pub struct Comparison {
    /// Instances that both ran, with repeats.
    pub paired_runs: usize,
    pub wins: usize,
    pub ties: usize,
    pub losses: usize,
    pub test: SignedRank,
    /// Corrected for every comparison on its family.
    pub corrected_p: f64,
}

/// A comparison as either entrant sees it.
pub struct Tally<'a> {
    pub wins: usize,
    pub losses: usize,
    /// Whether the ranks lean its way, significantly or not.
    pub is_favoured: bool,
    pub comparison: &'a Comparison,
}

impl Contest<'_> {
    pub fn tally(&self, entrant: usize, rival: usize) -> Option<Tally<'_>> {
        let comparison = self.comparisons.get(&(entrant.min(rival), entrant.max(rival)))?;
        let Comparison { wins, losses, ref test, .. } = *comparison;
        Some(if entrant < rival {
            Tally { wins, losses, is_favoured: test.positive > test.negative, comparison }
        } else {
            let is_favoured = test.negative > test.positive;
            Tally { wins: losses, losses: wins, is_favoured, comparison }
        })
    }
}

impl Comparison {
    pub fn is_significant(&self) -> bool {
        self.corrected_p < SIGNIFICANCE_LEVEL
    }
}

/// One for each heat, in the plan's order.
pub fn hold_contests(results: &Results) -> Vec<Contest<'_>> {
    Heat::all(results).into_iter().map(|heat| hold(results, heat)).collect()
}

fn hold<'a>(results: &'a Results, heat: Heat<'a>) -> Contest<'a> {
    let groups = group_repeats(results, &heat);
    let marks_of = |entrant| -> Vec<Option<Mark>> {
        let mark = |instance: &&InstanceResults| Some(heat.mark(instance.attempt(entrant)?));
        groups.iter().flatten().map(mark).collect()
    };
    let has_run = |&entrant: &usize| heat.instances.iter().any(|it| it.attempt(entrant).is_some());
    let entered: Vec<_> = (0..results.plan.entrants.len()).filter(has_run).collect();
    let entrants = leaders(results, &heat.instances, &entered);
    let marks: Vec<_> = entrants.iter().map(|&entrant| (entrant, marks_of(entrant))).collect();

    let sizes: Vec<usize> = groups.iter().map(Vec::len).collect();
    let mut comparisons = BTreeMap::new();
    for (index, (first, ours)) in marks.iter().enumerate() {
        for (second, theirs) in &marks[index + 1..] {
            comparisons
                .extend(compare(&sizes, ours, theirs).map(|found| ((*first, *second), found)));
        }
    }
    let raw: Vec<f64> = comparisons.values().map(|comparison| comparison.test.p).collect();
    for (comparison, corrected) in comparisons.values_mut().zip(holm(&raw)) {
        comparison.corrected_p = corrected;
    }
    Contest {
        heat,
        instances: sizes.iter().sum(),
        distinct_instances: sizes.len(),
        entered,
        entrants,
        comparisons,
    }
}

/// The marks come in groups of these `sizes`, and each group gives one observation.
fn compare(sizes: &[usize], ours: &[Option<Mark>], theirs: &[Option<Mark>]) -> Option<Comparison> {
    let mut margins = ours.iter().zip(theirs).map(|(a, b)| Some((*a)?.margin_over((*b)?)));
    let (observations, runs): (Vec<f64>, Vec<usize>) =
        sizes.iter().filter_map(|&size| net(margins.by_ref().take(size).flatten())).unzip();
    let wins = observations.iter().filter(|margin| **margin > 0.0).count();
    let losses = observations.iter().filter(|margin| **margin < 0.0).count();
    (!observations.is_empty()).then(|| Comparison {
        paired_runs: runs.iter().sum(),
        wins,
        ties: observations.len() - wins - losses,
        losses,
        test: SignedRank::test(&observations),
        corrected_p: 1.0,
    })
}

/// The heat's instances, with the repeats of each one together. Only cases with equal
/// parameters can share an instance, since different functions may look alike from the center.
fn group_repeats<'a>(results: &Results, heat: &Heat<'a>) -> Vec<Vec<&'a InstanceResults>> {
    let mut by_parameters: BTreeMap<String, Vec<&InstanceResults>> = BTreeMap::new();
    for of_case in heat.instances.chunk_by(|a, b| a.id.case == b.id.case) {
        let parameters = format!("{:?}", results.plan.cases[of_case[0].id.case].parameters);
        by_parameters.entry(parameters).or_default().extend(of_case);
    }
    let mut groups = Vec::new();
    for mut instances in by_parameters.into_values() {
        // Any order will do that puts equal facts side by side.
        instances.sort_by_cached_key(|instance| instance.facts.as_ref().map(fingerprint));
        let is_repeat = |a: &&InstanceResults, b: &&InstanceResults| {
            a.facts.as_ref().zip(b.facts.as_ref()).is_some_and(|(a, b)| a.is_same_instance(b))
        };
        groups.extend(instances.chunk_by(is_repeat).map(<[_]>::to_vec));
    }
    groups
}

fn fingerprint(facts: &Facts) -> Vec<u64> {
    let known = [facts.optimal_value, facts.start_distance].into_iter().flatten();
    let always = [facts.objective_start, facts.prox_parameter];
    always
        .into_iter()
        .chain(facts.signature.iter().copied())
        .chain(known)
        .map(f64::to_bits)
        .collect()
}
