use std::collections::HashMap;

use super::PluginFile;
use super::deferred::Deferred;
use super::load::{Loaded, load};

/// The plugins that this worker's children inherit.
///
/// A third party's library is never loaded into the worker itself, where its constructors, its
/// libraries and its symbols would reach every later run. A script has a process of its own.
#[derive(Default)]
pub struct Shelf(HashMap<PluginFile, Result<Box<dyn Loaded>, String>>);

impl Shelf {
    /// Loads the plugin if it is new here, or if its interpreter was killed.
    pub fn stock(&mut self, file: &PluginFile) {
        if !self.0.contains_key(file) || self.has_lost(file) {
            let is_resident = (file.is_stock || file.is_script()) && !file.starts_threads;
            let deferred = || Ok(Box::new(Deferred::new(file)) as _);
            self.0.insert(file.clone(), if is_resident { load(file) } else { deferred() });
        }
    }

    pub fn has_lost(&self, file: &PluginFile) -> bool {
        matches!(self.0.get(file), Some(Ok(plugin)) if plugin.is_lost())
    }

    pub fn get(&self, file: &PluginFile) -> Result<&dyn Loaded, String> {
        let loaded = self.0.get(file).ok_or("it was never loaded")?;
        loaded.as_deref().map_err(|cause| format!("{} did not load: {cause}", file.path.display()))
    }
}
