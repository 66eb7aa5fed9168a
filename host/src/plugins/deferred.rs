//! A plugin that the worker leaves to each child to load.

use std::cell::OnceCell;
use std::time::Duration;

use proxhost_plugin_api::{Converged, Error, Instance, Manifest, OracleSource, Stop, Task, Values};

use super::PluginFile;
use super::death::describe_death;
use super::load::{Loaded, load, load_timeout};
use crate::os::isolate;

pub struct Deferred {
    file: PluginFile,
    loaded: OnceCell<Result<Box<dyn Loaded>, String>>,
}

impl Deferred {
    pub fn new(file: &PluginFile) -> Self {
        Self { file: file.clone(), loaded: OnceCell::new() }
    }

    fn plugin(&self) -> Result<&dyn Loaded, Error> {
        let path = self.file.path.display();
        let loaded = self.loaded.get_or_init(|| load(&self.file)).as_deref();
        loaded.map_err(|cause| Error::new(format!("{path} did not load: {cause}")))
    }
}

impl Loaded for Deferred {
    /// The worker itself may ask this.
    fn manifest(&self) -> Result<Manifest, Error> {
        let child = isolate(load_timeout(), |_| self.plugin()?.manifest())?;
        let died = |death| Err(Error::new(describe_death("it", death, &child.output)));
        child.answer.unwrap_or_else(died)
    }

    fn check(&self, values: &Values) -> Result<(), Error> {
        self.plugin()?.check(values)
    }

    fn solve(
        &self,
        task: Task<'_>,
        options: &Values,
        oracle: &mut dyn OracleSource,
    ) -> Result<Converged, Stop> {
        self.plugin()?.solve(task, options, oracle)
    }

    fn build(&self, parameters: &Values, seed: u64) -> Result<Instance, Error> {
        self.plugin()?.build(parameters, seed)
    }

    fn prepare(&self, restart_clock: &dyn Fn(Duration)) -> Result<(), Error> {
        restart_clock(load_timeout());
        let loaded = self.plugin().map(drop);
        restart_clock(Duration::ZERO);
        loaded
    }

    fn can_be_forked(&self) -> bool {
        !self.file.starts_threads
    }
}
