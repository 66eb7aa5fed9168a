//! The host: it runs solver plugins on problem plugins, counts every oracle call and computes every
//! score.
//!
//! Data flows one way, through modules of these names:
//!
//! ```text
//! plugins -> suite -> plan -> workers (ledger) -> store -> summaries -> reports
//! ```
//!
//! The command line is the stable interface. The modules behind it are free to change.

mod center;
mod checks;
pub mod cli;
#[allow(unsafe_code)]
mod os;
mod plan;
mod plugins;
mod record;
mod reports;
mod scaffold;
mod slurm;
mod store;
mod suite;
mod summaries;
mod text;
mod workers;
