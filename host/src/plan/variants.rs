//! A suite's entry, checked against its plugin: one variant, or one for each combination of its lists.
//!
//! A case without a name gets its default one. A name or label gains `-key=value` for each list, in
//! the keys' alphabetical order. Each combination has the seeds and the stored runs that it would
//! have if it were written out under that name.

use std::collections::{HashMap, HashSet};
use std::ffi::OsStr;
use std::path::Path;

use anyhow::{Result, anyhow};
use proxhost_plugin_api::{Manifest, Value, Values};

use crate::plugins::{DataFiles, Inspector, Plugin, settings};
use crate::suite::{Entry, Given, Located, NO_LINE, Suite};
use crate::text::{abridged, same_name};

/// Settings that the plugin has accepted.
pub struct Variant {
    /// Defaults included.
    pub values: Values,
    pub files: DataFiles,
    /// What lists gave it, as names show it.
    swept: Values,
}

impl Variant {
    pub fn new(values: Values, files: DataFiles) -> Self {
        Self { values, files, swept: Values::new() }
    }

    pub fn of_defaults(plugin: &Plugin, inspector: &mut Inspector) -> Result<Self> {
        let mut values = settings::defaults(&plugin.manifest);
        let files = inspector.check(plugin, &mut values).map_err(|error| {
            anyhow!("{} refuses its own defaults: {error}", plugin.file.path.display())
        })?;
        Ok(Self::new(values, files))
    }

    pub fn is_swept(&self) -> bool {
        !self.swept.is_empty()
    }

    /// Such as `base-growth=1.5`.
    pub fn name_from(&self, base: &str) -> String {
        with_pairs(base, self.swept.iter())
    }

    /// The same with each file's hash, so that renaming one changes no seed.
    pub fn identity_from(&self, base: &str) -> String {
        let values = self.files.identify(&self.values);
        with_pairs(base, values.iter().filter(|(name, _)| self.swept.contains_key(*name)))
    }

    /// Such as `family-10-5-lower=0`: the values that the family picks, then any other that is
    /// changed. Files take the place of its picks, which describe the instances that it draws.
    pub fn default_case_name(&self, family: &Plugin) -> String {
        let mut others = settings::changed(&family.manifest, &self.values);
        let mut parts = vec![family.name().to_owned()];
        for (name, file) in self.files.iter() {
            others.remove(name);
            parts.push(self.swept.get(name).map_or_else(|| stem(&file.path), Value::to_string));
        }
        let picks = family.manifest.settings.iter().filter(|setting| setting.in_case_name);
        for setting in picks.filter(|_| self.files.is_empty()) {
            others.remove(&setting.name);
            parts.extend(self.values.get(&setting.name).map(ToString::to_string));
        }
        with_pairs(&parts.join("-"), others.iter())
    }
}

fn with_pairs<'a>(base: &str, pairs: impl Iterator<Item = (&'a String, &'a Value)>) -> String {
    pairs.fold(base.to_owned(), |text, (name, value)| format!("{text}-{name}={value}"))
}

/// One of the values that an entry gives a setting.
struct Choice {
    name: String,
    value: Value,
    line: usize,
    /// How names show it, if it comes from a list.
    shown: Option<Value>,
}

/// What `KEY=VALUE` pairs give the plugin. A key that is repeated makes a list.
pub fn from_command_line(
    manifest: &Manifest,
    pairs: &[(String, String)],
) -> Result<Vec<Given>, String> {
    let mut settings = Vec::<Given>::new();
    for (key, text) in pairs {
        let (key, value) = settings::from_pair(manifest, key, text)?;
        let value = Located { line: NO_LINE, value };
        match settings.iter_mut().find(|given| given.key == key) {
            Some(given) => {
                given.values.push(value);
                given.is_list = true;
            }
            None => settings.push(Given { key, values: vec![value], is_list: false }),
        }
    }
    Ok(settings)
}

/// The plugin's defaults, changed as the entry says.
pub fn variants(
    entry: &Entry,
    plugin: &Plugin,
    suite: &Suite,
    inspector: &mut Inspector,
) -> Result<Vec<Variant>> {
    if entry.line == NO_LINE && entry.settings.is_empty() {
        return Ok(vec![Variant::of_defaults(plugin, inspector)?]);
    }
    vary(&settings::defaults(&plugin.manifest), entry, plugin, suite, inspector)
}

