//! Where the plugins that ship with the host are.

use std::env;
use std::path::PathBuf;

/// `lib/proxhost` beside the folder of the binary, if it is there.
pub fn folder() -> Option<PathBuf> {
    let binary = env::current_exe().ok()?;
    Some(binary.parent()?.parent()?.join("lib/proxhost")).filter(|folder| folder.is_dir())
}
