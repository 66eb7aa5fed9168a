//! A worker's main loop.

use std::collections::HashMap;
use std::time::Duration;
use std::{env, io};

use proxhost_plugin_api::{Error, Manifest, Values};

use super::channel::Channel;
use super::protocol::{Progress, Request};
use super::supervise::{describe_death, run_job};
use crate::checks::examine;
use crate::os::{become_worker, isolate};
use crate::plugins::PluginFile;
use crate::plugins::load::{Loaded, advice_on_death, checked_manifest, load};

const LOAD_TIMEOUT_VARIABLE: &str = "PROXHOST_LOAD_TIMEOUT";
const DEFAULT_LOAD_TIMEOUT: Duration = Duration::from_secs(20);

/// Answers the host's requests until it hangs up.
pub fn serve() -> io::Result<()> {
    let mut channel = Channel::new(become_worker()?);
    let mut shelf = Shelf::default();
    while let Ok(request) = channel.receive() {
        match request {
            Request::Probe(file) => {
                let answer = probe(&file, &mut channel)?;
                channel.send(&answer)?;
            }
            Request::Check(file, values) => {
                shelf.stock(&file);
                let answer = check(shelf.get(&file), &values, &mut channel)?;
                channel.send(&answer)?;
            }
            Request::Examine(file, values, limits) => {
                shelf.stock(&file);
                channel
                    .send(&shelf.get(&file).and_then(|plugin| examine(plugin, &values, limits)))?;
            }
            Request::Run(job) => {
                shelf.stock(&job.instance.family);
                job.runs.iter().for_each(|run| shelf.stock(&run.solver));
                run_job(&job, &shelf, &mut channel)?;
                channel.send(&Progress::Over)?;
            }
        }
    }
    Ok(())
}

/// The plugins that this worker has loaded. Its children inherit them.
#[derive(Default)]
pub struct Shelf(HashMap<PluginFile, Result<Box<dyn Loaded>, String>>);

impl Shelf {
    fn stock(&mut self, file: &PluginFile) {
        if !self.0.contains_key(file) {
            self.0.insert(file.clone(), load(file));
        }
    }

    pub fn get(&self, file: &PluginFile) -> Result<&dyn Loaded, String> {
        let loaded = self.0.get(file).ok_or("it was never loaded")?;
        loaded.as_deref().map_err(|cause| format!("{} did not load: {cause}", file.path.display()))
    }
}

/// Loads in a child first, since a damaged library kills its loader and any may hang.
fn probe(file: &PluginFile, channel: &mut Channel) -> io::Result<Result<Manifest, String>> {
    let probed = isolate(load_timeout(), |_| {
        channel.hang_up();
        checked_manifest(&*load(file)?)
    })?;
    Ok(probed.answer.unwrap_or_else(|death| {
        Err(format!(
            "while loading, {}. {}, or raise {LOAD_TIMEOUT_VARIABLE}",
            describe_death("it", death, &probed.output),
            advice_on_death(&file.path),
        ))
    }))
}

fn check(
    plugin: Result<&dyn Loaded, String>,
    values: &Values,
    channel: &mut Channel,
) -> io::Result<Result<(), Error>> {
    let checked = isolate(load_timeout(), |_| {
        channel.hang_up();
        plugin.map_err(Error::new)?.check(values)
    })?;
    let subject = "the plugin's check of these values";
    Ok(checked
        .answer
        .unwrap_or_else(|death| Err(Error::new(describe_death(subject, death, &checked.output)))))
}

fn load_timeout() -> Duration {
    let seconds = env::var(LOAD_TIMEOUT_VARIABLE).ok().and_then(|text| text.parse().ok());
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .unwrap_or(DEFAULT_LOAD_TIMEOUT)
}