/// `base`, changed as the entry says. The last of its lists varies fastest.
pub fn vary(
    base: &Values,
    entry: &Entry,
    plugin: &Plugin,
    suite: &Suite,
    inspector: &mut Inspector,
) -> Result<Vec<Variant>> {
    let axes = entry.settings.iter().map(|given| choices(given, plugin, suite));
    let axes: Vec<_> = axes.collect::<Result<_>>()?;
    let mut combinations: Vec<Vec<&Choice>> = vec![Vec::new()];
    for axis in &axes {
        let extended = combinations
            .iter()
            .flat_map(|start| axis.iter().map(move |choice| [start, &[choice][..]].concat()));
        combinations = extended.collect();
    }

    let accept = |chosen: Vec<&Choice>| {
        let mut values = base.clone();
        values.extend(chosen.iter().map(|choice| (choice.name.clone(), choice.value.clone())));
        let swept: Values =
            chosen.iter().filter_map(|it| Some((it.name.clone(), it.shown.clone()?))).collect();
        let files = inspector.check(plugin, &mut values).map_err(|error| {
            let blamed = error.setting().unwrap_or_default();
            let choice = chosen.iter().find(|choice| same_name(&choice.name, blamed));
            let line = choice.or(chosen.first()).map_or(entry.line, |choice| choice.line);
            suite.error(line, format!("{}: {error}", with_pairs(plugin.name(), swept.iter())))
        })?;
        Ok(Variant { values, files, swept })
    };
    let variants = combinations.into_iter().map(accept).collect::<Result<_>>()?;
    // Only now are the files known to be worth hashing.
    for (given, axis) in entry.settings.iter().zip(&axes).filter(|(it, _)| names_file(it, plugin)) {
        let hash =
            |value: &Value| Some(inspector.data.read(value.to_string().as_ref()).ok()?.sha256);
        if let Some((first, second)) = find_twins(given, axis, hash) {
            let (key, [first_path, second_path]) = (&given.key, [first, second].map(spelled));
            let cause = format!(
                "`{key}` lists {first_path} and {second_path}, which have the same contents"
            );
            return Err(suite.error(second.line, cause));
        }
    }
    Ok(variants)
}

fn names_file(given: &Given, plugin: &Plugin) -> bool {
    settings::find(&plugin.manifest, &given.key).is_some_and(|setting| setting.is_file)
}

fn spelled(written: &Located<Value>) -> String {
    abridged(&written.value.to_string(), 200)
}

/// The first two of a list's values that have one identity, as they are written.
fn find_twins<'a>(
    given: &'a Given,
    choices: &[Choice],
    mut identity: impl FnMut(&Value) -> Option<String>,
) -> Option<(&'a Located<Value>, &'a Located<Value>)> {
    let mut seen = HashMap::new();
    given.values.iter().zip(choices).find_map(|(written, choice)| {
        Some((seen.insert(identity(&choice.value)?, written)?, written))
    })
}

fn choices(given: &Given, plugin: &Plugin, suite: &Suite) -> Result<Vec<Choice>> {
    let Given { key, values, is_list } = given;
    let is_file = names_file(given, plugin);
    let mut choices = Vec::new();
    for written in values {
        let (name, value) = settings::resolve(&plugin.manifest, key, &written.value, &suite.folder)
            .map_err(|cause| suite.error(written.line, cause))?;
        let shown = is_list.then(|| value.clone());
        choices.push(Choice { name, value, line: written.line, shown });
    }
    let text = |value: &Value| {
        Some(if is_file { value.to_string() } else { value.to_string().to_lowercase() })
    };
    if let Some((_, second)) = find_twins(given, &choices, text) {
        return Err(suite.error(second.line, format!("`{key}` lists {} twice", spelled(second))));
    }
    if is_file && *is_list {
        let paths: Vec<_> = values.iter().map(|path| path.value.to_string()).collect();
        for (choice, nickname) in choices.iter_mut().zip(nicknames(paths)) {
            choice.shown = Some(Value::Text(nickname));
        }
    }
    Ok(choices)
}

/// The files' stems, or their names, or else the paths: the first that tells them all apart.
fn nicknames(paths: Vec<String>) -> Vec<String> {
    let name = |path: &Path| lossy(path.file_name());
    let shortenings: [fn(&Path) -> String; 2] = [stem, name];
    let are_distinct = |names: &Vec<String>| {
        names.iter().map(|name| name.to_lowercase()).collect::<HashSet<_>>().len() == names.len()
    };
    let shortened = shortenings.map(|short| paths.iter().map(|it| short(Path::new(it))).collect());
    shortened.into_iter().find(are_distinct).unwrap_or(paths)
}

fn stem(path: &Path) -> String {
    lossy(path.file_stem())
}

fn lossy(part: Option<&OsStr>) -> String {
    part.unwrap_or_default().to_string_lossy().into_owned()
}
