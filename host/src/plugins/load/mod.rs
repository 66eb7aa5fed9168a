//! Loads a plugin into this process. Its code runs from here on, so only workers do this.

#[allow(unsafe_code)]
mod c;
#[allow(unsafe_code)]
mod library;
#[allow(unsafe_code)]
mod rust;
mod validate;

use std::path::Path;

use proxhost_plugin_api::{Converged, Error, Instance, Manifest, OracleSource, Stop, Task, Values};

use validate::{MAX_DIMENSION, check_dimension};
pub use validate::{checked_instance, checked_manifest};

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

/// Hidden files are passed over: editors and macOS leave them beside the real ones.
pub fn looks_like_plugin(path: &Path) -> bool {
    let hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    !hidden && path.extension().is_some_and(|extension| extension == "so")
}

/// The plugin, or the cause and the remedy.
pub fn load(file: &PluginFile) -> Result<Box<dyn Loaded>, String> {
    if !file.is_unchanged() {
        return Err("the file changed while proxhost was running. Run the command again".to_owned());
    }
    let library = library::open(&file.path)?;
    rust::import(library).or_else(|| c::import(library)).unwrap_or_else(|| {
        Err("it is a library, but no proxhost plugin. Export a solver or a family from it, or move \
             it out of the folder"
            .to_owned())
    })
}
