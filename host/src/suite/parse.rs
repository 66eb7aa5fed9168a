//! From TOML to a [`Suite`]. It walks the document itself, so that every error has its line.

use std::fmt::Display;
use std::ops::RangeInclusive;

use anyhow::{Error, Result};
use proxhost_plugin_api::Value;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{
    Allowed, FEASIBILITY, MAX_BUDGET, MAX_COMBINATIONS, MAX_INSTANCES, NOISE, PENALTY, StatedTerms,
    TARGET, error_in,
};
use super::{CaseEntry, Entry, Given, Located, Measure, SolverEntry, Suite};
use crate::text::{abridged, check_name, same_name, unknown_name};

type Node<'a> = Spanned<DeValue<'a>>;

pub fn parse(origin: &str, text: &str) -> Result<Suite> {
    let source = Source::new(origin, text);
    let root = DeTable::parse(text).map_err(|error| source.syntax_error(&error))?;
    let keys = [
        "budget",
        "seed",
        "instances",
        "disguise",
        "score",
        "noise",
        "target",
        "feasibility",
        "penalty",
        "case",
        "solver",
    ];
    let [
        budget,
        seed,
        instances,
        disguise,
        score,
        noise,
        target,
        feasibility,
        penalty,
        cases,
        solvers,
    ] = source.fields(root.get_ref(), keys)?;
    let suite = Suite {
        origin: origin.to_owned(),
        folder: ".".into(),
        text: text.to_owned(),
        budget: source.whole_number(budget, 1..=MAX_BUDGET)?.unwrap_or(100) as usize,
        seed: source.whole_number(seed, 0..=u64::MAX)?.unwrap_or(1),
        instances: source.whole_number(instances, 1..=MAX_INSTANCES)?.unwrap_or(20) as usize,
        disguise: source.typed(disguise, "true or false", DeValue::as_bool)?.unwrap_or(false),
        measure: source.measure(score)?,
        terms: source.terms([noise, target, feasibility])?,
        penalty: source.number(penalty, PENALTY)?,
        cases: source.each_table(cases, Source::case)?,
        solvers: source.each_table(solvers, Source::solver)?,
    };
    count_combinations(&suite).map(|()| suite)
}

fn count_combinations(suite: &Suite) -> Result<()> {
    let solvers = suite.solvers.iter().map(|solver| &solver.entry);
    let entries = suite.cases.iter().map(|case| &case.entry).chain(solvers);
    let mut total = 0_usize;
    for entry in entries.filter(|entry| entry.settings.iter().any(|given| given.is_list)) {
        total = total.saturating_add(entry.combinations());
        if total > MAX_COMBINATIONS {
            let cause = format!(
                "the lists so far make {total} combinations, over the limit of {MAX_COMBINATIONS}"
            );
            return Err(suite.error(entry.line, cause));
        }
    }
    Ok(())
}

/// A key, and its value if the file gives one.
#[derive(Clone, Copy)]
struct Field<'a> {
    key: &'a str,
    node: Option<&'a Node<'a>>,
}

struct Source<'a> {
    origin: &'a str,
    text: &'a str,
    line_starts: Vec<usize>,
}

impl<'a> Source<'a> {
    fn new(origin: &'a str, text: &'a str) -> Self {
        let later_lines = text.match_indices('\n').map(|(offset, _)| offset + 1);
        Self { origin, text, line_starts: [0].into_iter().chain(later_lines).collect() }
    }

    fn case(&self, line: usize, table: &'a DeTable<'a>) -> Result<CaseEntry> {
        let keys = [
            "family",
            "name",
            "params",
            "instances",
            "budget",
            "score",
            "noise",
            "target",
            "feasibility",
        ];
        let [family, name, params, instances, budget, score, noise, target, feasibility] =
            self.fields(table, keys)?;
        Ok(CaseEntry {
            family: self.name(family)?.ok_or_else(|| self.error(line, "`family` is missing"))?,
            entry: self.entry(line, name, params)?,
            budget: self.whole_number(budget, 1..=MAX_BUDGET)?.map(|calls| calls as usize),
            instances: self.whole_number(instances, 1..=MAX_INSTANCES)?.map(|count| count as usize),
            measure: self.measure(score)?,
            terms: self.terms([noise, target, feasibility])?,
        })
    }

    fn measure(&self, score: Field<'a>) -> Result<Option<Measure>> {
        let named = |it: Located<String>| {
            Measure::named(&it.value).map_err(|cause| self.error(it.line, cause))
        };
        self.name(score)?.map(named).transpose()
    }

