//! Puts questions to plugins, in a worker: the host's end first, and then the worker's.

use std::io;
use std::path::Path;

use proxhost_plugin_api::{Error, Manifest, Values};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::Plugin;
use super::death::{describe_death, describe_loss};
use super::file::{DataFiles, DataReader, PluginFile, is_python, locate_data, matlab};
use super::load::{LOAD_TIMEOUT_VARIABLE, Linkage, Loaded, checked_manifest, load, load_timeout};
use super::shelf::Shelf;
use crate::os::{Channel, WorkerHandle, become_worker, fork_loses_threads, isolate};

/// With any interpreter. The flag says whether loading started threads.
type Probed = Result<(Manifest, Option<String>, bool, Linkage), String>;
/// With the plugin's notes.
type Checked = Result<Vec<String>, Error>;

/// Starts a line that a plugin prints for the user, as it checks its settings.
const NOTE: &str = "note: ";

#[derive(Serialize, Deserialize)]
enum Request {
    /// Answered by a [`Probed`].
    Probe(PluginFile),
    /// Answered by a [`Checked`].
    Check(PluginFile, Values),
}

/// It starts its worker when needed.
#[derive(Default)]
pub struct Inspector {
    worker: Option<WorkerHandle>,
    pub data: DataReader,
    /// What plugins have said of their settings, each line once.
    pub notes: Vec<String>,
}

impl Inspector {
    /// The plugin in this file, or why it doesn't load.
    pub fn probe(&mut self, mut file: PluginFile) -> Result<Plugin, String> {
        let probed: Probed = self.ask(&Request::Probe(file.clone())).map_err(describe_loss)?;
        let (manifest, interpreter, starts_threads, linkage) = probed?;
        file.starts_threads = starts_threads;
        let included = file.include(linkage.shipped());
        included.map_err(|error| format!("can't read a library that it ships: {error}"))?;
        let (label, linkage) = (manifest.name.clone(), linkage.into());
        Ok(Plugin { file, manifest, label, interpreter, linkage, takes_stock_name: false })
    }

    /// The files that these values name, if all can be read and the plugin accepts the values together.
    pub fn check(&mut self, plugin: &Plugin, values: &mut Values) -> Result<DataFiles, Error> {
        locate_data(&plugin.file, &plugin.manifest, values)?;
        // Before the files are hashed, since the plugin may refuse a huge one at a glance.
        let answer: io::Result<Checked> =
            self.ask(&Request::Check(plugin.file.clone(), values.clone()));
        for note in answer.unwrap_or_else(|error| Err(Error::new(describe_loss(error))))? {
            if !self.notes.contains(&note) {
                self.notes.push(note);
            }
        }
        self.data.gather(&plugin.manifest, values)
    }

    fn ask<T: DeserializeOwned>(&mut self, request: &Request) -> io::Result<T> {
        let mut worker = self.worker.take().map_or_else(|| WorkerHandle::start("inspect"), Ok)?;
        let answer = worker.ask(request)?;
        self.worker = Some(worker);
        Ok(answer)
    }
}

/// `proxhost worker inspect`: answers an [`Inspector`] until it hangs up.
pub fn serve() -> io::Result<()> {
    let mut channel = become_worker()?;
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
        }
    }
    Ok(())
}

/// Loads in a child first, since a damaged library kills its loader and any may hang.
fn probe(file: &PluginFile, channel: &mut Channel) -> io::Result<Probed> {
    let probed = isolate(load_timeout(), |_| {
        channel.hang_up();
        let (plugin, linkage) = if file.is_stock {
            (load(file)?, Linkage::default())
        } else {
            Linkage::observe(&file.path, || load(file))?
        };
        let manifest = checked_manifest(&*plugin)?;
        Ok((
            manifest,
            plugin.interpreter(),
            !plugin.can_be_forked() || fork_loses_threads(),
            linkage,
        ))
    })?;
    Ok(probed.answer.unwrap_or_else(|death| {
        Err(format!(
            "while loading, {}. {}, or raise {LOAD_TIMEOUT_VARIABLE}",
            describe_death("it", death, &probed.output),
            advice_on_death(&file.path),
        ))
    }))
}

/// What to try when loading this plugin crashes or hangs.
fn advice_on_death(path: &Path) -> &'static str {
    if is_python(path) {
        "Look at what it runs on import"
    } else if matlab::is_matlab(path) {
        "Look at what its main function runs"
    } else {
        "If the file is cut short, copy it again. Otherwise look at what it runs on loading"
    }
}

fn check(
    plugin: Result<&dyn Loaded, String>,
    values: &Values,
    channel: &mut Channel,
) -> io::Result<Checked> {
    let checked = isolate(load_timeout(), |_| {
        channel.hang_up();
        plugin.map_err(Error::new)?.check(values)
    })?;
    let subject = "the plugin's check of these values";
    let notes = checked.output.lines().filter(|line| line.starts_with(NOTE)).map(str::to_owned);
    Ok(match checked.answer {
        Ok(verdict) => verdict.map(|()| notes.collect()),
        Err(death) => Err(Error::new(describe_death(subject, death, &checked.output))),
    })
}
