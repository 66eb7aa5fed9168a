//! What a library brings into a process besides itself.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::library::Mapped;
use crate::plugins::file::elf;

/// What lies here belongs to the machine, and not to an entry.
const SYSTEM_FOLDERS: [&str; 4] = ["/lib", "/lib64", "/usr/lib", "/usr/lib64"];

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Linkage {
    /// The libraries that it needs and that are not the system's.
    shipped: Vec<OsString>,
    /// What a process has only one of: each library's name and each unique symbol, with the file
    /// or the constant that it stands for.
    claims: BTreeMap<String, String>,
    /// Each symbol of its own for which the loader took another library's, with that one's name.
    pub captured: BTreeSet<(String, String)>,
}

impl Linkage {
    /// Watches `load`, which must be the first to load a library of a third party in this process.
    pub fn observe<T>(
        plugin: &Path,
        load: impl FnOnce() -> Result<T, String>,
    ) -> Result<(T, Self), String> {
        let resident = Mapped::all();
        let loaded = load()?;
        let mut added = Mapped::all();
        added.retain(|library| !resident.contains(library));

        let mut linkage = Self::default();
        added.iter().for_each(|library| linkage.add_claims(&library.path, plugin));
        added.retain(|library| is_own(&library.path, plugin));
        linkage.captured = captured(&added, &resident);
        let paths = added.into_iter().map(|library| library.path);
        linkage.shipped = paths.filter(|path| path != plugin).map(Into::into).collect();
        Ok((loaded, linkage))
    }

    pub fn shipped(&self) -> Vec<PathBuf> {
        self.shipped.iter().map(Into::into).collect()
    }

    /// A name by which one of the two would get the other's code or data, in one namespace.
    pub fn clash_with(&self, other: &Self) -> Option<&str> {
        let differs =
            |(name, ours): &(&String, _)| other.claims.get(*name).is_some_and(|it| it != *ours);
        self.claims.iter().find(differs).map(|(name, _)| name.as_str())
    }

    fn add_claims(&mut self, library: &Path, plugin: &Path) {
        let file = library.canonicalize().unwrap_or_default().to_string_lossy().into_owned();
        // A plugin is opened by its whole path, so its file's name claims nothing.
        let needed_as = (library != plugin).then(|| file_name(library));
        let names = needed_as.into_iter().chain(elf::soname(library)).map(|name| (name, None));
        for (name, constant) in names.chain(elf::unique_symbols(library).into_iter().flatten()) {
            self.claims.entry(name).or_insert_with(|| constant.unwrap_or_else(|| file.clone()));
        }
    }
}

fn is_own(library: &Path, plugin: &Path) -> bool {
    plugin.parent().is_some_and(|folder| library.starts_with(folder))
        || !SYSTEM_FOLDERS.iter().any(|folder| library.starts_with(folder))
}

/// The loader looks in the host's libraries before a plugin's own.
fn captured(own: &[Mapped], resident: &[Mapped]) -> BTreeSet<(String, String)> {
    let definitions = own.iter().filter_map(|library| elf::definitions(&library.path));
    let definitions: HashSet<_> = definitions.flatten().collect();
    let bindings = own.iter().flat_map(|library| library.bindings(&definitions));
    let with_captor = |(name, address)| {
        Some((name, file_name(&resident.iter().find(|library| library.holds(address))?.path)))
    };
    bindings.filter_map(with_captor).collect()
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
