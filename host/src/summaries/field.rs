//! Who is compared with whom. A ranking, or the curves of a figure, cover the same instances.

use std::cmp::Reverse;

use super::results::cases_of;
use super::{InstanceResults, Results, Scored};

/// So many entrants are drawn, or paired, at most.
pub const MOST_LEADERS: usize = 16;

/// Those of `entrants` that did best on the instances, in the order given.
pub fn leaders(
    results: &Results,
    instances: &[&InstanceResults],
    entrants: &[usize],
) -> Vec<usize> {
    if entrants.len() <= MOST_LEADERS {
        return entrants.to_vec();
    }
    let score = results.measure(&cases_of(instances)).definition().score;
    let merit = |&entrant: &usize| {
        let runs: Vec<_> = instances.iter().filter_map(|it| it.attempt(entrant)).collect();
        let arrivals = runs.iter().filter_map(|run| run.calls_to_target());
        let anytime: f64 = runs.iter().filter_map(|run| run.anytime_digits()).sum();
        let calls = Reverse(arrivals.clone().sum::<usize>());
        ((arrivals.count(), calls, score.values(&runs).sum::<f64>(), anytime), entrant)
    };
    let mut merits: Vec<_> = entrants.iter().map(merit).collect();
    merits.sort_by(|(a, _), (b, _)| {
        (b.0, b.1).cmp(&(a.0, a.1)).then(b.2.total_cmp(&a.2)).then(b.3.total_cmp(&a.3))
    });
    let mut leaders: Vec<_> = merits[..MOST_LEADERS].iter().map(|(_, entrant)| *entrant).collect();
    leaders.sort_unstable();
    leaders
}

/// Some instances, and the entrants that ran on all of them.
pub struct Field<'a> {
    pub instances: Vec<&'a InstanceResults>,
    /// How many instances these were chosen from.
    pub out_of: usize,
    pub entrants: Vec<usize>,
    /// How many more ran on all of them, and are not among the leaders.
    pub trailing: usize,
    /// Entrants that ran on only a part of the instances.
    pub partial: Vec<usize>,
    /// Entrants that ran on none of them.
    pub absent: Vec<usize>,
}

impl<'a> Field<'a> {
    /// One field for each part of `all` that some entrant ran, the largest first.
    pub fn split(results: &Results, all: &[&'a InstanceResults]) -> Vec<Self> {
        let attempted = |entrant| -> Vec<_> {
            (0..all.len()).filter(|&index| all[index].attempt(entrant).is_some()).collect()
        };
        let mut parts: Vec<_> = (0..results.plan.entrants.len()).map(attempted).collect();
        parts.retain(|part| !part.is_empty());
        parts.sort_by_cached_key(|part| (Reverse(part.len()), part.clone()));
        parts.dedup();
        let field = |part: Vec<usize>| {
            Self::new(results, part.into_iter().map(|index| all[index]).collect(), all.len())
        };
        parts.into_iter().map(field).collect()
    }

    /// The same, each with only its leaders.
    pub fn to_draw(results: &Results, all: &[&'a InstanceResults]) -> Vec<Self> {
        let narrow = |field: Self| {
            let entrants = leaders(results, &field.instances, &field.entrants);
            Self { trailing: field.entrants.len() - entrants.len(), entrants, ..field }
        };
        Self::split(results, all).into_iter().map(narrow).collect()
    }

    pub fn of_cases(results: &'a Results, cases: &[usize]) -> Vec<Self> {
        let all: Vec<_> = cases.iter().flat_map(|&case| results.of_case(case)).collect();
        Self::to_draw(results, &all)
    }

    /// Every entrant that ran on any of `all`, on the instances that they share.
    pub fn common(results: &Results, all: Vec<&'a InstanceResults>) -> Self {
        let whole = Self::new(results, all, 0);
        let is_shared = |instance: &&InstanceResults| {
            whole.partial.iter().all(|&entrant| instance.attempt(entrant).is_some())
        };
        let shared = whole.instances.iter().copied().filter(is_shared).collect();
        Self::new(results, shared, whole.instances.len())
    }

    pub(super) fn new(
        results: &Results,
        instances: Vec<&'a InstanceResults>,
        out_of: usize,
    ) -> Self {
        let mut field = Self {
            instances,
            out_of,
            entrants: vec![],
            trailing: 0,
            partial: vec![],
            absent: vec![],
        };
        for entrant in 0..results.plan.entrants.len() {
            match field.runs(entrant).count() {
                0 => field.absent.push(entrant),
                count if count < field.instances.len() => field.partial.push(entrant),
                _ => field.entrants.push(entrant),
            }
        }
        field
    }

    pub fn runs(&self, entrant: usize) -> impl Iterator<Item = Scored<'a>> {
        self.instances.iter().filter_map(move |instance| instance.attempt(entrant))
    }
}
