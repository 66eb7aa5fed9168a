//! Who leads each ranking, by how much, and whether chance could explain it.

use super::{Cell, Row, Standings, Table, Verdict, absentees, figure};
use crate::reports::phrases::listed;
use crate::summaries::{
    Arrivals, Contest, MOST_LEADERS, Ranking, Results, Score, Standing, Tally, Unit, rank_families,
};
use crate::text::counted;

pub fn collect(results: &Results, contests: &[Contest]) -> Vec<Verdict> {
    let verdict = |ranking: &Ranking| {
        let contest = contests.iter().find(|contest| contest.heat.name() == ranking.name)?;
        Some(Judge { results, ranking, contest }.verdict())
    };
    rank_families(results).iter().filter_map(verdict).collect()
}

struct Judge<'a> {
    results: &'a Results,
    ranking: &'a Ranking<'a>,
    contest: &'a Contest<'a>,
}

impl Judge<'_> {
    fn verdict(&self) -> Verdict {
        let Ranking { name, instances, family_instances, standings, .. } = self.ranking;
        let (leaders, others) =
            standings.split_at(standings.partition_point(|standing| standing.place == 1));
        let subject = match instances.len() {
            count if count == *family_instances => name.clone(),
            count => format!("{name}, on {count} of its {family_instances} instances"),
        };
        Verdict { subject, sentence: self.sentence(leaders, others.first()), table: self.table() }
    }

    fn table(&self) -> Table {
        let Standings { title, header, rows, mut notes } =
            Standings::new(&self.results.plan, self.ranking);
        notes.extend(absentees(self.results, self.contest));
        let cell = |(column, text): (usize, String)| {
            if column < Standings::FIRST_NUMBER { Cell::text(text) } else { Cell::number(text) }
        };
        let row = |(texts, standing): (Vec<String>, &Standing)| {
            let cells =
                texts.into_iter().enumerate().map(|text| cell(text).strong_if(standing.place == 1));
            Row::from(cells.collect::<Vec<_>>())
        };
        Table {
            file: format!("ranking {}", self.ranking.name),
            title,
            header: vec![header.into_iter().map(str::to_owned).enumerate().map(cell).collect()],
            rows: rows.into_iter().zip(&self.ranking.standings).map(row).collect(),
            notes,
        }
    }

    fn sentence(&self, leaders: &[Standing], runner_up: Option<&Standing>) -> String {
        let Some(first) = leaders.first() else {
            let reason =
                if self.results.absent_runs() == 0 { "" } else { " or has not been run yet" };
            return format!("There is no ranking: every solver was skipped{reason}.");
        };
        if self.ranking.instances.iter().all(|instance| instance.facts.is_none()) {
            return "Nobody leads: no instance could be built.".to_owned();
        }
        let (names, score) = (self.names(leaders), self.score(first));
        let Some(next) = runner_up else {
            return match leaders.len() {
                1 => format!("Only {names} ran all of these instances, with {score}."),
                _ => format!("Nobody leads: {names} tie, with {score}."),
            };
        };
        let (gap, evidence) =
            (self.gap(first, next), self.evidence(first, next).unwrap_or_default());
        let verb = if leaders.len() == 1 { "leads" } else { "tie for first" };
        // The gap is more than rounding, but may be too small for the table to show.
        let only = if self.score(next) == score { "only " } else { "" };
        format!("{names} {verb} with {score}, {only}{gap}.{evidence}")
    }

    fn label(&self, standing: &Standing) -> &str {
        &self.results.plan.entrants[standing.entrant].label
    }

    fn names(&self, standings: &[Standing]) -> String {
        let labels: Vec<_> = standings.iter().map(|standing| self.label(standing)).collect();
        match labels.as_slice() {
            many if many.len() > MOST_LEADERS => listed(many),
            [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
            _ => labels.concat(),
        }
    }

    fn score(&self, standing: &Standing) -> String {
        if let Some(Arrivals { reached, missed, mean_calls: Some(calls) }) = standing.arrivals {
            let runs = counted(reached + missed, "run");
            return format!("{reached} of {runs} at the target after a mean of {calls:.1} calls");
        }
        let Some(score) = standing.score else {
            return "no score, since min F is unknown and no other solver has run".to_owned();
        };
        let with_optimum = self.ranking.instances_with_optimum();
        let is_optimal = with_optimum == self.ranking.instances.len();
        let reference = if is_optimal { "optimal" } else { "best known" };
        let Score { unit, mean_of, .. } = self.ranking.measure.definition().score;
        let of = mean_of.replace("{}", reference);
        match unit {
            Unit::Count => format!("{score} of {} solved", counted(with_optimum, "instance")),
            Unit::Share => format!("a mean of {:.2}%{of}", 100.0 * score),
            _ => format!("a mean of {score:.2} digits{of}"),
        }
    }

    fn gap(&self, leader: &Standing, next: &Standing) -> String {
        let amount = |gap: f64| if gap < 0.01 { figure(gap) } else { format!("{gap:.2}") };
        let ahead = |gap: String| format!("{gap} ahead of {}", self.label(next));
        if let Some((ours, theirs)) = leader.arrivals.zip(next.arrivals) {
            if ours.reached > theirs.reached {
                return ahead(counted(ours.reached - theirs.reached, "run"));
            }
            if let Some((few, many)) = ours.mean_calls.zip(theirs.mean_calls).filter(|(a, b)| a < b)
            {
                return ahead(format!("{} calls", amount(many - few)));
            }
        }
        let gap = leader.score.zip(next.score).map_or(0.0, |(ours, theirs)| ours - theirs);
        ahead(match self.ranking.measure.definition().score.unit {
            Unit::Count => gap.to_string(),
            Unit::Share => format!("{} percentage points", amount(100.0 * gap)),
            _ => format!("{} digits", amount(gap)),
        })
    }

    /// The test goes by ranks and by all that the two ran, so it can disagree with the means.
    fn evidence(&self, leader: &Standing, next: &Standing) -> Option<String> {
        let Tally { wins, losses, is_favoured, comparison } =
            self.contest.tally(leader.entrant, next.entrant)?;
        let scope = match comparison.paired_runs {
            runs if runs != self.ranking.instances.len() => " on all that both ran",
            runs if runs != wins + comparison.ties + losses => ", with repeats counted once,",
            _ => "",
        };
        let finding = match (comparison.is_significant(), is_favoured) {
            (false, _) => "the difference is not significant".to_owned(),
            (true, true) => "the difference is significant".to_owned(),
            (true, false) => format!("the test significantly favours {}", self.label(next)),
        };
        let p = match comparison.corrected_p {
            ..0.001 => "< 0.001".to_owned(),
            p => format!("= {p:.3}"),
        };
        Some(format!(
            " Head to head{scope} {} wins {wins}, ties {} and loses {losses}: {finding} \
             (corrected p {p}).",
            self.label(leader),
            comparison.ties,
        ))
    }
}
