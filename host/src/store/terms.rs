//! A case's terms as members of its parameters, and an entrant's penalty as members of its options.
//! So they are part of its key, and one with none keeps the key that it has in format 1. The `@` sets
//! them apart from a plugin's own.

use proxhost_plugin_api::{Value, Values};

use crate::plan::{Penalty, Scope};
use crate::suite::{Measure, Target, Terms};

const NOISE: &str = "@noise";
const TARGET: &str = "@target";
const SCORE: &str = "@target_score";
const FEASIBILITY: &str = "@feasibility";
const PENALTY: &str = "@penalty";
const SCOPE: &str = "@penalty_scope";

pub fn join(mut parameters: Values, terms: Terms) -> Values {
    parameters.extend(terms.noise.map(|level| (NOISE.to_owned(), Value::Real(level))));
    parameters.extend(terms.feasibility.map(|it| (FEASIBILITY.to_owned(), Value::Real(it))));
    if let Some(Target { digits, measure }) = terms.target {
        parameters.insert(TARGET.to_owned(), Value::Real(digits));
        parameters.insert(SCORE.to_owned(), Value::Text(measure.name().to_owned()));
    }
    parameters
}

pub fn split(mut parameters: Values) -> (Values, Terms) {
    let [noise, digits, feasibility] =
        [NOISE, TARGET, FEASIBILITY].map(|key| take_real(&mut parameters, key));
    let measure = take_named(&mut parameters, SCORE, &Measure::ALL, Measure::name);
    let target = digits.zip(measure).map(|(digits, measure)| Target { digits, measure });
    (parameters, Terms { noise, target, feasibility })
}

pub fn join_penalty(mut options: Values, penalty: Option<Penalty>) -> Values {
    if let Some(Penalty { weight, scope }) = penalty {
        options.insert(PENALTY.to_owned(), Value::Real(weight));
        options.insert(SCOPE.to_owned(), Value::Text(scope.name().to_owned()));
    }
    options
}

pub fn split_penalty(mut options: Values) -> (Values, Option<Penalty>) {
    let weight = take_real(&mut options, PENALTY);
    let scope = take_named(&mut options, SCOPE, &Scope::ALL, Scope::name);
    (options, weight.zip(scope).map(|(weight, scope)| Penalty { weight, scope }))
}

fn take_real(values: &mut Values, key: &str) -> Option<f64> {
    let Value::Real(number) = values.remove(key)? else { return None };
    Some(number)
}

fn take_named<T: Copy>(
    values: &mut Values,
    key: &str,
    all: &[T],
    name: fn(T) -> &'static str,
) -> Option<T> {
    let Value::Text(text) = values.remove(key)? else { return None };
    all.iter().copied().find(|&item| name(item) == text)
}
