//! Tells a plugin in the MATLAB language from its helpers, without Octave.

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::{env, fs};

/// Of the files that hold functions for Octave.
const CODE_EXTENSIONS: [&str; 3] = ["m", "mex", "oct"];

pub fn is_matlab(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "m")
}

/// `NAME`, if the file's code starts with `function plugin = NAME()`. All other files are helpers.
pub fn main_function(path: &Path) -> Option<String> {
    let line = first_statement(&text_of(path))?;
    let rest = line.strip_prefix("function")?.split_once('=')?;
    let (output, call) = (rest.0.trim().trim_matches(['[', ']']).trim(), rest.1.trim_start());
    let (name, after) = call.split_at(call.find(|c| !is_in_name(c)).unwrap_or(call.len()));
    let inputs = after.trim_start().strip_prefix('(');
    let takes_nothing = inputs.is_none_or(|inputs| inputs.trim_start().starts_with(')'));
    (output == "plugin" && takes_nothing).then(|| name.to_owned())
}

/// The plugins in this one's folder, itself included.
pub fn plugins_beside(plugin: &Path) -> impl Iterator<Item = PathBuf> {
    let folder = plugin.parent().unwrap_or(plugin);
    entries(folder).filter(|path| is_matlab(path) && main_function(path).is_some())
}

/// All helpers in the plugin's folder and in those that it adds to the path, since a name can be put
/// together at run time. With them come the subfolders that Octave searches unasked, and any
/// subfolder or plugin that the code names.
///
/// The text is scanned and not parsed, so this may find too many, which costs only a rerun.
pub fn helpers(plugin: &Path) -> BTreeSet<PathBuf> {
    let home = plugin.parent().unwrap_or(plugin);
    let mut searched: HashSet<_> = home.canonicalize().into_iter().collect();
    let mut candidates: BTreeSet<_> = entries(home).collect();
    let (mut found, mut words) = (BTreeSet::new(), HashSet::new());
    let mut unread = vec![plugin.to_owned()];
    while !unread.is_empty() {
        for file in unread.drain(..).filter(|file| found.insert(file.clone()) && is_matlab(file)) {
            let text = text_of(&file);
            words.extend(split_words(&text).map(str::to_owned));
            for folder in added_folders(&text, file.parent().unwrap_or(home)) {
                if folder.canonicalize().is_ok_and(|folder| searched.insert(folder)) {
                    candidates.extend(entries(&folder));
                }
            }
        }
        let reached = candidates.extract_if(.., |path| is_reached(path, &words));
        reached.for_each(|path| collect_code(path, &mut unread));
    }
    found.remove(plugin);
    found
}

/// What the quoted parts of each `addpath` may mean, alone or joined as by `fullfile`.
fn added_folders(text: &str, here: &Path) -> Vec<PathBuf> {
    let code = text.split(['\r', '\n', ';']).filter_map(|line| line.split('%').next());
    let mut folders = Vec::new();
    for (_, call) in code.filter_map(|line| line.split_once("addpath")) {
        let quoted = call.split(['\'', '"']).skip(1).step_by(2);
        let parts: Vec<_> = quoted.filter(|it| *it != "fullpath" && !it.starts_with('-')).collect();
        let bare = call.split_whitespace().filter(|_| parts.is_empty());
        let named = parts.iter().copied().chain(bare).filter(|part| !matches!(*part, "/" | ".."));
        let working_folder = env::current_dir().ok().filter(|_| starts_at_working_folder(call));
        for start in [here].into_iter().chain(working_folder.as_deref()) {
            folders.extend(named.clone().map(|part| {
                match (part.strip_prefix("~/"), env::home_dir()) {
                    (Some(rest), Some(home)) => home.join(rest),
                    _ => start.join(part),
                }
            }));
            folders.push(start.join(parts.join("/").trim_start_matches('/')));
        }
    }
    folders
}

/// As in `addpath lib`, `addpath(genpath('lib'))` or `addpath(fullfile(pwd, 'lib'))`.
fn starts_at_working_folder(call: &str) -> bool {
    let mut words =
        call.split(['(', '[', ' ']).filter(|it| !["", "genpath", "fullfile"].contains(it));
    !call.contains('(')
        || words.next().is_some_and(|it| it.starts_with(['\'', '"']) || it.starts_with("pwd"))
}

