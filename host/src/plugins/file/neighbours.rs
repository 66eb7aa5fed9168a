//! The modules beside a Python plugin that are part of its code.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::is_python;

/// Every module or package in the plugin's folder that it names in an import, and so on from those.
///
/// The text is scanned and not parsed, so this may find too many, which costs only a rerun.
pub fn neighbours(plugin: &Path) -> BTreeSet<PathBuf> {
    let mut found = BTreeSet::new();
    let mut names = BTreeSet::new();
    let mut unread = vec![plugin.to_owned()];
    while let Some(path) = unread.pop() {
        if !path.is_file() || !found.insert(path.clone()) {
            continue;
        }
        let source = fs::read(&path).unwrap_or_default();
        for name in imported_names(&String::from_utf8_lossy(&source)) {
            if names.insert(name.clone()) {
                unread.push(plugin.with_file_name(format!("{name}.py")));
                collect_package(&plugin.with_file_name(name), &mut unread);
            }
        }
    }
    found.remove(plugin);
    found
}

fn imported_names(source: &str) -> Vec<String> {
    let joined = source.replace("\\\r\n", " ").replace("\\\n", " ");
    let code = joined.lines().filter_map(|line| line.split('#').next());
    code.filter(|line| line.contains("import"))
        .flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_'))
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

fn collect_package(folder: &Path, modules: &mut Vec<PathBuf>) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        // Links to folders are not followed, since they may form a loop.
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            collect_package(&entry.path(), modules);
        } else if is_python(&entry.path()) {
            modules.push(entry.path());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plugins::PluginFile;

    #[test]
    fn the_hash_follows_imported_neighbours_and_no_others() {
        let folder = tempfile::tempdir().unwrap();
        let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
        let read = || PluginFile::read(&folder.path().join("mine.py")).unwrap();
        fs::create_dir(folder.path().join("tools")).unwrap();
        write("mine.py", "import math, \\\n  _near  # import other\n");
        write("_near.py", "import mine\ndef f():\n    from tools.far import g\n");

        for (name, matters) in [("tools/far.py", true), ("other.py", false), ("_near.py", true)] {
            write(name, &fs::read_to_string(folder.path().join(name)).unwrap_or_default());
            let before = read();
            write(name, "changed = True\n");
            assert_eq!(read().sha256 != before.sha256, matters, "{name}");
            assert_eq!(before.touched().is_some(), matters, "{name}");
        }
    }
}
