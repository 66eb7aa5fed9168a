//! Loads a plugin into this process. Its code runs from here on, so only workers do this.

#[allow(unsafe_code)]
mod c;
#[allow(unsafe_code)]
mod library;
mod python;
#[allow(unsafe_code)]
mod rust;
mod validate;

use std::path::{Path, PathBuf};

use proxhost_plugin_api::{Converged, Error, Instance, Manifest, OracleSource, Stop, Task, Values};

use validate::check_dimension;
pub use validate::{MAX_DIMENSION, checked_instance, checked_manifest};

use super::PluginFile;

/// A loaded plugin, whatever its language.
pub trait Loaded {
    fn manifest(&self) -> Result<Manifest, Error>;

    /// Asks whether these options or parameters fit together.
    fn check(&self, values: &Values) -> Result<(), Error>;

    fn solve(
        &self,
        task: Task<'_>,
        options: &Values,
        oracle: &mut dyn OracleSource,
    ) -> Result<Converged, Stop>;

    fn build(&self, parameters: &Values, seed: u64) -> Result<Instance, Error>;
}

/// Hidden files are passed over: editors and macOS leave them beside the real ones. So are Python
/// files that start with `_`, which are helpers.
pub fn looks_like_plugin(path: &Path) -> bool {
    match path.file_name().and_then(|name| name.as_encoded_bytes().first()) {
        Some(b'.') => false,
        first if python::is_python(path) => first != Some(&b'_'),
        _ => path.extension().is_some_and(|extension| extension == "so"),
    }
}

/// The other files that hold this plugin's code.
pub fn companions(path: &Path) -> Vec<PathBuf> {
    if python::is_python(path) { python::neighbours(path).into_iter().collect() } else { vec![] }
}

/// What to try when loading this plugin crashes or hangs.
pub fn advice_on_death(path: &Path) -> &'static str {
    if python::is_python(path) {
        "Look at what it runs on import"
    } else {
        "If the file is cut short, copy it again. Otherwise look at what it runs on loading"
    }
}

/// The plugin, or the cause and the remedy.
pub fn load(file: &PluginFile) -> Result<Box<dyn Loaded>, String> {
    if !file.is_unchanged() {
        return Err("the file changed while proxhost was running. Run the command again".to_owned());
    }
    if python::is_python(&file.path) {
        return python::import(&file.path);
    }
    let library = library::open(&file.path)?;
    rust::import(library).or_else(|| c::import(library)).unwrap_or_else(|| {
        Err("it is a library, but no proxhost plugin. Export a solver or a family from it, or move \
             it out of the folder"
            .to_owned())
    })
}
