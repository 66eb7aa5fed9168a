//! What a plugin draws on besides the files in its hash, as its own processes tell it.
//!
//! A journal is a file of JSON lines. The host writes the first, a list of the [`Input`]s that it
//! asks about. The plugin's processes append an [`Entry`] for each of those that is unchanged, and
//! for all that they read. They write at once, so a crash loses nothing.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::AsRawFd;
use std::path::PathBuf;
use std::{fmt, process};

use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

use super::{PluginFile, is_python};

/// A file, folder, module or package, as a plugin found it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Input {
    pub kind: String,
    /// The same wherever the plugin's folder lies.
    pub name: String,
    pub fingerprint: String,
    /// Where a file lay, if it was opened by an absolute path.
    pub path: String,
}

impl Input {
    /// A huge file goes by its size and time instead.
    pub fn is_hashed(&self) -> bool {
        self.fingerprint.bytes().all(|byte| byte.is_ascii_hexdigit())
    }

    /// Whether the two are different states of the user's own code or data.
    pub fn contradicts(&self, other: &Self) -> bool {
        (&self.kind, &self.name) == (&other.kind, &other.name)
            && self.fingerprint != other.fingerprint
            && matches!(&*self.kind, "file" | "module")
    }
}

impl fmt::Display for Input {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = if self.path.is_empty() { &self.name } else { &self.path };
        write!(formatter, "the {} {name}", self.kind)
    }
}

#[derive(Deserialize)]
pub struct Entry {
    pub input: Input,
    /// The parameters or options under which it was read. Null on import.
    pub settings: Json,
    /// The plugin went on to write the file, so it is no input after all.
    pub is_withdrawn: bool,
    /// The file of a module that the plugin didn't make itself.
    pub source: Option<PathBuf>,
}

pub struct Journal {
    file: File,
    unread: Vec<u8>,
}

impl Journal {
    /// Has every process that loads `plugin` keep a new journal, if its language can.
    pub fn attach(plugin: &mut PluginFile, asked: &[Input]) -> io::Result<Option<Self>> {
        if !is_python(&plugin.path) {
            return Ok(None);
        }
        // It has no name, so a kill leaves nothing behind.
        let mut file = tempfile::tempfile()?;
        writeln!(file, "{}", serde_json::to_string(asked)?)?;
        plugin.journal = format!("/proc/{}/fd/{}", process::id(), file.as_raw_fd());
        Ok(Some(Self { file, unread: Vec::new() }))
    }

    /// The entries since the last call.
    pub fn read(&mut self) -> io::Result<Vec<Entry>> {
        self.file.read_to_end(&mut self.unread)?;
        let whole = self.unread.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
        let lines: Vec<_> = self.unread.drain(..whole).collect();
        Ok(lines.split(|&byte| byte == b'\n').flat_map(serde_json::from_slice).collect())
    }
}
