//! What an array's tasks are to do. It is settled on submission, so they never read the suite.

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, anyhow, ensure};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::plan::{InstanceId, Plan, Shard};
use crate::plugins::{DataReader, Inspector, Plugin, PluginFile, stock};
use crate::store::Surroundings;
use crate::workers::{Batch, Limits};

/// The entrants to run on each instance.
type Share = BTreeMap<InstanceId, VecDeque<usize>>;

#[derive(Serialize, Deserialize)]
pub struct Order {
    pub plan: Plan,
    pub limits: Limits,
    /// Those of the command that submits it, which the next one compares its own with.
    pub surroundings: Surroundings,
    pub jobs: Option<usize>,
    /// Plugins may name files relative to it.
    working_folder: OsString,
    /// By task.
    shares: Vec<Share>,
}

impl Order {
    pub(super) const PREFIX: &str = "order-";

    /// Deals `batches` out to at most `tasks` tasks, so that none is idle.
    pub fn new(
        plan: &Plan,
        batches: &[Batch],
        tasks: usize,
        jobs: Option<usize>,
        limits: Limits,
        surroundings: Surroundings,
    ) -> Result<Self> {
        let share = |shard: Shard| {
            shard
                .take(batches.iter())
                .map(|batch| (batch.instance, batch.entrants.clone()))
                .collect()
        };
        Ok(Self {
            plan: plan.clone(),
            limits,
            surroundings,
            jobs,
            working_folder: env::current_dir().context("can't find the working folder")?.into(),
            shares: Shard::all(tasks.min(batches.len())).map(share).collect(),
        })
    }

    /// By task.
    pub fn run_counts(&self) -> Vec<usize> {
        self.shares.iter().map(|share| share.values().map(VecDeque::len).sum()).collect()
    }

    /// `task` counts from 1.
    pub fn share(&self, task: usize) -> Result<&Share> {
        let share = task.checked_sub(1).and_then(|index| self.shares.get(index));
        share.with_context(|| format!("the array has no task {task}"))
    }

    /// The name is a new one, so that a task of a forgotten array can't take the order for its own.
    pub(super) fn write_in(&self, folder: &Path) -> Result<PathBuf> {
        let (_, path) =
            tempfile::Builder::new().prefix(Self::PREFIX).tempfile_in(folder)?.keep()?;
        fs::write(&path, postcard::to_stdvec(&(host_build()?, self))?)?;
        Ok(path)
    }

    /// Reads the order and enters its working folder. It is refused if any code or data has changed since.
    pub fn take_up(path: &Path) -> Result<Self> {
        let bytes = fs::read(path).with_context(|| {
            format!("can't read {}. Every node must see the folder of results", path.display())
        })?;
        let damaged = || format!("{} is damaged", path.display());
        let (build, rest) = postcard::take_from_bytes::<[u8; 32]>(&bytes).with_context(damaged)?;
        ensure!(build == host_build()?, "proxhost has changed since the array was submitted");
        let mut order: Self = postcard::from_bytes(rest).with_context(damaged)?;
        env::set_current_dir(&order.working_folder)
            .with_context(|| format!("can't enter {}", order.working_folder.display()))?;
        order.find_plugins()?;
        order.find_data()?;
        Ok(order)
    }

    fn find_data(&mut self) -> Result<()> {
        let mut reader = DataReader::default();
        let confirmed = self.plan.data_files().try_for_each(|files| reader.confirm(files));
        confirmed.map_err(|cause| anyhow!("the data are not as they were submitted: {cause}"))
    }

    /// A file that was only written anew, with the same content, is the same build. One that doesn't
    /// load here is not to blame for that, so it gets no runs.
    fn find_plugins(&mut self) -> Result<()> {
        // A binary that carries the stock libraries may have to unpack them on this node.
        stock::folder();
        let mut inspector = Inspector::default();
        let mut found = HashMap::new();
        for Plugin { file, linkage, .. } in self.plan.plugins() {
            let path = file.path.display();
            if !found.contains_key(&file.path) {
                let mut now =
                    PluginFile::read(&file.path).with_context(|| format!("can't read {path}"))?;
                now.is_stock = file.is_stock;
                let now = inspector.probe(now);
                let now =
                    now.map_err(|cause| anyhow!("{path} does not load on this node: {cause}"))?;
                ensure!(
                    now.file.sha256 == file.sha256,
                    "{path} has changed since the array was submitted"
                );
                found.insert(file.path.clone(), now);
            }
            let now = &found[&file.path];
            (*file, *linkage) = (now.file.clone(), now.linkage.clone());
        }
        Ok(())
    }
}

fn host_build() -> Result<[u8; 32]> {
    Ok(Sha256::digest(fs::read("/proc/self/exe").context("can't read this binary")?).into())
}