fn is_reached(path: &Path, words: &HashSet<String>) -> bool {
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let is_named = split_words(&name).all(|word| words.contains(word));
    if path.is_dir() {
        is_named || name == "private" || name.starts_with(['+', '@']) || words.contains("genpath")
    } else {
        is_named || !is_matlab(path) || main_function(path).is_none()
    }
}

fn collect_code(path: PathBuf, files: &mut Vec<PathBuf>) {
    if path.is_dir() {
        // Links to folders are not followed further, since they may form a loop.
        let inner = entries(&path).filter(|inner| !(inner.is_symlink() && inner.is_dir()));
        inner.for_each(|inner| collect_code(inner, files));
    } else if path.extension().is_some_and(|ending| CODE_EXTENSIONS.iter().any(|e| ending == *e))
        && path.is_file()
        && fs::File::open(&path).is_ok()
    {
        files.push(path);
    }
}

/// All but the hidden ones.
fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let all = fs::read_dir(folder).into_iter().flatten().flatten();
    all.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."))
        .map(|entry| entry.path())
}

/// The ASCII of the file, which is the same in UTF-8, Latin-1 and UTF-16.
fn text_of(path: &Path) -> String {
    // Opening a named pipe would wait for ever.
    let bytes = if path.is_file() { fs::read(path).unwrap_or_default() } else { vec![] };
    bytes.into_iter().filter(|byte| (1..128).contains(byte)).map(char::from).collect()
}

fn split_words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !is_in_name(c)).filter(|word| !word.is_empty())
}

fn is_in_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// The first line of code, with those that continue it.
fn first_statement(source: &str) -> Option<String> {
    let mut statement = String::new();
    let mut block_comments = 0_usize;
    for line in source.split(['\r', '\n']).map(str::trim) {
        let code = line.split(['%', '#']).next().unwrap_or_default();
        match line {
            "%{" | "#{" => block_comments += 1,
            "%}" | "#}" => block_comments = block_comments.saturating_sub(1),
            _ if block_comments > 0 || code.is_empty() => {}
            _ => match code.split_once("...") {
                Some((start, _)) => statement += start,
                None => return Some(statement + code),
            },
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plugins::PluginFile;

    #[test]
    fn a_plugin_is_known_by_its_first_line_of_code() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let sources: [(&[u8], bool); 9] = [
            (b"function plugin = mine()\n", true),
            (b"\xef\xbb\xbf% caf\xe9\r\n\r\n function [ plugin ]=mine % (x)\r\n", true),
            (b"%{\nfunction y = f(x)\n%}\nfunction plugin = ... why\r\n  mine ( )", true),
            (b"function plugin = mine, plugin.solve = @(o, p) 1; end", true),
            (b"function plugin = mine(x)\n", false),
            (b"function [plugin, b] = mine()\n", false),
            (b"function y = f()\nend\nfunction plugin = mine()\nend\n", false),
            (b"% function plugin = mine()\nplugin = mine();\n", false),
            (b"", false),
        ];
        for (source, is_plugin) in sources {
            fs::write(&file, source).unwrap();
            let expected = is_plugin.then(|| "mine".to_owned());
            assert_eq!(main_function(file.path()), expected, "{}", source.escape_ascii());
        }
    }

    #[test]
    fn the_hash_follows_helpers_and_the_folders_and_plugins_that_are_named() {
        let folder = tempfile::tempdir().unwrap();
        let write = |name: &str, text: &str| {
            let path = folder.path().join("own").join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        };
        let hash = || PluginFile::read(&folder.path().join("own/mine.m")).unwrap().sha256;
        write("mine.m", "function plugin = mine()\nplugin = base();\n");
        write("setup.m", "cd code-2.1; addpath(fullfile(here, '..', 'far'), '-end')");
        for (name, matters) in [
            ("private/a.m", true),
            ("+tools/a.m", true),
            ("code-2.1/deep/a.m", true),
            ("../far/a.oct", true),
            ("../beside.oct", false),
            ("fast.mex", true),
            ("base.m", true),
            ("other.m", false),
            ("old/a.m", false),
            ("notes.txt", false),
        ] {
            let before = hash();
            write(name, "function plugin = f()\n");
            assert_eq!(hash() != before, matters, "{name}");
        }
    }
}
