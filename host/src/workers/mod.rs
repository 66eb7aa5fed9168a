//! Runs plugins' code outside the main process.
//!
//! ```text
//! proxhost            reads and writes files, and never loads a plugin
//! └─ worker           one for each job slot; has one thread, and loads the libraries
//!    └─ instance      forked for each instance, which it builds once
//!       └─ run        forked for each run; solver and problem meet here
//! ```
//!
//! So no run sees what another left behind, and a crash costs one run. The ledger is in memory that
//! the run shares with its parent, and outlives it. This guards against bugs. It is no sandbox.

mod channel;
mod disguise;
mod geometry;
mod handle;
mod inspector;
mod ledger;
mod pool;
mod problem;
mod protocol;
mod referee;
mod serve;
mod supervise;

pub use inspector::Inspector;
pub use pool::{Batch, run_batches};
pub use protocol::Limits;
pub use serve::serve;
