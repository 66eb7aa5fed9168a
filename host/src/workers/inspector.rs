use std::io;

use proxhost_plugin_api::{Error, Manifest, Values};
use serde::de::DeserializeOwned;

use super::handle::WorkerHandle;
use super::protocol::{Limits, Request};
use crate::checks::Finding;
use crate::plugins::PluginFile;

/// Puts questions to plugins through a worker, which it starts when needed.
#[derive(Default)]
pub struct Inspector(Option<WorkerHandle>);

impl Inspector {
    /// What the plugin says of itself, or why it doesn't load.
    pub fn probe(&mut self, file: &PluginFile) -> Result<Manifest, String> {
        self.ask(&Request::Probe(file.clone())).unwrap_or_else(|error| Err(lost(&error)))
    }

    /// Whether the plugin accepts these values together.
    pub fn check(&mut self, file: &PluginFile, values: &Values) -> Result<(), Error> {
        let answer = self.ask(&Request::Check(file.clone(), values.clone()));
        answer.unwrap_or_else(|error| Err(Error::new(lost(&error))))
    }

    /// The findings of `proxhost check`.
    pub fn examine(
        &mut self,
        file: &PluginFile,
        values: &Values,
        limits: Limits,
    ) -> Result<Vec<Finding>, String> {
        self.ask(&Request::Examine(file.clone(), values.clone(), limits))
            .unwrap_or_else(|error| Err(lost(&error)))
    }

    fn ask<T: DeserializeOwned>(&mut self, request: &Request) -> io::Result<T> {
        let mut worker = self.0.take().map_or_else(WorkerHandle::start, Ok)?;
        worker.channel.send(request)?;
        let answer = worker.channel.receive()?;
        self.0 = Some(worker);
        Ok(answer)
    }
}

fn lost(error: &io::Error) -> String {
    format!("the worker process that asked it was lost ({error})")
}
