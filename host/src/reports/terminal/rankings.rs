use std::collections::BTreeMap;

use super::{paragraph, table};
use crate::plan::{Build, Plan};
use crate::reports::cautions;
use crate::reports::phrases::listed;
use crate::reports::tables::Standings;
use crate::summaries::{Ranking, Results, Scored, rank_families, skip_reasons};

/// A short ranking for each family.
pub fn rankings(results: &Results) -> String {
    let plan = &results.plan;
    let disguised = if plan.disguise { ", disguised" } else { "" };
    let cut =
        results.cut_from().map(|planned| format!(" (cut from {planned})")).unwrap_or_default();
    let title = paragraph(&format!(
        "Suite {}: budget {}{cut}, seed {}{disguised}",
        plan.suite,
        results.budgets(),
        plan.seed
    )) + &cautions::general(results).iter().map(|it| paragraph(it)).collect::<String>();
    let rankings = rank_families(results).into_iter().map(|ranking| show(plan, &ranking));
    [title].into_iter().chain(rankings).chain(advice(results)).collect::<Vec<_>>().join("\n")
}

/// How solvers that were skipped on constrained instances can take part.
fn advice(results: &Results) -> Option<String> {
    let is_left_out = |run: Scored| run.instance.is_constrained() && run.best().is_none();
    let has_penalty = results.plan.entrants.iter().any(|entrant| entrant.penalty.is_some());
    let advice = "With --penalty W, a solver that takes no constraints runs on a penalty instead.";
    (!has_penalty && results.runs().any(is_left_out)).then(|| paragraph(advice))
}

fn show(plan: &Plan<Build>, ranking: &Ranking) -> String {
    let label = |entrant: usize| plan.entrants[entrant].label.clone();
    let Standings { title, header, rows, notes } = Standings::new(plan, ranking);
    let mut text = paragraph(&title);
    if !ranking.standings.is_empty() {
        text += &table(&header, Standings::FIRST_NUMBER, rows);
    }
    text.extend(notes.iter().map(|note| paragraph(note)));
    let mut absent: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for &entrant in &ranking.absent {
        let reasons = skip_reasons(ranking.instances.iter().copied(), entrant);
        absent.entry(reasons).or_default().push(label(entrant));
    }
    for (reasons, labels) in absent {
        let labels = listed(&labels);
        text += &paragraph(&match reasons {
            Some(reasons) => format!("skipped: {labels} ({reasons})"),
            None => format!("not run: {labels}"),
        });
    }
    text
}
