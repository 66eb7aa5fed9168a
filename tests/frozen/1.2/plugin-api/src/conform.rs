//! Holds a user's value against a setting's declaration.

use std::ops::{Bound, RangeBounds};

use crate::{Error, Kind, Setting, Value};

/// Integers beyond this don't survive a trip through a float.
const EXACT_INTEGERS: f64 = 9_007_199_254_740_992.0;
/// The most characters of a refused text that a message repeats.
const LONGEST_QUOTE: usize = 80;

impl Setting {
    /// `value` in this setting's type and spelling, if the setting allows it.
    pub fn conform(&self, value: &Value) -> Result<Value, Error> {
        let in_range =
            |number: f64| number.is_finite() && (self.lower, self.upper).contains(&number);
        let takes_auto = self.default == Value::Auto;
        let conformed = match (self.kind, value) {
            (_, Value::Auto) if takes_auto => Some(Value::Auto),
            (_, Value::Text(text)) if takes_auto && is_same(text, "auto") => Some(Value::Auto),
            (Kind::Integer, &Value::Integer(number)) => {
                in_range(number as f64).then_some(Value::Integer(number))
            }
            (Kind::Integer, &Value::Real(number))
                if number.fract() == 0.0 && number.abs() <= EXACT_INTEGERS =>
            {
                in_range(number).then_some(Value::Integer(number as i64))
            }
            (Kind::Real, &Value::Integer(number)) => {
                in_range(number as f64).then_some(Value::Real(number as f64))
            }
            // Adding zero turns -0 into 0, so that the two are one case.
            (Kind::Real, &Value::Real(number)) => {
                in_range(number).then_some(Value::Real(number + 0.0))
            }
            (Kind::Flag, Value::Flag(_)) => Some(value.clone()),
            (Kind::Text, Value::Text(_)) if self.choices.is_empty() => Some(value.clone()),
            (Kind::Text, Value::Text(text)) => {
                self.choices.iter().find(|choice| is_same(choice, text)).cloned().map(Value::Text)
            }
            _ => None,
        };
        conformed.ok_or_else(|| {
            let name = &self.name;
            Error::in_setting(
                name,
                format!("`{name}` must be {}, not {}", self.allowed(), quoted(value)),
            )
        })
    }

    /// What this setting takes, in words.
    pub fn allowed(&self) -> String {
        let kind = match self.kind {
            Kind::Integer => "a whole number".to_owned(),
            Kind::Real => "a finite number".to_owned(),
            Kind::Flag => "true or false".to_owned(),
            Kind::Text if self.is_file => "the path of a file".to_owned(),
            Kind::Text if self.choices.is_empty() => "text".to_owned(),
            Kind::Text => format!("one of \"{}\"", self.choices.join("\", \"")),
        };
        let limit = |bound, inclusive, exclusive| match bound {
            Bound::Included(limit) => Some(format!("{inclusive} {}", Value::Real(limit))),
            Bound::Excluded(limit) => Some(format!("{exclusive} {}", Value::Real(limit))),
            Bound::Unbounded => None,
        };
        let limits = [limit(self.lower, ">=", ">"), limit(self.upper, "<=", "<")];
        let limits = limits.into_iter().flatten().collect::<Vec<_>>().join(" and ");
        let auto = if self.default == Value::Auto { ", or \"auto\"" } else { "" };
        format!("{kind} {limits}").trim_end().to_owned() + auto
    }
}

fn is_same(a: &str, b: &str) -> bool {
    a.to_lowercase() == b.to_lowercase()
}

fn quoted(value: &Value) -> String {
    match value {
        Value::Text(text) => match text.char_indices().nth(LONGEST_QUOTE) {
            Some((end, _)) => format!("the text \"{}…\"", &text[..end]),
            None => format!("the text \"{text}\""),
        },
        _ => value.to_string(),
    }
}
