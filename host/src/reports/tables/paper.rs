//! The paper's tables, and what is known to be wrong in them. All of it comes from `host/data`.

use std::collections::BTreeMap;

use anyhow::Result;
use proxhost_plugin_api::Values;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::Cell;
use crate::plan::{Build, Case, Entrant, Plan};
use crate::plugins::settings::read_value;
use crate::reports::cautions;
use crate::suite::Measure;
use crate::summaries::Results;
use crate::text::same_name;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Paper {
    budget: usize,
    pub credit: String,
    pub tables: Vec<PaperTable>,
    rules: Vec<Rule>,
    /// By mark.
    pub reasons: BTreeMap<char, String>,
    #[serde(skip)]
    lines: Vec<Line>,
    /// By the paper's name for the case.
    #[serde(skip)]
    parameters: BTreeMap<String, Values>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PaperTable {
    pub number: usize,
    pub title: String,
    pub note: Option<String>,
}

/// One solver on one case. The figures are text, to keep their digits as printed.
#[derive(Deserialize)]
pub struct Line {
    pub table: usize,
    family: String,
    case: String,
    solver: String,
    metric: Metric,
    min: String,
    mean: String,
    max: String,
    mean_calls: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Metric {
    RelativeAccuracy,
    TotalDecrease,
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "snake_case")]
enum Column {
    Worst,
    Mean,
    Best,
    Calls,
}

/// Which figures get a mark.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Rule {
    mark: char,
    tables: Option<Vec<usize>>,
    cases: Option<Vec<String>>,
    solvers: Option<Vec<String>>,
    columns: Option<Vec<Column>>,
    above: Option<f64>,
}

impl Paper {
    pub fn load() -> Result<Self> {
        let cases: Vec<(String, String)> = read_csv(include_str!("../../../data/paper-cases.csv"))?;
        let values = |pairs: &str| {
            let pairs = pairs.split(' ').filter_map(|pair| pair.split_once('='));
            pairs.map(|(name, value)| (name.to_owned(), read_value(value))).collect()
        };
        Ok(Self {
            lines: read_csv(include_str!("../../../data/paper-tables.csv"))?,
            parameters: cases.into_iter().map(|(case, pairs)| (case, values(&pairs))).collect(),
            ..toml::from_str(include_str!("../../../data/paper-notes.toml"))?
        })
    }

    /// What the paper prints for this family with these parameters, whatever a suite calls them.
    pub fn lines(&self, case: &Case<Build>) -> Vec<&Line> {
        let names = self.parameters.iter().filter(|(_, values)| **values == case.parameters);
        let of_case =
            names.flat_map(|(name, _)| self.lines.iter().filter(|line| line.case == *name));
        of_case.filter(|line| same_name(&line.family, &case.family.name)).collect()
    }

    /// Worst, mean, best and mean calls, each with its mark.
    pub fn cells(&self, line: &Line) -> [Cell; 4] {
        let figures = [
            (Column::Worst, &line.min),
            (Column::Mean, &line.mean),
            (Column::Best, &line.max),
            (Column::Calls, &line.mean_calls),
        ];
        figures.map(|(column, text)| {
            let value = text.parse::<f64>().ok();
            let rule = value
                .and_then(|value| self.rules.iter().find(|rule| rule.fits(line, column, value)));
            let shown = if value == Some(f64::INFINITY) { "∞" } else { text };
            Cell { mark: rule.map(|rule| rule.mark), ..Cell::number(shown) }
        })
    }

