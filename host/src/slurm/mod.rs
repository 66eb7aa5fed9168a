//! Runs as a Slurm job array.
//!
//! The command that submits and the tasks share nothing but files, in the folder of results:
//!
//! ```text
//! slurm-tasks/           stands for as long as an array's runs are not in the store
//!   order-XXXXXX         the plan, and each task's runs
//!   order-XXXXXX.job     the job's id, from each task that starts
//!   array.json           what a later command needs to collect them
//!   proxhost.sh, job     the script, and what sbatch answered
//!   seen                 there once squeue has listed the job
//!   1/results.db         a task's own store, which nobody else opens until the task has ended
//!   1/progress           how far it is, written anew every few seconds
//! slurm-logs/JOB_1.log   kept if the task did not finish
//! ```
//!
//! SQLite is not safe to share over NFS, which is why each task has a store of its own.

mod array;
mod client;
mod order;
mod progress;
mod queue;
mod sbatch;
mod site;
mod watch;

pub use array::Array;
pub use client::{Client, Interrupted, check_commands};
pub use order::Order;
pub use progress::ProgressFile;
pub use queue::Queue;
pub use sbatch::{Request, check_options, is_array_refused, is_over_submit_limit};
pub use site::Site;
pub use watch::{Sighting, Watch};
