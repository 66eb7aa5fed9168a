//! Who leads on each family. Solvers are only ever compared on the same instances.

use std::cmp::Ordering;

use super::marks::{Mark, net};
use super::{Arrivals, Feasible, Field, Heat, InstanceResults, Results, Scored, mean};
use crate::suite::Measure;

/// A mean margin up to this is no more than rounding in a few runs' F.
const LEVEL: f64 = 1e-10;

pub struct Ranking<'a> {
    /// Its heat's.
    pub name: String,
    pub measure: Measure,
    /// If so, `measure` only settles ties.
    pub is_by_target: bool,
    pub instances: Vec<&'a InstanceResults>,
    /// The heat's instances in all. Some solvers ran only a part, and get a ranking on that part.
    pub family_instances: usize,
    /// Best first.
    pub standings: Vec<Standing>,
    /// Entrants that ran on none of the family's instances.
    pub absent: Vec<usize>,
}

pub struct Standing {
    pub entrant: usize,
    /// From 1. Solvers that tie share a place.
    pub place: usize,
    /// By the ranking's measure. It and the digits of the gap are `None` where no instance has any.
    pub score: Option<f64>,
    /// Mean relative accuracy, if every instance has one.
    pub digits: Option<f64>,
    /// Mean share of the reference decrease.
    pub share: f64,
    pub gap_digits: Option<f64>,
    pub anytime_digits: Option<f64>,
    pub solved: usize,
    pub diverged: usize,
    pub mean_calls: f64,
    pub arrivals: Option<Arrivals>,
    pub feasible: Option<Feasible>,
    /// The weight that any of its runs had in place of their constraints.
    pub penalty: Option<f64>,
    pub faults: usize,
}

impl Ranking<'_> {
    pub fn instances_with_optimum(&self) -> usize {
        let facts = self.instances.iter().filter_map(|instance| instance.facts.as_ref());
        facts.filter(|facts| facts.optimal_value.is_some()).count()
    }
}

/// For each heat, one ranking for each set of instances that some solver ran, the largest first.
pub fn rank_families(results: &Results) -> Vec<Ranking<'_>> {
    let entrants = 0..results.plan.entrants.len();
    let mut rankings = Vec::new();
    for heat in Heat::all(results) {
        let all = &heat.instances;
        let absent = Field::new(results, all.clone(), all.len()).absent;
        let mut fields: Vec<_> =
            Field::split(results, all).into_iter().map(|field| field.instances).collect();
        if fields.is_empty() && !all.is_empty() {
            fields.push(all.clone());
        }

        for instances in fields {
            let standings = entrants
                .clone()
                .filter_map(|entrant| stand(results, entrant, &instances, heat.measure))
                .collect();
            let standings = place(standings, &instances, heat.measure);
            let absent = absent.clone();
            rankings.push(Ranking {
                name: heat.name(),
                measure: heat.measure,
                is_by_target: heat.is_by_target,
                instances,
                family_instances: all.len(),
                standings,
                absent,
            });
        }
    }
    rankings
}

/// `None` unless the entrant ran on all of `instances`.
fn stand(
    results: &Results,
    entrant: usize,
    instances: &[&InstanceResults],
    measure: Measure,
) -> Option<Standing> {
    let runs: Vec<Scored> =
        instances.iter().map(|instance| instance.attempt(entrant)).collect::<Option<_>>()?;
    // An instance that could not be built counts as no progress.
    let digits = runs
        .iter()
        .map(|run| if run.instance.facts.is_some() { run.relative_accuracy() } else { Some(0.0) });
    let overall = |measure: Measure| measure.definition().score.overall(&runs);
    Some(Standing {
        entrant,
        place: 0,
        score: overall(measure),
        digits: digits.collect::<Option<Vec<_>>>().and_then(mean),
        share: overall(Measure::Decrease)?,
        gap_digits: overall(Measure::Gap),
        anytime_digits: overall(Measure::Anytime),
        solved: runs.iter().filter(|run| run.is_solved()).count(),
        diverged: runs.iter().filter(|run| run.has_diverged()).count(),
        mean_calls: mean(runs.iter().map(|run| run.outcome.calls as f64))?,
        arrivals: Arrivals::of(&runs),
        feasible: Feasible::of(&runs),
        penalty: runs.iter().find_map(|&run| results.penalty_of(run)),
        faults: runs.iter().filter(|run| run.outcome.status.is_fault()).count(),
    })
}

/// The one rule for places: the best mean that is left takes the next place, and shares it with
/// every solver that it is not ahead of. Arrivals at a target come before any mean.
fn place(
    mut standings: Vec<Standing>,
    instances: &[&InstanceResults],
    measure: Measure,
) -> Vec<Standing> {
    let handicap = |standing: &Standing| standing.arrivals.map(Arrivals::handicap);
    let falling = |a: Option<f64>, b: Option<f64>| b.unwrap_or(0.0).total_cmp(&a.unwrap_or(0.0));
    standings.sort_by(|a, b| {
        let by_score = falling(a.score, b.score);
        let feasible = |standing: &Standing| standing.feasible.map(|it| it.count);
        let by_rest = feasible(b).cmp(&feasible(a)).then(b.share.total_cmp(&a.share));
        handicap(a).cmp(&handicap(b)).then(by_score).then(by_rest)
    });
    let marks = |standing: &Standing| -> Vec<_> {
        let runs = instances.iter().filter_map(|instance| instance.attempt(standing.entrant));
        runs.map(|run| (Mark::of(run, measure), run.calls_to_target().is_some())).collect()
    };
    let records: Vec<_> = standings.iter().map(|it| (handicap(it), marks(it))).collect();
    let mut left: Vec<usize> = (0..standings.len()).collect();
    while let Some(&best) = left.first() {
        let (place, (least, marks)) = (standings.len() - left.len() + 1, &records[best]);
        let is_level =
            |&mut i: &mut usize| records[i].0 == *least && !is_ahead(marks, &records[i].1);
        left.extract_if(.., is_level).for_each(|level| standings[level].place = place);
    }
    let is_ordered_by_anytime = measure.definition().has_ties_ordered;
    standings.sort_by(|a, b| {
        let earlier = is_ordered_by_anytime.then(|| falling(a.anytime_digits, b.anytime_digits));
        a.place.cmp(&b.place).then(earlier.unwrap_or(Ordering::Equal))
    });
    standings
}

/// Each mark comes with whether its run reached a target. How far a last step overshot that is luck.
fn is_ahead(ours: &[(Mark, bool)], theirs: &[(Mark, bool)]) -> bool {
    let margins = ours
        .iter()
        .zip(theirs)
        .map(|(ours, theirs)| if ours.1 && theirs.1 { 0.0 } else { ours.0.margin_over(theirs.0) });
    net(margins).is_some_and(|(margin, _)| margin > LEVEL)
}
