use super::{count_or_blank, paragraph, table};
use crate::plan::{Build, Plan};
use crate::summaries::{Measure, Ranking, Results, rank_families};
use crate::text::counted;

/// A short ranking for each family.
pub fn rankings(results: &Results) -> String {
    let plan = &results.plan;
    let disguised = if plan.disguise { ", disguised" } else { "" };
    let rescored = if results.budget < plan.budget {
        format!(" (cut from {})", plan.budget)
    } else {
        String::new()
    };
    let title = paragraph(&format!(
        "Suite {}: budget {}{rescored}, seed {}{disguised}",
        plan.suite, results.budget, plan.seed
    ));
    let rankings = rank_families(results).into_iter().map(|ranking| show(plan, &ranking));
    [title].into_iter().chain(rankings).collect::<Vec<_>>().join("\n")
}

fn show(plan: &Plan<Build>, ranking: &Ranking) -> String {
    let label = |entrant: usize| plan.entrants[entrant].label.clone();
    let with_optimum = ranking.instances_with_optimum();
    let has_digits = ranking.standings.iter().all(|standing| standing.digits.is_some());
    let share = if with_optimum == ranking.instances.len() {
        "of optimal decrease"
    } else {
        "of best known decrease"
    };
    let columns = [
        ("#", true),
        ("solver", true),
        ("mean digits", has_digits),
        (share, true),
        ("solved", with_optimum > 0),
        ("mean calls", true),
        ("faults", ranking.standings.iter().any(|standing| standing.faults > 0)),
    ];
    let rows = ranking.standings.iter().map(|standing| {
        let cells = [
            standing.place.to_string(),
            label(standing.entrant),
            format!("{:.2}", standing.digits.unwrap_or_default()),
            format!("{:.2}%", 100.0 * standing.share),
            format!("{}/{with_optimum}", standing.solved),
            format!("{:.1}", standing.mean_calls),
            count_or_blank(standing.faults),
        ];
        cells
            .into_iter()
            .zip(columns)
            .filter_map(|(cell, (_, shown))| shown.then_some(cell))
            .collect()
    });
    let header: Vec<_> =
        columns.into_iter().filter_map(|(name, shown)| shown.then_some(name)).collect();

    let mut text = paragraph(&title(ranking));
    if !ranking.standings.is_empty() {
        text += &table(&header, 2, rows);
    }
    if !ranking.absent.is_empty() {
        let absent: Vec<_> = ranking.absent.iter().copied().map(label).collect();
        text += &paragraph(&format!("skipped: {}", absent.join(", ")));
    }
    text
}

fn title(ranking: &Ranking) -> String {
    let by = match ranking.measure {
        Measure::Accuracy => "digits of the solution",
        Measure::Decrease => "decrease",
        Measure::Solved => "instances solved",
    };
    let all = counted(ranking.family_instances, "instance");
    match ranking.instances.len() {
        count if count == ranking.family_instances => {
            format!("{}: {all}, ranked by {by}", ranking.family)
        }
        count => format!(
            "{}: the {count} of {all} that all of these ran, ranked by {by}",
            ranking.family
        ),
    }
}
