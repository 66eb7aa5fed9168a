//! Wins, ties and losses as a matrix for each family, and in full as `head-to-head.csv`.

use std::io::Write;
use std::iter::once;

use anyhow::Result;

use super::{Cell, Row, Table, absentees};
use crate::reports::runs_csv::cell;
use crate::summaries::{Contest, LARGEST_EXACT_SAMPLE, Results, SIGNIFICANCE_LEVEL, Tally};
use crate::text::counted;

pub fn method() -> String {
    format!(
        "Two solvers are compared on the instances that both ran, by the score that ranks the \
         family. A failed run counts with its best point. Rounding makes a tie: values of F within \
         1e-12 of the largest |F| at the start and the two points or, for digits, errors or \
         values of F within 1e-14 of the start's plus 1e-12 of their own, or anytime digits \
         within 1e-6. Repeats of one instance \
         are not independent, so they count once, with their mean difference. The test is Wilcoxon's \
         two-sided signed-rank test with ties dropped: exact up to {LARGEST_EXACT_SAMPLE} \
         differences, and beyond that a normal approximation corrected for equal ranks. Holm's \
         method corrects p for the comparisons within each family's table, and not across tables. \
         A corrected p below {SIGNIFICANCE_LEVEL} is called significant. That speaks of these \
         cases, and not of other kinds of problem. Every statistic and p is in head-to-head.csv."
    )
}

pub fn matrices(results: &Results, contests: &[Contest]) -> Vec<Table> {
    let contested = contests.iter().filter(|contest| contest.entrants.len() > 1);
    contested.map(|contest| matrix(results, contest)).collect()
}

fn matrix(results: &Results, contest: &Contest) -> Table {
    let label = |entrant: usize| &results.plan.entrants[entrant].label;
    let entry = |entrant, rival| match contest.tally(entrant, rival) {
        Some(Tally { wins, losses, is_favoured, comparison }) => {
            Cell::number(format!("{wins}–{}–{losses}", comparison.ties))
                .strong_if(is_favoured && comparison.is_significant())
        }
        None => Cell::number(if entrant == rival { "" } else { "no pairs" }),
    };
    let row = |&entrant: &usize| {
        let entries = contest.entrants.iter().map(|&rival| entry(entrant, rival));
        Row::from(once(Cell::text(label(entrant))).chain(entries).collect::<Vec<_>>())
    };
    let rivals = contest.entrants.iter().map(|&rival| Cell::number(label(rival)));

    let heat = &contest.heat;
    let by =
        if heat.is_by_target { "calls to target" } else { heat.measure.definition().paired_by };
    let key = format!(
        "Wins–ties–losses of the row against the column, in bold where the row is significantly \
         better after Holm's correction for the {} in this table.",
        counted(contest.comparisons.len(), "comparison")
    );
    let repeats = (contest.distinct_instances < contest.instances).then(|| {
        format!(
            "Repeats count once, which leaves {} of the {} instances.",
            contest.distinct_instances, contest.instances
        )
    });
    let misses = "A miss counts as twice the budget, so two misses tie.";
    let misses = contest.heat.is_by_target.then(|| misses.to_owned());
    let (paired, entered) = (contest.entrants.len(), contest.entered.len());
    let leaders =
        (paired < entered).then(|| format!("Only the {paired} leaders of {entered} are paired."));
    Table {
        file: format!("head to head {}", heat.name()),
        title: format!("{}: head to head, by {by}", contest.heat.name()),
        header: vec![once(Cell::text("solver")).chain(rivals).collect()],
        rows: contest.entrants.iter().map(row).collect(),
        notes: once(key)
            .chain(misses)
            .chain(repeats)
            .chain(leaders)
            .chain(absentees(results, contest))
            .collect(),
    }
}

/// One row for each family and pair of solvers.
pub fn write_csv(results: &Results, contests: &[Contest], file: &mut dyn Write) -> Result<()> {
    let label = |entrant: usize| cell(&results.labels[entrant]);
    let mut writer = csv::Writer::from_writer(file);
    let columns = "family,score,solver,rival,paired_runs,wins,ties,losses,\
                   win_ranks,loss_ranks,statistic,distribution,p,corrected_p";
    writer.write_record(columns.split(','))?;
    for contest in contests {
        let heat = &contest.heat;
        let score = if heat.is_by_target { "target" } else { heat.measure.name() };
        for (&(solver, rival), comparison) in &contest.comparisons {
            let test = &comparison.test;
            writer.serialize((
                (cell(heat.family), score, label(solver), label(rival)),
                (comparison.paired_runs, comparison.wins, comparison.ties, comparison.losses),
                (test.positive, test.negative, test.statistic()),
                (if test.is_exact { "exact" } else { "normal" }, test.p, comparison.corrected_p),
            ))?;
        }
    }
    Ok(writer.flush()?)
}
