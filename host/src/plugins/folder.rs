//! The plugins in a folder, or in an inbox: a folder that has no plugin of its own, and a subfolder
//! for each entry.
//!
//! A library beside a plugin is not taken for a broken plugin if another file there names it, or if
//! its name has a version after `.so`. A plugin may have such a name too, as `libmine.so.1.2` does.

use std::collections::HashSet;
use std::fmt::{self, Display};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use proxhost_plugin_api::Role;
use serde::{Deserialize, Serialize};

use super::Plugin;
use super::file::{elf, is_python, library_name, looks_like_plugin};
use super::load::has_entry_point;
use crate::text::same_name;

/// A file that takes no part, and why.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LeftOut {
    pub path: String,
    pub cause: String,
}

impl LeftOut {
    pub fn new(path: &Path, cause: String) -> Self {
        Self { path: path.to_string_lossy().into_owned(), cause }
    }
}

impl Display for LeftOut {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} is left out: {}", self.path, self.cause)
    }
}

type Load<'a> = &'a mut dyn FnMut(&Path) -> Result<Plugin, String>;

#[derive(Default)]
pub struct Contents {
    /// Each with its path as the user would write it.
    pub plugins: Vec<(PathBuf, Plugin)>,
    pub left_out: Vec<LeftOut>,
    /// What the user may have meant otherwise, though it is no fault.
    pub warnings: Vec<String>,
}

impl Contents {
    /// A file stands for itself.
    pub fn of(folder: &Path, load: Load) -> Result<Self> {
        let mut contents = Self::default();
        if folder.is_file() {
            contents.load(&[folder.to_owned()], false, load);
            return Ok(contents);
        }
        let (files, subfolders) = list(folder)?;
        contents.load(&files, true, load);
        if contents.plugins.is_empty() {
            contents.read_inbox(&subfolders, load);
        } else {
            contents.warnings.extend(subfolders.iter().filter_map(|it| unsearched(it, folder)));
        }
        if contents.plugins.is_empty() && contents.left_out.is_empty() {
            contents.warnings = vec![unbuilt(folder)];
        }
        Ok(contents)
    }

    fn read_inbox(&mut self, entries: &[PathBuf], load: Load) {
        for entry in entries {
            match list(entry) {
                Ok((files, _)) if files.is_empty() => self.warnings.push(unbuilt(entry)),
                Ok((files, _)) => self.load(&files, true, load),
                Err(error) => self.left_out.push(LeftOut::new(entry, format!("{error:#}"))),
            }
        }
        let labels: Vec<_> = self.plugins.iter().map(|(_, it)| self.label_in_inbox(it)).collect();
        self.plugins.iter_mut().zip(labels).for_each(|((_, it), label)| it.label = label);
    }

    /// Such as `mine@v2`, if another entry's solver has the same name.
    fn label_in_inbox(&self, plugin: &Plugin) -> String {
        let is_rival = |other: &Plugin| {
            [plugin, other].iter().all(|it| it.manifest.role == Role::Solver)
                && same_name(other.name(), plugin.name())
                && other.file.path.parent() != plugin.file.path.parent()
                && other.file.sha256 != plugin.file.sha256
        };
        let has_rival = self.plugins.iter().any(|(_, other)| is_rival(other));
        match plugin.file.path.parent().and_then(Path::file_name).filter(|_| has_rival) {
            Some(entry) => format!("{}@{}", plugin.name(), entry.display()),
            None => plugin.name().to_owned(),
        }
    }

    fn load(&mut self, files: &[PathBuf], may_be_dependency: bool, load: Load) {
        let mut failures = Vec::new();
        let (first, mut builds) = (self.plugins.len(), HashSet::new());
        for path in files {
            match load(path) {
                // A library is often there under several versions of its name.
                Ok(plugin) => {
                    let name = library_name(path).unwrap_or(path.as_os_str().as_encoded_bytes());
                    let is_new = builds.insert((plugin.file.sha256.clone(), name));
                    self.plugins.extend(is_new.then(|| (path.clone(), plugin)));
                }
                Err(cause) => failures.push((path, cause)),
            }
        }
        let companions = self.plugins[first..].iter().flat_map(|(_, it)| it.file.companions());
        let users: Vec<_> = files.iter().map(PathBuf::as_path).chain(companions).collect();
        failures.retain(|(path, _)| !(may_be_dependency && is_dependency(path, &users)));
        self.left_out.extend(failures.into_iter().map(|(path, cause)| LeftOut::new(path, cause)));
    }
}

/// Whether its name goes on after `.so`.
pub fn has_version(library: &Path) -> bool {
    library_name(library).is_some() && library.extension().is_none_or(|ending| ending != "so")
}

/// The files that may be plugins, those with a version last, and the subfolders that may be entries.
fn list(folder: &Path) -> Result<(Vec<PathBuf>, Vec<PathBuf>)> {
    let paths: Vec<PathBuf> = fs::read_dir(folder)
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect())
        .with_context(|| format!("can't read the plugins folder {}", folder.display()))?;
    let (mut subfolders, mut files): (Vec<_>, Vec<_>) =
        paths.into_iter().partition(|it| it.is_dir());
    files.retain(|path| looks_like_plugin(path));
    files.sort_by_cached_key(|path| (has_version(path), path.clone()));
    subfolders.retain(|path| {
        let first = path.file_name().and_then(|name| name.as_encoded_bytes().first());
        !matches!(first, Some(b'.' | b'_')) && !path.join("__init__.py").exists()
    });
    subfolders.sort();
    Ok((files, subfolders))
}

/// Whether it is a library that never meant to be a plugin. Both a link against a library and a
/// call that opens one leave its name in the user's file.
fn is_dependency(path: &Path, users: &[&Path]) -> bool {
    let Some((name, definitions)) = library_name(path).zip(elf::definitions(path)) else {
        return false;
    };
    let names_it = |user: &&Path| {
        let holds_name = |bytes: Vec<u8>| bytes.windows(name.len()).any(|part| part == name);
        library_name(user) != Some(name) && user.is_file() && fs::read(user).is_ok_and(holds_name)
    };
    let is_python_module = definitions.iter().any(|name| name.starts_with("PyInit_"))
        && users.iter().any(|user| is_python(user));
    !has_entry_point(&definitions)
        && (has_version(path) || is_python_module || users.iter().any(names_it))
}

fn unbuilt(folder: &Path) -> String {
    format!("{} holds no plugin. Has it been built?", folder.display())
}

fn unsearched(subfolder: &Path, folder: &Path) -> Option<String> {
    let is_plugin = |path: &PathBuf| elf::definitions(path).is_some_and(|it| has_entry_point(&it));
    let plugin = list(subfolder).ok()?.0.into_iter().find(is_plugin)?;
    Some(format!(
        "{} is passed over, since {} has plugins of its own. Give every entry a subfolder, or name \
         this one with --plugins",
        plugin.display(),
        folder.display()
    ))
}
