//! What can be told of a plugin without running it.

mod data;
pub mod elf;
mod journal;
pub mod matlab;
mod neighbours;
mod stamp;

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

pub use self::data::{DataFile, DataFiles, DataReader, absolute_text, locate_data, paths_in};
pub use self::journal::{Entry, Input, Journal};
use self::matlab::is_matlab;
use self::neighbours::neighbours;
use self::stamp::{Stamp, digest};

const MAX_PLUGIN_GIB: u64 = 4;

/// One build of a plugin on disk, and how it is to be loaded.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct PluginFile {
    /// Absolute, so that the loader searches nowhere else.
    #[serde(with = "any_path")]
    pub path: PathBuf,
    /// Of the file and its companions: the libraries that it ships, or the helpers beside a script.
    pub sha256: String,
    /// Whether it is, byte for byte, a plugin that ships with this host.
    pub is_stock: bool,
    /// Whether loading it starts threads that a fork would lose. The inspector finds out.
    pub starts_threads: bool,
    /// Whether it is to share no library and no symbol with what is loaded already.
    pub needs_own_namespace: bool,
    /// The file's own, and then its companions'.
    stamps: Vec<(OsString, Stamp)>,
    /// The path of its [`Journal`], or empty.
    pub journal: String,
}

impl PluginFile {
    /// A library's hash is whole only once the inspector has seen what it loads.
    pub fn read(path: &Path) -> io::Result<Self> {
        let path = std::path::absolute(path)?;
        if Stamp::of(&path)?.length > MAX_PLUGIN_GIB << 30 {
            return Err(io::Error::other(format!("it is over the limit of {MAX_PLUGIN_GIB} GiB")));
        }
        let mut hasher = Sha256::new();
        let stamps = vec![(path.clone().into(), digest(&path, &mut hasher)?)];
        let mut file = Self {
            path,
            sha256: String::new(),
            is_stock: false,
            starts_threads: false,
            needs_own_namespace: false,
            stamps,
            journal: String::new(),
        };
        file.finish_hash(hasher, helpers(&file.path)).map(|()| file)
    }

    /// Makes the libraries that it ships part of the build. With none, the hash stays the file's.
    pub fn include(&mut self, libraries: Vec<PathBuf>) -> io::Result<()> {
        if libraries.is_empty() {
            return Ok(());
        }
        self.finish_hash(Sha256::new_with_prefix(&self.sha256), libraries)
    }

    fn finish_hash(&mut self, mut hasher: Sha256, companions: Vec<PathBuf>) -> io::Result<()> {
        for companion in companions {
            // No source holds a NUL, so text that moves between files changes the hash.
            hasher.update([0]);
            let stamp = digest(&companion, &mut hasher)?;
            self.stamps.push((companion.into(), stamp));
        }
        self.sha256 = hex::encode(hasher.finalize());
        Ok(())
    }

    pub fn companions(&self) -> impl Iterator<Item = &Path> {
        self.stamps.iter().skip(1).map(|(path, _)| Path::new(path))
    }

    /// One of its files that may no longer be what was hashed.
    pub fn touched(&self) -> Option<&Path> {
        let is_touched = |(path, stamp): &&(OsString, Stamp)| !stamp.still_fits(path.as_ref());
        self.stamps.iter().find(is_touched).map(|(path, _)| Path::new(path))
    }

    pub fn is_script(&self) -> bool {
        is_python(&self.path) || is_matlab(&self.path)
    }
}

pub fn is_python(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "py")
}

/// Hidden files are passed over: editors and macOS leave them beside the real ones. So are Python
/// files that start with `_`, and MATLAB files that don't start as a plugin does, which are helpers.
pub fn looks_like_plugin(path: &Path) -> bool {
    match path.file_name().and_then(|name| name.as_encoded_bytes().first()) {
        Some(b'.') => false,
        first if is_python(path) => first != Some(&b'_'),
        _ if is_matlab(path) => matlab::main_function(path).is_some(),
        _ => library_name(path).is_some(),
    }
}

/// `libcore.so`, for a file of that name or one such as `libcore.so.1.2`.
pub fn library_name(path: &Path) -> Option<&[u8]> {
    let name = path.file_name()?.as_encoded_bytes();
    let end = name.iter().rposition(|byte| !byte.is_ascii_digit() && *byte != b'.')? + 1;
    let (bare, version) = name.split_at(end);
    (bare.ends_with(b".so") && version.first().is_none_or(|first| *first == b'.')).then_some(bare)
}

/// The other files that hold a script's code.
fn helpers(path: &Path) -> Vec<PathBuf> {
    match path {
        _ if is_python(path) => neighbours(path).into_iter().collect(),
        _ if is_matlab(path) => matlab::helpers(path).into_iter().collect(),
        _ => vec![],
    }
}

/// serde refuses a `PathBuf` that isn't UTF-8, but takes any `OsString`.
mod any_path {
    use std::ffi::OsString;
    use std::path::{Path, PathBuf};

    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<S: Serializer>(path: &Path, serializer: S) -> Result<S::Ok, S::Error> {
        path.as_os_str().serialize(serializer)
    }

    pub fn deserialize<'a, D: Deserializer<'a>>(deserializer: D) -> Result<PathBuf, D::Error> {
        OsString::deserialize(deserializer).map(PathBuf::from)
    }
}
