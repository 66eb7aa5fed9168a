use super::{paragraph, table};
use crate::plan::{Build, Plan};
use crate::reports::tables::Standings;
use crate::summaries::{Ranking, Results, rank_families};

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
    let Standings { title, header, rows } = Standings::new(plan, ranking);
    let mut text = paragraph(&title);
    if !ranking.standings.is_empty() {
        text += &table(&header, Standings::FIRST_NUMBER, rows);
    }
    if !ranking.absent.is_empty() {
        let absent: Vec<_> = ranking.absent.iter().copied().map(label).collect();
        text += &paragraph(&format!("skipped: {}", absent.join(", ")));
    }
    text
}
