//! Loads a plugin into this process. Its code runs from here on, so only workers do this.

#[allow(unsafe_code)]
mod c;
mod constrained;
#[allow(unsafe_code)]
mod library;
mod linkage;
#[allow(unsafe_code)]
mod rust;
mod script;
mod validate;

use std::env;
use std::time::Duration;

use proxhost_plugin_api::{Converged, Error, Instance, Manifest, OracleSource, Stop, Task, Values};

pub use linkage::Linkage;
use validate::check_dimension;
pub use validate::{MAX_DIMENSION, check_answer, check_parts, checked_instance, checked_manifest};

use super::file::{PluginFile, is_python, matlab};

pub use script::INTERPRETERS;

pub const LOAD_TIMEOUT_VARIABLE: &str = "PROXHOST_LOAD_TIMEOUT";
const DEFAULT_LOAD_TIMEOUT: Duration = Duration::from_secs(20);

/// A loaded plugin, whatever its language.
pub trait Loaded {
    fn manifest(&self) -> Result<Manifest, Error>;

    /// Its name and version, for a script.
    fn interpreter(&self) -> Option<String> {
        None
    }

    /// Asks whether these options or parameters fit together.
    fn check(&self, values: &Values) -> Result<(), Error>;

    fn solve(
        &self,
        task: Task<'_>,
        options: &Values,
        oracle: &mut dyn OracleSource,
    ) -> Result<Converged, Stop>;

    fn build(&self, parameters: &Values, seed: u64) -> Result<Instance, Error>;

    /// Does any loading that was left to this process, off the clock.
    fn prepare(&self, _restart_clock: &dyn Fn(Duration)) -> Result<(), Error> {
        Ok(())
    }

    /// Whether what it keeps outside this process, its last instance included, would work in a fork.
    fn can_be_forked(&self) -> bool {
        true
    }

    /// Whether the process that it lives in has been killed.
    fn is_lost(&self) -> bool {
        false
    }
}

pub fn load_timeout() -> Duration {
    let seconds = env::var(LOAD_TIMEOUT_VARIABLE).ok().and_then(|text| text.parse().ok());
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .unwrap_or(DEFAULT_LOAD_TIMEOUT)
}

/// Whether a library with these definitions offers itself as a plugin.
pub fn has_entry_point(definitions: &[String]) -> bool {
    definitions.iter().any(|name| [c::SYMBOL, rust::SYMBOL].contains(&name.as_str()))
}

/// The plugin, or the cause and the remedy.
pub fn load(file: &PluginFile) -> Result<Box<dyn Loaded>, String> {
    if file.touched().is_some() {
        return Err("the file changed while proxhost was running. Run the command again".to_owned());
    }
    if is_python(&file.path) {
        return script::python::import(file);
    }
    if matlab::is_matlab(&file.path) {
        return script::octave::import(file);
    }
    let library = library::open(file)?;
    rust::import(library).or_else(|| c::import(library)).unwrap_or_else(|| {
        Err("it is a library, but no proxhost plugin. Export a solver or a family from it, or move \
             it out of the folder"
            .to_owned())
    })
}
