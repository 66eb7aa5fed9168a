//! Finding plugins, and checking values against what they declare.
//!
//! The main process only ever reads a plugin's file. [`load`] runs in workers, and the
//! [`Inspector`] has one of its own.

mod catalog;
mod death;
mod declaration;
mod deferred;
mod file;
mod folder;
mod inspector;
pub mod load;
pub mod settings;
mod shelf;
pub mod stock;

use std::sync::Arc;

pub use catalog::Catalog;
pub use death::{describe_death, describe_loss};
pub use file::{
    DataFile, DataFiles, DataReader, Entry, Input, Journal, PluginFile, locate_data, paths_in,
};
pub use folder::{Contents, LeftOut};
pub use inspector::{Inspector, serve};
use proxhost_plugin_api::{Manifest, Role};
use serde::{Deserialize, Serialize};
pub use shelf::Shelf;

/// A plugin that loads.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Plugin {
    pub file: PluginFile,
    pub manifest: Manifest,
    /// What selects it. That is its name, unless an inbox has several solvers of that name.
    pub label: String,
    /// Its name and version, for a script.
    pub interpreter: Option<String>,
    pub linkage: Arc<load::Linkage>,
    /// Whether it has the name of a stock plugin, and is another build.
    pub takes_stock_name: bool,
}

impl Plugin {
    pub fn name(&self) -> &str {
        &self.manifest.name
    }
}

/// What users call a plugin in this role.
pub fn role_noun(role: Role) -> &'static str {
    match role {
        Role::Solver => "solver",
        Role::Family => "family",
    }
}
