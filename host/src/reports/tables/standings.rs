//! A ranking in words and figures, for the terminal and the reports alike.

use super::UNKNOWN;
use crate::plan::{Build, Plan};
use crate::reports::{cautions, constraints};
use crate::suite::Measure;
use crate::summaries::{Ranking, Unit};
use crate::text::counted;

pub struct Standings {
    pub title: String,
    pub header: Vec<&'static str>,
    /// In the ranking's order. Each starts with the place and the solver.
    pub rows: Vec<Vec<String>>,
    pub notes: Vec<String>,
}

impl Standings {
    /// The columns from this one on hold numbers.
    pub const FIRST_NUMBER: usize = 2;

    pub fn new(plan: &Plan<Build>, ranking: &Ranking) -> Self {
        let with_optimum = ranking.instances_with_optimum();
        let has_digits = ranking.standings.iter().all(|standing| standing.digits.is_some());
        let share = if with_optimum == ranking.instances.len() {
            "of optimal decrease"
        } else {
            "of best known decrease"
        };
        let diverged = ranking.standings.iter().map(|standing| standing.diverged).sum();
        let has_target = ranking.standings.iter().any(|standing| standing.arrivals.is_some());
        // Digits of another kind than the target's would seem to contradict the misses.
        let is_aimed_at = |measure| ranking.is_by_target && ranking.measure == measure;
        let is_by_gap = ranking.measure.definition().score.unit == Unit::GapDigits;
        let is_anytime = ranking.measure == Measure::Anytime && !ranking.is_by_target;
        let digits = |mean: Option<f64>| mean.map_or(UNKNOWN.to_owned(), |it| format!("{it:.2}"));
        let is_constrained = ranking.instances.iter().any(|instance| instance.is_constrained());
        let columns = [
            ("#", true),
            ("solver", true),
            ("penalty", ranking.standings.iter().any(|standing| standing.penalty.is_some())),
            ("feasible", is_constrained),
            ("missed", has_target),
            ("calls to target", has_target),
            ("anytime digits", is_anytime),
            ("gap digits", is_by_gap || is_aimed_at(Measure::Decrease)),
            (
                "mean digits",
                has_digits && (!ranking.is_by_target || is_aimed_at(Measure::Accuracy)),
            ),
            (share, !ranking.is_by_target && !is_anytime && !is_constrained),
            ("solved", with_optimum > 0 && !ranking.is_by_target),
            ("anytime", has_ordered_ties(ranking)),
            ("mean calls", true),
            ("faults", ranking.standings.iter().any(|standing| standing.faults > 0)),
            ("diverged", diverged > 0),
        ];
        let if_any = |count: usize| if count == 0 { String::new() } else { count.to_string() };
        let rows = ranking.standings.iter().map(|standing| {
            let arrivals = standing.arrivals.unwrap_or_default();
            let cells = [
                standing.place.to_string(),
                plan.entrants[standing.entrant].label.clone(),
                standing.penalty.map(constraints::weight).unwrap_or_default(),
                standing.feasible.map(|feasible| feasible.to_string()).unwrap_or_default(),
                format!("{}/{}", arrivals.missed, arrivals.missed + arrivals.reached),
                arrivals.mean_calls.map_or("none".to_owned(), |calls| format!("{calls:.1}")),
                digits(standing.anytime_digits),
                digits(standing.gap_digits),
                format!("{:.2}", standing.digits.unwrap_or_default()),
                format!("{:.2}%", 100.0 * standing.share),
                format!("{}/{with_optimum}", standing.solved),
                digits(standing.anytime_digits),
                format!("{:.1}", standing.mean_calls),
                if_any(standing.faults),
                if_any(standing.diverged),
            ];
            cells
                .into_iter()
                .zip(columns)
                .filter_map(|(cell, (_, shown))| shown.then_some(cell))
                .collect()
        });
        let header: Vec<_> =
            columns.into_iter().filter_map(|(name, shown)| shown.then_some(name)).collect();
        Self {
            title: title(ranking),
            header,
            rows: rows.collect(),
            notes: notes(plan, ranking, diverged),
        }
    }
}

fn has_ordered_ties(ranking: &Ranking) -> bool {
    let has_ties = ranking.standings.windows(2).any(|pair| pair[0].place == pair[1].place);
    has_ties && !ranking.is_by_target && ranking.measure.definition().has_ties_ordered
}

fn notes(plan: &Plan<Build>, ranking: &Ranking, diverged: usize) -> Vec<String> {
    /// Half the last digit of a share, as it is shown.
    const VISIBLE: f64 = 5e-5;
    let Ranking { instances, standings, measure, is_by_target, .. } = ranking;
    if standings.is_empty() {
        return Vec::new();
    }
    let mut ties = standings.chunk_by(|a, b| a.place == b.place);
    let uneven = ties.any(|tie| {
        let scores = || tie.iter().filter_map(|standing| standing.score);
        scores().fold(f64::MIN, f64::max) - scores().fold(f64::MAX, f64::min) > VISIBLE
    });
    let rounding = "Solvers share a place where the higher mean is owed to rounding alone.";

    let mut notes =
        cautions::unknown_optima(instances, measure.definition().score.unit == Unit::GapDigits);
    let ordered = "Solvers that share a place stand in the order of their anytime digits.";
    notes.extend(has_ordered_ties(ranking).then(|| ordered.to_owned()));
    notes.extend(cautions::diverged(diverged));
    notes.extend(cautions::idle_targets(plan, instances));
    let order = "Fewer misses come first, and then fewer calls, as a mean over the runs that reached \
                 the target.";
    notes.extend(
        if *is_by_target { Some(order) } else { uneven.then_some(rounding) }.map(Into::into),
    );
    notes
}

fn title(ranking: &Ranking) -> String {
    let by = if ranking.is_by_target {
        "calls to target"
    } else {
        ranking.measure.definition().ranked_by
    };
    let all = counted(ranking.family_instances, "instance");
    match ranking.instances.len() {
        count if count == ranking.family_instances => {
            format!("{}: {all}, ranked by {by}", ranking.name)
        }
        count => {
            format!("{}: the {count} of {all} that all of these ran, ranked by {by}", ranking.name)
        }
    }
}
