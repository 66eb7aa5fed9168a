//! A folder of generated files, whose names change with the plan.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::files;

/// Lists the files that are ours, so that a user's own are never removed.
const LIST: &str = ".written";
const LONGEST_SLUG: usize = 80;

pub struct Folder {
    path: PathBuf,
    earlier: BTreeSet<String>,
    written: BTreeSet<String>,
}

impl Folder {
    pub fn open(path: &Path) -> Self {
        let list = fs::read_to_string(path.join(LIST)).unwrap_or_default();
        let is_inside = |name: &&str| {
            name.split('/').all(|part| part.starts_with(|c: char| c.is_ascii_alphanumeric()))
        };
        let earlier = list.lines().filter(is_inside).map(str::to_owned).collect();
        Self { path: path.to_owned(), earlier, written: BTreeSet::new() }
    }

    /// `name` is made of slugs, and may have a subfolder.
    pub fn write(&mut self, name: String, content: &[u8]) -> Result<()> {
        let path = self.path.join(&name);
        if !fs::read(&path).is_ok_and(|old| old == content) {
            self.claim(&name, &path).with_context(|| format!("can't write {}", path.display()))?;
            files::replace(&path, |file| Ok(file.write_all(content)?))?;
        }
        self.written.insert(name);
        Ok(())
    }

    /// Lists a file before it is written, so that an interrupted report leaves no orphan.
    fn claim(&self, name: &str, path: &Path) -> std::io::Result<()> {
        fs::create_dir_all(path.parent().unwrap_or(&self.path))?;
        let mut list = File::options().create(true).append(true).open(self.path.join(LIST))?;
        list.write_all(format!("{name}\n").as_bytes())
    }

    /// Removes what an earlier report wrote and this one did not.
    pub fn close(self) -> Result<()> {
        for name in self.earlier.difference(&self.written) {
            let path = self.path.join(name);
            if path.is_file() {
                fs::remove_file(&path)
                    .with_context(|| format!("can't remove {}", path.display()))?;
            }
            if let Some((subfolder, _)) = name.split_once('/') {
                // This fails, as it should, while anything is left in there.
                fs::remove_dir(self.path.join(subfolder)).ok();
            }
        }
        fs::create_dir_all(&self.path)
            .with_context(|| format!("can't create {}", self.path.display()))?;
        files::replace(&self.path.join(LIST), |file| {
            Ok(self.written.iter().try_for_each(|name| writeln!(file, "{name}"))?)
        })
    }
}

/// Gives out short names of small letters, digits and hyphens, and none twice.
#[derive(Default)]
pub struct Slugs(BTreeSet<String>);

impl Slugs {
    pub fn take(&mut self, text: &str) -> String {
        let words = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|w| !w.is_empty());
        let mut joined = words.collect::<Vec<_>>().join("-").to_ascii_lowercase();
        joined.truncate(LONGEST_SLUG);
        let stem = if joined.is_empty() { "unnamed" } else { joined.trim_end_matches('-') };
        let mut slug = stem.to_owned();
        let mut copy = 1;
        while !self.0.insert(slug.clone()) {
            copy += 1;
            slug = format!("{stem}-{copy}");
        }
        slug
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slugs_are_safe_short_and_unique_in_any_letter_case() {
        let mut slugs = Slugs::default();
        let taken = ["../A b", "a_B", "a-b-2", "数"].map(|text| slugs.take(text));
        assert_eq!(taken, ["a-b", "a-b-2", "a-b-2-2", "unnamed"]);
        assert_eq!(slugs.take(&"x".repeat(200)).len(), LONGEST_SLUG);
    }
}
