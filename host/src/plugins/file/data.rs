//! The files that settings name. A plugin gets their paths, and the host knows them by their contents.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::{fs, io};

use proxhost_plugin_api::{Error, Manifest, Value, Values};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::PluginFile;
use super::stamp::{Stamp, digest};
use crate::text::abridged;

/// The files of one case or entrant, by the names of their settings.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct DataFiles(BTreeMap<String, DataFile>);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DataFile {
    /// Absolute.
    pub path: PathBuf,
    pub sha256: String,
    stamp: Stamp,
}

/// Hashes each file once, however many cases name it.
#[derive(Default)]
pub struct DataReader(HashMap<PathBuf, DataFile>);

/// Makes absolute the paths of the files that `values` name, and sees that each can be read. Only a
/// default can still be relative here, and it starts from the plugin's folder.
pub fn locate_data(
    plugin: &PluginFile,
    manifest: &Manifest,
    values: &mut Values,
) -> Result<(), Error> {
    let folder = plugin.path.parent().unwrap_or(&plugin.path);
    for (name, path) in paths_in(manifest, &values.clone()) {
        let path = absolute_text(folder, path).map_err(|cause| refusal(name, cause))?;
        Stamp::of(path.as_ref()).map_err(|it| refusal(name, unreadable(path.as_ref(), &it)))?;
        values.insert(name.clone(), Value::Text(path));
    }
    Ok(())
}

/// Each setting that names a file, and its text.
pub fn paths_in<'a>(
    manifest: &'a Manifest,
    values: &'a Values,
) -> impl Iterator<Item = (&'a String, &'a String)> {
    manifest.settings.iter().filter(|it| it.is_file).filter_map(|it| match values.get(&it.name) {
        Some(Value::Text(path)) if !path.is_empty() => Some((&it.name, path)),
        _ => None,
    })
}

fn refusal(name: &str, cause: String) -> Error {
    Error::in_setting(name, format!("`{name}`: {cause}"))
}

fn unreadable(path: &Path, error: &io::Error) -> String {
    format!("can't read {}: {error}", abridged(&path.to_string_lossy(), 1000))
}

impl DataReader {
    /// Hashes the files that `values` name, once they are [located](locate_data).
    pub fn gather(&mut self, manifest: &Manifest, values: &Values) -> Result<DataFiles, Error> {
        let read = |(name, path): (&String, &String)| {
            Ok((name.clone(), self.read(path.as_ref()).map_err(|cause| refusal(name, cause))?))
        };
        paths_in(manifest, values).map(read).collect::<Result<_, _>>().map(DataFiles)
    }

    /// For a process that took `files` over, perhaps on another machine.
    pub fn confirm(&mut self, files: &mut DataFiles) -> Result<(), String> {
        for file in files.0.values_mut() {
            let now = self.read(&file.path)?;
            if now.sha256 != file.sha256 {
                return Err(format!("{} has changed", file.path.display()));
            }
            *file = now;
        }
        Ok(())
    }

    pub fn read(&mut self, path: &Path) -> Result<DataFile, String> {
        if !self.0.contains_key(path) {
            let file = DataFile::read(path).map_err(|error| unreadable(path, &error))?;
            self.0.insert(path.to_owned(), file);
        }
        Ok(self.0[path].clone())
    }
}

/// `path` as a plugin gets it, if it was written in `folder`.
pub fn absolute_text(folder: &Path, path: &str) -> Result<String, String> {
    let path = std::path::absolute(folder.join(path))
        .map_err(|error| format!("can't find the working folder: {error}"))?;
    let refusal = || format!("a plugin can't be given {}, which is not UTF-8", path.display());
    path.to_str().map(str::to_owned).ok_or_else(refusal)
}

impl DataFiles {
    pub fn iter(&self) -> impl Iterator<Item = (&String, &DataFile)> {
        self.0.iter()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether `path` leads to one of them.
    pub fn contains(&self, path: &Path) -> bool {
        let Ok(wanted) = fs::canonicalize(path) else { return false };
        self.0.values().any(|file| fs::canonicalize(&file.path).is_ok_and(|it| it == wanted))
    }

    /// `values` as they enter seeds and the store's keys, with a hash in place of each path.
    pub fn identify(&self, values: &Values) -> Values {
        let hashes = self.iter().map(|(name, file)| (name.clone(), Value::Text(file.identity())));
        values.clone().into_iter().chain(hashes).collect()
    }

    /// One that a plugin may have found in another state than the one that was hashed.
    pub fn touched(&self) -> Option<&Path> {
        self.0.values().find(|file| file.is_touched()).map(|file| file.path.as_path())
    }
}

impl DataFile {
    pub fn read(path: &Path) -> io::Result<Self> {
        let mut hasher = Sha256::new();
        let stamp = digest(path, &mut hasher)?;
        Ok(Self { path: path.to_owned(), sha256: hex::encode(hasher.finalize()), stamp })
    }

    pub fn identity(&self) -> String {
        format!("sha256:{}", self.sha256)
    }

    pub fn is_touched(&self) -> bool {
        !self.stamp.still_fits(&self.path)
    }
}
