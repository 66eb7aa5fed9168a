//! Options and parameters, held against their declarations.

use std::ops::{Bound, RangeBounds};

use proxhost_plugin_api::{Kind, Manifest, Role, Setting, Value, Values};

use crate::text::{abridged, find_name, same_name};

/// Integers beyond this don't survive a trip through a float.
const EXACT_INTEGERS: f64 = 9_007_199_254_740_992.0;

const WILDCARD: &str = "*";

/// Stands in for the declarations of a plugin that makes none, and so takes any key.
pub fn wildcard() -> Setting {
    Setting::new(WILDCARD, "Any key is passed on unchecked.", Kind::Text, Value::Auto)
}

fn is_wildcard(setting: &Setting) -> bool {
    setting.name == WILDCARD
}

pub fn defaults(manifest: &Manifest) -> Values {
    manifest
        .settings
        .iter()
        .filter(|setting| !is_wildcard(setting))
        .map(|setting| (setting.name.clone(), setting.default.clone()))
        .collect()
}

/// The values that differ from their defaults.
pub fn changed(manifest: &Manifest, values: &Values) -> Values {
    let defaults = defaults(manifest);
    let mut values = values.clone();
    values.retain(|name, value| defaults.get(name) != Some(value));
    values
}

/// A value written without quotes, as on the command line.
pub fn read_value(text: &str) -> Value {
    let word = text.trim();
    let number = word.parse().map(Value::Integer).or_else(|_| word.parse().map(Value::Real));
    let flag = word.to_lowercase().parse().map(Value::Flag);
    number.ok().or(flag.ok()).unwrap_or_else(|| Value::Text(text.to_owned()))
}

/// The defaults, changed by `KEY=VALUE` pairs from the command line.
pub fn from_pairs(manifest: &Manifest, pairs: &[(String, String)]) -> Result<Values, String> {
    let mut values = defaults(manifest);
    for (key, text) in pairs {
        let takes_text =
            |setting: &Setting| same_name(&setting.name, key) && setting.kind == Kind::Text;
        let value = if manifest.settings.iter().any(takes_text) {
            Value::Text(text.clone())
        } else {
            read_value(text)
        };
        values.extend([resolve(manifest, key, &value)?]);
    }
    Ok(values)
}

/// A user's key and value, as the plugin spells and types them.
pub fn resolve(manifest: &Manifest, key: &str, value: &Value) -> Result<(String, Value), String> {
    if manifest.settings.iter().any(is_wildcard) {
        return Ok((key.to_owned(), undeclared(key, value)?));
    }
    let noun = match manifest.role {
        Role::Solver => format!("{} option", manifest.name),
        Role::Family => format!("{} parameter", manifest.name),
    };
    let setting = find_name(&noun, key, &manifest.settings, |setting| &setting.name)?;
    Ok((setting.name.clone(), conform(setting, value)?))
}

/// With no kind to go by, a whole number is an integer, so that 10 and 10.0 are one case.
fn undeclared(key: &str, value: &Value) -> Result<Value, String> {
    let as_kind = |kind| conform(&Setting::new(key, "", kind, value.clone()), value);
    match value {
        Value::Real(_) => as_kind(Kind::Integer).or_else(|_| as_kind(Kind::Real)),
        _ => Ok(value.clone()),
    }
}

/// `value` in the setting's type, if the setting allows it.
pub fn conform(setting: &Setting, value: &Value) -> Result<Value, String> {
    let in_range =
        |number: f64| number.is_finite() && (setting.lower, setting.upper).contains(&number);
    let is_auto = |text| setting.default == Value::Auto && same_name(text, "auto");
    let conformed = match (setting.kind, value) {
        (_, Value::Auto) if setting.default == Value::Auto => Some(Value::Auto),
        (_, Value::Text(text)) if is_auto(text) => Some(Value::Auto),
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
        (Kind::Real, &Value::Real(number)) => in_range(number).then_some(Value::Real(number + 0.0)),
        (Kind::Flag, Value::Flag(_)) => Some(value.clone()),
        (Kind::Text, Value::Text(_)) if setting.choices.is_empty() => Some(value.clone()),
        (Kind::Text, Value::Text(text)) => {
            setting.choices.iter().find(|choice| same_name(choice, text)).cloned().map(Value::Text)
        }
        _ => None,
    };
    conformed.ok_or_else(|| {
        format!("`{}` must be {}, not {}", setting.name, allowed(setting), quoted(value))
    })
}

/// What a setting takes, in words.
pub fn allowed(setting: &Setting) -> String {
    if is_wildcard(setting) {
        return "any value".to_owned();
    }
    let kind = match setting.kind {
        Kind::Integer => "a whole number".to_owned(),
        Kind::Real => "a finite number".to_owned(),
        Kind::Flag => "true or false".to_owned(),
        Kind::Text if setting.choices.is_empty() => "text".to_owned(),
        Kind::Text => format!("one of \"{}\"", setting.choices.join("\", \"")),
    };
    let limit = |bound, inclusive, exclusive| match bound {
        Bound::Included(limit) => Some(format!("{inclusive} {}", Value::Real(limit))),
        Bound::Excluded(limit) => Some(format!("{exclusive} {}", Value::Real(limit))),
        Bound::Unbounded => None,
    };
    let limits = [limit(setting.lower, ">=", ">"), limit(setting.upper, "<=", "<")];
    let limits = limits.into_iter().flatten().collect::<Vec<_>>().join(" and ");
    let auto = if setting.default == Value::Auto { ", or \"auto\"" } else { "" };
    format!("{kind} {limits}").trim_end().to_owned() + auto
}

fn quoted(value: &Value) -> String {
    match value {
        Value::Text(text) => format!("the text \"{}\"", abridged(text, 80)),
        _ => value.to_string(),
    }
}
