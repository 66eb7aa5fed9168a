//! Write a solver or a problem family for proxhost.
//!
//! The job is to minimise `F(x) = f(x) + (R/2) |x - center|^2`, where `f` is known only through an
//! oracle. A plugin is a `cdylib` that implements [`Solver`] or [`Family`] and calls one export
//! macro:
//!
//! ```
//! use proxhost_plugin_api::{Converged, Oracle, Solver, Stop, export_solver, settings};
//!
//! settings! {
//!     struct Options {
//!         /// Length of the first step.
//!         step: f64 = 1.0 => above(0),
//!     }
//! }
//!
//! struct Subgradient;
//!
//! impl Solver for Subgradient {
//!     const NAME: &str = "subgradient";
//!     const VERSION: &str = "0.1.0";
//!     const DESCRIPTION: &str = "Normalised subgradient steps";
//!     type Options = Options;
//!
//!     fn solve(oracle: &mut Oracle, options: &Options) -> Result<Converged, Stop> {
//!         let mut x = oracle.center().to_vec();
//!         let mut g = vec![0.0; x.len()];
//!         let mut step = options.step;
//!         loop {
//!             oracle.objective(&x, &mut g)?; // ends the run when the budget is spent
//!             let norm = g.iter().map(|g| g * g).sum::<f64>().sqrt();
//!             if norm == 0.0 {
//!                 return Ok(Converged);
//!             }
//!             x.iter_mut().zip(&g).for_each(|(x, g)| *x -= step * g / norm);
//!             step *= 0.9;
//!         }
//!     }
//! }
//!
//! export_solver!(Subgradient);
//! ```

#![warn(missing_docs)]

#[cfg(feature = "abi")]
pub mod abi;
mod answer;
pub mod best;
mod bounds;
mod conform;
mod constraints;
mod error;
mod family;
mod linear;
mod manifest;
mod oracle;
mod parts;
mod setting;
mod settings;
mod solver;
pub mod testing;
mod value;

#[cfg(feature = "abi")]
pub use abi::extension::Extension;
pub use answer::Answer;
pub use bounds::Bounds;
pub use constraints::Constraints;
pub use error::Error;
pub use family::{Family, Function, Instance};
pub use linear::{Linear, Row};
pub use manifest::{Manifest, Requirements, Role};
pub use oracle::{Oracle, OracleSource, Task};
pub use parts::{Part, Parts};
pub use setting::{Kind, Setting};
pub use settings::{SettingType, Settings};
pub use solver::{Converged, Solver, Stop};
pub use value::{Value, Values};