    /// Why no published figure can stand beside the results on these cases, if none can.
    pub fn objection(&self, results: &Results, cases: &[usize]) -> Option<String> {
        let mut budgets = cases.iter().map(|&case| results.budget_of(case));
        let planned = || cases.iter().map(|&case| &results.plan.cases[case]);
        if let Some(budget) = budgets.find(|&budget| budget != self.budget) {
            Some(format!("the paper's budget is {}, and this one {budget}", self.budget))
        } else if let Some(budget) = results.cut_from() {
            Some(format!("these runs were cut from a budget of {budget}"))
        } else if let Some(case) = planned().find(|case| case.family.takes_stock_name) {
            Some(format!("{} is not the stock family of that name", case.family.name))
        } else if let Some(terms) = cautions::in_brief(results.plan.cases.iter().map(|it| it.terms))
        {
            Some(format!("the paper has exact oracles and no target, unlike these runs ({terms})"))
        } else {
            results.plan.disguise.then(|| "these problems are disguised".to_owned())
        }
    }
}

impl Line {
    pub fn measure(&self) -> Measure {
        match self.metric {
            Metric::RelativeAccuracy => Measure::Accuracy,
            Metric::TotalDecrease => Measure::Decrease,
        }
    }

    pub fn is_of(&self, entrant: &Entrant<Build>) -> bool {
        same_name(&self.solver, &entrant.solver.name)
    }
}

impl Rule {
    fn fits(&self, line: &Line, column: Column, value: f64) -> bool {
        fn allows<T: PartialEq>(list: &Option<Vec<T>>, item: &T) -> bool {
            list.as_ref().is_none_or(|list| list.contains(item))
        }
        allows(&self.tables, &line.table)
            && allows(&self.cases, &line.case)
            && allows(&self.solvers, &line.solver)
            && self.columns.as_ref().map_or(column != Column::Calls, |list| list.contains(&column))
            && self.above.is_none_or(|limit| value > limit)
    }
}

/// By entrant, why it can't stand for the paper's solver of its name on any case, if it can't.
pub fn departures(plan: &Plan<Build>) -> Vec<Option<&'static str>> {
    // In a store before format 3, only the suite tells of a change.
    let suite: toml::Value = toml::from_str(&plan.suite_text).unwrap_or(toml::Table::new().into());
    let entries = field(&suite, "solver").and_then(toml::Value::as_array);
    let with_options: Vec<&str> = entries
        .into_iter()
        .flatten()
        .filter(|entry| {
            field(entry, "options")
                .and_then(toml::Value::as_table)
                .is_some_and(|set| !set.is_empty())
        })
        .filter_map(|entry| field(entry, "label").or(field(entry, "name"))?.as_str())
        .collect();
    let departure = |entrant: &Entrant<Build>| {
        if entrant.solver.takes_stock_name {
            Some("it is not the stock solver of that name")
        } else if with_options.iter().any(|label| same_name(label, &entrant.label)) {
            Some("the suite sets its options")
        } else if entrant.has_changed_options {
            Some("its options are not the defaults")
        } else {
            (!same_name(&entrant.label, &entrant.solver.name)).then_some("it is relabelled")
        }
    };
    plan.entrants.iter().map(departure).collect()
}

fn field<'a>(table: &'a toml::Value, key: &str) -> Option<&'a toml::Value> {
    table.as_table()?.iter().find(|(name, _)| same_name(name, key)).map(|(_, value)| value)
}

fn read_csv<T: DeserializeOwned>(text: &str) -> csv::Result<Vec<T>> {
    csv::Reader::from_reader(text.as_bytes()).deserialize().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_data_files_agree_with_each_other() {
        let paper = Paper::load().unwrap();
        assert_eq!(paper.parameters.len(), 47);
        for line in &paper.lines {
            assert!(paper.parameters.contains_key(&line.case), "{}", line.case);
            assert!(paper.tables.iter().any(|table| table.number == line.table));
        }
        for rule in &paper.rules {
            assert!(rule.cases.iter().flatten().all(|case| paper.parameters.contains_key(case)));
        }
        let cells = paper.lines.iter().flat_map(|line| paper.cells(line));
        let marks: std::collections::BTreeSet<_> = cells.filter_map(|cell| cell.mark).collect();
        assert!(marks.iter().eq(paper.reasons.keys()));
    }
}
