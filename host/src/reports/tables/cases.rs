//! Worst, mean, best and mean calls on every case, in the paper's tables where it has the case.

use std::collections::BTreeSet;
use std::iter::once;

use super::paper::{Line, Paper, PaperTable, departures};
use super::{Cell, Row, Table, UNKNOWN, excuse, figure};
use crate::reports::cautions;
use crate::suite::Measure;
use crate::summaries::{Absence, CaseRow, CaseSummary, Results, summarise_case};
use crate::text::counted;

const FIGURES: [&str; 4] = ["worst", "mean", "best", "mean calls"];

pub fn case_figures(row: &CaseRow) -> [String; 4] {
    let [worst, mean, best] =
        row.scores.map_or([UNKNOWN; 3].map(str::to_owned), |it| it.map(figure));
    [worst, mean, best, format!("{:.1}", row.mean_calls)]
}

/// What the figures of a row don't tell.
pub fn case_remarks(row: &CaseRow, skipped: usize, not_run: usize) -> String {
    let missed = row.arrivals.map_or(0, |arrivals| arrivals.missed);
    let counts = [
        (missed, "missed the target"),
        (row.diverged, "diverged"),
        (skipped, "skipped"),
        (not_run, "not run"),
    ];
    let others = counts
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, what)| format!("{count} {what}"));
    let faults = (row.faults > 0).then(|| counted(row.faults, "fault"));
    let calls = row.arrivals.and_then(|it| Some(format!("{:.1} calls to target", it.mean_calls?)));
    calls.into_iter().chain(faults).chain(others).collect::<Vec<_>>().join(", ")
}

pub fn score_name(case: &CaseSummary) -> &'static str {
    case.measure.definition().profiles[0].names(case.lacks_optimum).0
}

pub fn collect(results: &Results, paper: &Paper) -> Vec<Table> {
    let layout = Layout { results, paper, departures: departures(&results.plan) };
    let groups: Vec<_> = (0..results.plan.cases.len()).map(|case| layout.group(case)).collect();

    let papers = paper.tables.iter().filter_map(|table| {
        let members: Vec<_> =
            groups.iter().filter(|group| group.paper_table() == Some(table.number)).collect();
        (!members.is_empty()).then(|| layout.paper_table(table, &members))
    });
    let others = results.families().into_iter().filter_map(|(family, cases)| {
        let members = cases.iter().map(|&case| &groups[case]);
        let members: Vec<_> = members.filter(|group| group.paper_table().is_none()).collect();
        (!members.is_empty()).then(|| layout.family_table(family, &members))
    });
    papers.chain(others).collect()
}

/// The rows of one case.
struct Group<'a> {
    summary: CaseSummary<'a>,
    /// What the paper prints for it.
    lines: Vec<&'a Line>,
    /// Whether the paper has the case, but gives another score for it.
    is_scored_otherwise: bool,
    /// By entrant.
    absences: Vec<Absence>,
}

impl Group<'_> {
    fn paper_table(&self) -> Option<usize> {
        self.lines.first().map(|line| line.table)
    }

    fn optimum(&self, entrant: usize) -> Option<f64> {
        let optimum = self.summary.rows[entrant].as_ref()?.optimal_decrease;
        optimum.filter(|_| self.summary.measure == Measure::Decrease)
    }

    fn feasible(&self, entrant: usize) -> Option<String> {
        Some(self.summary.rows[entrant].as_ref()?.feasible?.to_string())
    }

    fn remarks(&self, entrant: usize) -> String {
        let Absence { skipped, not_run } = self.absences[entrant];
        let row = self.summary.rows[entrant].as_ref();
        row.map(|row| case_remarks(row, skipped, not_run)).unwrap_or_default()
    }
}

/// The columns that not every table has.
#[derive(Clone, Copy)]
struct Extras {
    feasible: bool,
    optimum: bool,
    published: bool,
    remarks: bool,
}

impl Extras {
    fn header(self) -> Vec<Vec<Cell>> {
        let mut lower = vec![Cell::text("solver")];
        lower.extend(FIGURES.map(Cell::number));
        lower.extend(self.feasible.then(|| Cell::number("feasible")));
        lower.extend(self.optimum.then(|| Cell::number("optimum")));
        let mut upper = vec![Cell::text(""), Cell::spanning("here", lower.len() - 1)];
        if self.published {
            lower.extend(FIGURES.map(Cell::number));
            upper.push(Cell::spanning("published", FIGURES.len()));
        }
        if self.remarks {
            lower.push(Cell::text("remarks"));
            upper.push(Cell::text(""));
        }
        if self.published { vec![upper, lower] } else { vec![lower] }
    }
}

struct Layout<'a> {
    results: &'a Results,
    paper: &'a Paper,
    /// By entrant.
    departures: Vec<Option<&'static str>>,
}

impl<'a> Layout<'a> {
    fn entrants(&self) -> std::ops::Range<usize> {
        0..self.results.plan.entrants.len()
    }

