//! Loads a plugin into this process. Its code runs from here on, so only workers do this.

#[allow(unsafe_code)]
mod library;
#[allow(unsafe_code)]
mod rust;

use std::path::Path;

use proxhost_plugin_api::{Converged, Error, Instance, Manifest, OracleSource, Stop, Task, Values};

use super::{PluginFile, settings};
use crate::text::{check_name, same_name};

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
    rust::import(library).unwrap_or_else(|| {
        Err("it is a library, but no proxhost plugin. Export a solver or a family from it, or move \
             it out of the folder"
            .to_owned())
    })
}

/// The plugin's manifest, if the host can work with it.
pub fn checked_manifest(plugin: &dyn Loaded) -> Result<Manifest, String> {
    let manifest = plugin.manifest().map_err(|error| error.to_string())?;
    check_name(&manifest.name)?;
    for (index, setting) in manifest.settings.iter().enumerate() {
        check_name(&setting.name).map_err(|cause| format!("in its settings, {cause}"))?;
        if manifest.settings[..index].iter().any(|other| same_name(&other.name, &setting.name)) {
            return Err(format!("it declares `{}` twice", setting.name));
        }
        settings::conform(setting, &setting.default)
            .map_err(|cause| format!("a default breaks its own rule: {cause}"))?;
    }
    Ok(manifest)
}