    fn terms(&self, [noise, target, feasibility]: [Field<'a>; 3]) -> Result<StatedTerms> {
        Ok(StatedTerms {
            noise: self.number(noise, NOISE)?,
            target: self.number(target, TARGET)?,
            feasibility: self.number(feasibility, FEASIBILITY)?,
        })
    }

    fn solver(&self, line: usize, table: &'a DeTable<'a>) -> Result<SolverEntry> {
        let keys = ["name", "file", "label", "options", "options_for", "penalty"];
        let [name, file, label, options, options_for, penalty] = self.fields(table, keys)?;
        if name.node.or(file.node).is_none() {
            return Err(self.error(line, "`name` is missing, and so is `file`"));
        }
        let scopes = self.pairs(options_for, "a table, such as { maxquad = { growth = 1.5 } }")?;
        let scoped = |(scope, node)| self.scoped_options(scope, node);
        Ok(SolverEntry {
            name: self.name(name)?,
            file: self.text(file)?,
            entry: self.entry(line, label, options)?,
            options_for: scopes.into_iter().map(scoped).collect::<Result<_>>()?,
            penalty: self.number(penalty, PENALTY)?,
        })
    }

    fn scoped_options(
        &self,
        scope: &'a str,
        node: &'a Node<'a>,
    ) -> Result<(Located<String>, Vec<Given>)> {
        let settings = self.settings(Field { key: scope, node: Some(node) })?;
        if let Some(list) = settings.iter().find(|given| given.is_list) {
            let cause =
                format!("`{}` can't be a list in `options_for`, which keeps one label", list.key);
            return Err(self.error(list.values[0].line, cause));
        }
        Ok((Located { line: self.line(node), value: scope.trim().to_owned() }, settings))
    }

    fn entry(&self, line: usize, alias: Field<'a>, settings: Field<'a>) -> Result<Entry> {
        let alias = self.name(alias)?.map(|alias| alias.value);
        Ok(Entry { line, alias, settings: self.settings(settings)? })
    }

    fn settings(&self, field: Field<'a>) -> Result<Vec<Given>> {
        let pairs = self.pairs(field, "a table, such as { n = 10 }")?;
        pairs.into_iter().map(|(key, node)| self.given(key, node)).collect()
    }

    fn pairs(&self, field: Field<'a>, expected: &str) -> Result<Vec<(&'a str, &'a Node<'a>)>> {
        let table = self.typed(field, expected, DeValue::as_table)?;
        Ok(table.map(|table| self.in_order(table)).transpose()?.unwrap_or_default())
    }

    fn given(&self, key: &str, node: &Node<'_>) -> Result<Given> {
        let list = node.get_ref().as_array();
        let nodes: Vec<_> = list.map_or_else(|| vec![node], |list| list.iter().collect());
        if nodes.is_empty() {
            let cause = format!("`{key}` is an empty list. Give it a value, or leave it out");
            return Err(self.error(self.line(node), cause));
        }
        let values =
            nodes.into_iter().map(|node| self.setting(key, node)).collect::<Result<_>>()?;
        Ok(Given { key: key.to_owned(), values, is_list: list.is_some() })
    }

    fn setting(&self, key: &str, node: &Node<'_>) -> Result<Located<Value>> {
        let value = match node.get_ref() {
            DeValue::String(text) => Some(Value::Text(text.to_string())),
            DeValue::Boolean(flag) => Some(Value::Flag(*flag)),
            DeValue::Integer(number) => i64::from_str_radix(number.as_str(), number.radix())
                .map(Value::Integer)
                .ok()
                .or_else(|| {
                    real(number.as_str()).filter(|_| number.radix() == 10).map(Value::Real)
                }),
            DeValue::Float(number) => real(number.as_str()).map(Value::Real),
            _ => None,
        };
        let value = value.ok_or_else(|| {
            self.mismatch(key, "a finite number, a text, true, false or a list of those", node)
        })?;
        Ok(Located { line: self.line(node), value })
    }

    /// The values of `keys`. Any other key is an error.
    fn fields<const N: usize>(
        &self,
        table: &'a DeTable<'a>,
        keys: [&'static str; N],
    ) -> Result<[Field<'a>; N]> {
        let mut fields = keys.map(|key| Field { key, node: None });
        for (key, node) in self.in_order(table)? {
            let field = fields.iter_mut().find(|field| same_name(field.key, key));
            let unknown =
                || self.error(self.line(node), unknown_name("key", key, keys.into_iter()));
            field.ok_or_else(unknown)?.node = Some(node);
        }
        Ok(fields)
    }

    /// A table's pairs as they stand in the file. Keys that differ only in case are an error.
    fn in_order(&self, table: &'a DeTable<'a>) -> Result<Vec<(&'a str, &'a Node<'a>)>> {
        let mut pairs: Vec<_> = table.iter().map(|(key, node)| (&**key.get_ref(), node)).collect();
        pairs.sort_by_key(|(_, node)| node.span().start);
        let mut seen = std::collections::HashSet::new();
        match pairs.iter().find(|(key, _)| !seen.insert(key.to_lowercase())) {
            Some((key, node)) => {
                Err(self.error(self.line(node), format!("`{key}` is given twice")))
            }
            None => Ok(pairs),
        }
    }

    fn each_table<T>(
        &self,
        field: Field<'a>,
        read: impl Fn(&Self, usize, &'a DeTable<'a>) -> Result<T>,
    ) -> Result<Vec<T>> {
        let expected = format!("tables that each start with [[{}]]", field.key);
        let nodes = self.typed(field, &expected, DeValue::as_array)?;
        let read_node = |node: &'a Node<'a>| match node.get_ref() {
            DeValue::Table(table) => read(self, self.line(node), table),
            _ => Err(self.mismatch(field.key, &expected, node)),
        };
        nodes.into_iter().flatten().map(read_node).collect()
    }

    fn text(&self, field: Field<'a>) -> Result<Option<Located<String>>> {
        let text = self.typed(field, "a text in quotes", DeValue::as_str)?.zip(field.node);
        Ok(text.map(|(text, node)| Located { line: self.line(node), value: text.to_owned() }))
    }

    fn name(&self, field: Field<'a>) -> Result<Option<Located<String>>> {
        let Some(Located { line, value }) = self.text(field)? else { return Ok(None) };
        check_name(&value).map_err(|cause| self.error(line, cause))?;
        Ok(Some(Located { line, value: value.trim().to_owned() }))
    }

    fn number(&self, field: Field<'a>, allowed: Allowed) -> Result<Option<f64>> {
        self.typed(field, allowed.wording, |value| match value {
            DeValue::Integer(number) => {
                allowed.admit(i64::from_str_radix(number.as_str(), number.radix()).ok()? as f64)
            }
            DeValue::Float(number) => allowed.admit(real(number.as_str())?),
            _ => None,
        })
    }

    fn whole_number(&self, field: Field<'a>, range: RangeInclusive<u64>) -> Result<Option<u64>> {
        let expected = format!("a whole number from {} to {}", range.start(), range.end());
        self.typed(field, &expected, |value| {
            let number = match value {
                DeValue::Integer(number) => {
                    u64::from_str_radix(number.as_str(), number.radix()).ok()?
                }
                DeValue::Float(number) => real(number.as_str())
                    .filter(|x| x.fract() == 0.0 && (0.0..9e15).contains(x))?
                    as u64,
                _ => return None,
            };
            range.contains(&number).then_some(number)
        })
    }

    fn typed<T>(
        &self,
        field: Field<'a>,
        expected: &str,
        read: impl FnOnce(&'a DeValue<'a>) -> Option<T>,
    ) -> Result<Option<T>> {
        let read = |node: &'a Node<'a>| {
            read(node.get_ref()).ok_or_else(|| self.mismatch(field.key, expected, node))
        };
        field.node.map(read).transpose()
    }

    fn mismatch(&self, key: &str, expected: &str, node: &Node<'_>) -> Error {
        let written =
            self.text.get(node.span()).and_then(|text| text.lines().next()).unwrap_or("this");
        self.error(
            self.line(node),
            format!("`{key}` must be {expected}, not {}", abridged(written, 80)),
        )
    }

    fn syntax_error(&self, error: &toml::de::Error) -> Error {
        let line = error.span().map_or(1, |span| self.line_at(span.start));
        let written = self.text.lines().nth(line - 1).unwrap_or_default().trim();
        self.error(line, format!("{}, in: {}", error.message().trim(), abridged(written, 120)))
    }

    fn error(&self, line: usize, cause: impl Display) -> Error {
        error_in(self.origin, line, cause)
    }

    fn line(&self, node: &Node<'_>) -> usize {
        self.line_at(node.span().start)
    }

    fn line_at(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|start| *start <= offset)
    }
}

fn real(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite())
}
