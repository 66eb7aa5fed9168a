//! Options and parameters, held against their declarations.

use std::path::Path;

use proxhost_plugin_api::{Kind, Manifest, Role, Setting, Value, Values};

use super::file::absolute_text;
use crate::text::{find_name, same_name};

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

pub fn find<'a>(manifest: &'a Manifest, key: &str) -> Option<&'a Setting> {
    manifest.settings.iter().find(|setting| same_name(&setting.name, key))
}

/// Like [`read_value`], but a setting that takes text gets text.
pub fn typed(manifest: &Manifest, key: &str, text: &str) -> Value {
    let takes_text = find(manifest, key).is_some_and(|setting| setting.kind == Kind::Text);
    if takes_text { Value::Text(text.to_owned()) } else { read_value(text) }
}

/// The defaults, changed by `KEY=VALUE` pairs from the command line.
pub fn from_pairs(manifest: &Manifest, pairs: &[(String, String)]) -> Result<Values, String> {
    let mut values = defaults(manifest);
    for (key, text) in pairs {
        values.extend([from_pair(manifest, key, text)?]);
    }
    Ok(values)
}

pub fn from_pair(manifest: &Manifest, key: &str, text: &str) -> Result<(String, Value), String> {
    resolve(manifest, key, &typed(manifest, key, text), Path::new("."))
}

/// Like [`conform`], and makes absolute the path of a file that was written in `folder`.
pub fn resolve(
    manifest: &Manifest,
    key: &str,
    value: &Value,
    folder: &Path,
) -> Result<(String, Value), String> {
    let (name, mut value) = conform(manifest, key, value)?;
    let Some(setting) = find(manifest, key).filter(|setting| setting.is_file) else {
        return Ok((name, value));
    };
    match &mut value {
        Value::Text(path) if !path.is_empty() => *path = absolute_text(folder, path)?,
        // An empty default stands for no file.
        value if *value == setting.default => {}
        _ => return Err(format!("`{name}` must be {}, and is empty", setting.allowed())),
    }
    Ok((name, value))
}

/// A user's key and value, as the plugin spells and types them.
pub fn conform(manifest: &Manifest, key: &str, value: &Value) -> Result<(String, Value), String> {
    if manifest.settings.iter().any(is_wildcard) {
        return Ok((key.to_owned(), undeclared(key, value)?));
    }
    let noun = match manifest.role {
        Role::Solver => format!("{} option", manifest.name),
        Role::Family => format!("{} parameter", manifest.name),
    };
    let setting = find_name(&noun, key, &manifest.settings, |setting| &setting.name)?;
    Ok((setting.name.clone(), setting.conform(value).map_err(|error| error.to_string())?))
}

/// With no kind to go by, a whole number is an integer, so that 10 and 10.0 are one case.
fn undeclared(key: &str, value: &Value) -> Result<Value, String> {
    let as_kind = |kind| {
        Setting::new(key, "", kind, value.clone()).conform(value).map_err(|error| error.to_string())
    };
    match value {
        Value::Real(_) => as_kind(Kind::Integer).or_else(|_| as_kind(Kind::Real)),
        _ => Ok(value.clone()),
    }
}

/// What a setting takes, in words.
pub fn allowed(setting: &Setting) -> String {
    if is_wildcard(setting) { "any value".to_owned() } else { setting.allowed() }
}
