//! Plugins made with `proxhost-plugin-api`.

use libloading::os::unix::Library;
use proxhost_plugin_api::abi::abi_stable::library::{AbiHeaderRef, LibraryError};
use proxhost_plugin_api::abi::import::Imported;
use proxhost_plugin_api::abi::layout::RootRef;
pub use proxhost_plugin_api::abi::layout::SYMBOL;
use proxhost_plugin_api::{Converged, Error, Instance, Manifest, OracleSource, Stop, Task, Values};

use super::Loaded;
use crate::text::abridged;

/// `None` if the library is no Rust plugin.
pub fn import(library: &'static Library) -> Option<Result<Box<dyn Loaded>, String>> {
    // abi_stable's own loader can't be used: it returns the first library that it ever loaded.
    // SAFETY: the symbol is a static that starts with an `AbiHeader`, which `upgrade` checks before
    // anything else is read. The library is never unloaded.
    let header = *unsafe { library.get::<AbiHeaderRef>(SYMBOL) }.ok()?;
    let root = header.upgrade().and_then(|header| header.init_root_module::<RootRef>());
    Some(match root {
        // SAFETY: the root is abi_stable's own, of that library.
        Ok(root) => Ok(Box::new(unsafe { Imported::from_root(root) })),
        Err(error) => Err(format!("{}. Rebuild it against proxhost-plugin-api 1", explain(&error))),
    })
}

/// abi_stable's account of a changed layout runs to many pages.
fn explain(error: &LibraryError) -> String {
    match error {
        LibraryError::IncompatibleVersionNumber { expected_version, actual_version, .. } => {
            format!(
                "it speaks interface version {actual_version}, and this host {expected_version}"
            )
        }
        LibraryError::AbiInstability(_) => {
            "the layout of its interface types differs from this host's".to_owned()
        }
        LibraryError::InvalidAbiHeader(_) => "it was built with another abi_stable".to_owned(),
        other => abridged(other.to_string().trim(), 200),
    }
}

impl Loaded for Imported {
    fn manifest(&self) -> Result<Manifest, Error> {
        Self::manifest(*self)
    }

    fn check(&self, values: &Values) -> Result<(), Error> {
        Self::check(*self, values)
    }

    fn solve(
        &self,
        task: Task<'_>,
        options: &Values,
        oracle: &mut dyn OracleSource,
    ) -> Result<Converged, Stop> {
        Self::solve(*self, task, options, oracle)
    }

    fn build(&self, parameters: &Values, seed: u64) -> Result<Instance, Error> {
        Self::build(*self, parameters, seed)
    }
}
