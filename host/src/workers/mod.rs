//! Makes runs outside the main process.
//!
//! ```text
//! proxhost            reads and writes files, and never loads a plugin
//! └─ worker           one for each job slot; has one thread, and loads only stock libraries
//!    └─ instance      forked for each instance; loads the family, and builds it once
//!       └─ run        forked for each run; loads the solver, which meets the problem here
//! ```
//!
//! So a run's process has held no third party's code but its own family and solver, and a crash
//! costs one run. The ledger is in memory that the run shares with its parent, and outlives it.
//! Forking costs more than a short run, so stock solvers make theirs on a stock family in the
//! instance's own process. A fork loses threads, so an instance that has some makes one run itself,
//! and is built again for the next. This guards against bugs. It is no sandbox.

mod changes;
mod checkpoint;
mod disguise;
mod distortion;
mod journal;
mod ledger;
mod noise;
mod pool;
mod problem;
mod protocol;
mod referee;
mod replay;
mod serve;
mod single;
mod span;
mod start;
mod statement;
mod supervise;
mod verdict;

pub use changes::{Changes, Side, Stopping};
pub use pool::{Batch, Finished, run_batches};
pub use protocol::Limits;
pub use referee::{MAX_REFUSALS, STRAY_CALL};
pub use replay::replay;
pub use serve::serve;
pub use single::{SingleRun, Watcher, run_single};