    fn group(&self, case: usize) -> Group<'a> {
        let mut summary = summarise_case(self.results, case);
        let mut lines = self.paper.lines(&self.results.plan.cases[case]);
        let published = lines.first().map(|line| line.measure());
        // Until an instance is built, nothing rules out the paper's score.
        if self.results.of_case(case).all(|instance| instance.facts.is_none()) {
            summary.measure = published.unwrap_or(summary.measure);
        }
        let is_scored_otherwise = published.is_some_and(|measure| measure != summary.measure);
        if is_scored_otherwise {
            lines.clear();
        }
        let absences = self.entrants().map(|entrant| Absence::of(self.results, &[case], entrant));
        Group { summary, lines, is_scored_otherwise, absences: absences.collect() }
    }

    /// The paper's line for the entrant's solver, comparable or not.
    fn line(&self, group: &Group<'a>, entrant: usize) -> Option<&'a Line> {
        group.lines.iter().copied().find(|line| line.is_of(&self.results.plan.entrants[entrant]))
    }

    fn departure(&self, group: &Group, entrant: usize) -> Option<&'static str> {
        let is_tuned =
            self.results.plan.entrants[entrant].tunings.contains_key(&group.summary.case);
        self.departures[entrant].or(is_tuned.then_some("the suite sets its options"))
    }

    fn paper_table(&self, source: &PaperTable, groups: &[&Group<'a>]) -> Table {
        let is_printed = |&entrant: &usize| groups.iter().any(|g| self.line(g, entrant).is_some());
        let printed: Vec<_> = self.entrants().filter(is_printed).collect();
        let cases: Vec<_> = groups.iter().map(|group| group.summary.case).collect();
        let objection = self.paper.objection(self.results, &cases);
        let is_comparable = |&entrant| groups.iter().any(|g| self.departure(g, entrant).is_none());
        let published = objection.is_none() && printed.iter().any(is_comparable);

        let title = format!(
            "Table {}. {}: {}",
            source.number,
            source.title,
            score_name(&groups[0].summary)
        );
        let mut table = self.table(format!("paper {}", source.number), title, groups, published);
        if let Some(objection) = objection {
            table.notes.push(format!("The published figures are not shown: {objection}."));
            return table;
        }
        table.notes.extend(printed.into_iter().filter_map(|entrant| {
            let label = &self.results.plan.entrants[entrant].label;
            let reason = groups.iter().find_map(|group| self.departure(group, entrant))?;
            Some(format!("No published figures stand beside {label}: {reason}."))
        }));
        if published {
            let marks: BTreeSet<char> =
                table.rows.iter().flat_map(|row| &row.cells).filter_map(|cell| cell.mark).collect();
            let reasons = self.paper.reasons.iter().filter(|(mark, _)| marks.contains(mark));
            table.notes.push(self.paper.credit.clone());
            table.notes.extend(source.note.clone());
            table.notes.extend(reasons.map(|(mark, reason)| format!("({mark}) {reason}")));
        }
        table
    }

    fn family_table(&self, family: &str, groups: &[&Group<'a>]) -> Table {
        let title = format!("{family}: results by case");
        let mut table = self.table(format!("cases {family}"), title, groups, false);
        let rescored = groups.iter().filter(|group| group.is_scored_otherwise);
        table.notes.extend(rescored.map(|group| {
            let name = group.summary.name;
            format!("The published figures for {name} are not shown: they are of another score.")
        }));
        table
    }

    fn table(&self, file: String, title: String, groups: &[&Group<'a>], published: bool) -> Table {
        let any = |has: fn(&Group, usize) -> bool| {
            groups.iter().any(|group| self.entrants().any(|entrant| has(group, entrant)))
        };
        let extras = Extras {
            feasible: any(|group, entrant| group.feasible(entrant).is_some()),
            optimum: any(|group, entrant| group.optimum(entrant).is_some()),
            published,
            remarks: any(|group, entrant| !group.remarks(entrant).is_empty()),
        };
        let rows = groups.iter().flat_map(|group| {
            self.entrants().map(move |entrant| Row {
                heading: (entrant == 0).then(|| self.heading(group)),
                cells: self.cells(group, entrant, extras),
            })
        });
        let optimum = "The optimum is the mean optimal decrease on the same instances, from the \
                       least value that the family states.";
        let diverged =
            groups.iter().flat_map(|group| &group.summary.rows).flatten().map(|row| row.diverged);
        let notes =
            [extras.optimum.then(|| optimum.to_owned()), cautions::diverged(diverged.sum())];
        let notes = notes.into_iter().flatten().collect();
        Table { file, title, header: extras.header(), rows: rows.collect(), notes }
    }

    fn heading(&self, group: &Group) -> String {
        let case = &self.results.plan.cases[group.summary.case];
        let mut instances = counted(case.instances, "instance");
        if case.budget != self.results.plan.budget {
            instances += &format!(", budget {}", self.results.budget_of(group.summary.case));
        }
        instances.extend(cautions::in_brief(once(case.terms)).map(|it| format!(", {it}")));
        let feasibility =
            case.terms.feasibility.filter(|_| self.results.is_constrained(&[group.summary.case]));
        instances.extend(feasibility.map(|it| format!(", feasibility {it:e}")));
        match group.paper_table() {
            Some(_) => format!("{} ({instances})", group.summary.name),
            None => format!("{} ({instances}): {}", group.summary.name, score_name(&group.summary)),
        }
    }

    fn cells(&self, group: &Group<'a>, entrant: usize, extras: Extras) -> Vec<Cell> {
        let mut cells = vec![Cell::text(&self.results.plan.entrants[entrant].label)];
        match &group.summary.rows[entrant] {
            Some(row) => cells.extend(case_figures(row).map(Cell::number)),
            None => cells.push(Cell::spanning(excuse(&group.absences[entrant]), FIGURES.len())),
        }
        if extras.feasible {
            cells.push(Cell::number(group.feasible(entrant).unwrap_or_default()));
        }
        if extras.optimum {
            cells.push(Cell::number(group.optimum(entrant).map(figure).unwrap_or_default()));
        }
        if extras.published {
            match self.line(group, entrant).filter(|_| self.departure(group, entrant).is_none()) {
                Some(line) => cells.extend(self.paper.cells(line)),
                None => cells.extend(FIGURES.map(|_| Cell::number(""))),
            }
        }
        cells.extend(extras.remarks.then(|| Cell::text(group.remarks(entrant))));
        cells
    }
}
