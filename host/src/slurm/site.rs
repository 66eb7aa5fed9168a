//! Who is asking which cluster, and how large an array that cluster takes.
//!
//! An `scontrol` in the folder of `sbatch` gives the cluster's name, its `MaxArraySize` and its
//! `max_array_tasks`. Without it, an array that `sbatch` refuses for its size is halved until it
//! fits. So is one that exceeds a limit on submitted jobs, such as `MaxSubmitJobs`.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::process::Command;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::client::{Client, Interrupted, locate};

/// A job's id means something only on its own cluster, which may hide it from other users.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Viewpoint {
    pub user: u32,
    /// `None` if `scontrol` didn't tell.
    pub cluster: Option<String>,
}

pub struct Site {
    pub(super) viewpoint: Viewpoint,
    /// The most tasks in an array that counts from 1.
    pub largest_array: Option<usize>,
}

impl Site {
    /// A site may withhold `scontrol`, so that less is known.
    pub fn ask(client: &Client) -> Result<Self> {
        let user = fs::metadata("/proc/self")?.uid();
        // One from elsewhere on the PATH may belong to another cluster.
        let scontrol = locate("sbatch").unwrap_or_default().with_file_name("scontrol");
        let mut command = Command::new(scontrol);
        match client.run(command.args(["show", "config"]).env_remove("SLURM_CLUSTERS")) {
            Err(error) if error.is::<Interrupted>() => Err(error),
            printed => Ok(Self::read(user, &printed.map(|it| it.stdout).unwrap_or_default())),
        }
    }

    fn read(user: u32, configuration: &str) -> Self {
        let setting = |name: &str| {
            let pairs = configuration.lines().filter_map(|line| line.split_once('='));
            pairs.map(|(key, value)| (key.trim(), value.trim())).find(|pair| pair.0 == name)
        };
        let value = |name| setting(name).map(|(_, value)| value);
        // Many clusters keep a default name, so the controller tells them apart.
        let cluster = value("ClusterName").map(|name| {
            let [host, port] =
                ["SlurmctldHost[0]", "SlurmctldPort"].map(|name| value(name).unwrap_or("?"));
            format!("{name} at {host}:{port}")
        });
        let indices = value("MaxArraySize").and_then(|size| size.parse::<usize>().ok());
        let tasks = value("SchedulerParameters").and_then(|list| {
            list.split(',').find_map(|item| item.strip_prefix("max_array_tasks=")?.parse().ok())
        });
        let highest_index = indices.map(|size| size.saturating_sub(1));
        let largest_array = highest_index.into_iter().chain(tasks).min();
        Self { viewpoint: Viewpoint { user, cluster }, largest_array }
    }
}
