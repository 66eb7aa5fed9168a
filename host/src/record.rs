//! What the host knows of an instance and of a run. Every score is computed from these.

use proxhost_plugin_api::Role;
use serde::{Deserialize, Serialize};

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Status {
    /// The solver's claim.
    Converged,
    Budget,
    /// The solver gave up.
    Stopped,
    /// The problem lacks something that the solver requires.
    Skipped,
    /// An error or a panic.
    Failed,
    Crashed,
    Timeout,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Self::Converged => "converged",
            Self::Budget => "budget",
            Self::Stopped => "stopped",
            Self::Skipped => "skipped",
            Self::Failed => "failed",
            Self::Crashed => "crashed",
            Self::Timeout => "timeout",
        }
    }

    pub fn is_fault(self) -> bool {
        matches!(self, Self::Failed | Self::Crashed | Self::Timeout)
    }
}

/// An instance, as far as scores need it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Facts {
    pub dimension: usize,
    pub prox_parameter: f64,
    pub convex: bool,
    /// F at the center.
    pub objective_start: f64,
    /// From the center to the solution, if that is known.
    pub start_distance: Option<f64>,
    pub optimal_value: Option<f64>,
    /// How far `optimal_value` may be off, beyond rounding.
    pub optimum_precision: f64,
}

/// How far F may stray from a claimed optimum before the claim is false.
pub fn optimum_slack(optimal_value: f64, precision: f64, objective_start: f64) -> f64 {
    const ROUNDING: f64 = 1e-12;
    precision + ROUNDING * optimal_value.abs().max(objective_start.abs())
}

/// A point that was the best so far.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Improvement {
    /// Calls paid for, up to and including this one. The center's is 0.
    pub call: usize,
    pub objective: f64,
    /// To the solution, if that is known.
    pub distance: Option<f64>,
}

/// A run in brief.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub status: Status,
    /// Which plugin a fault lies with.
    pub culprit: Option<Role>,
    pub message: String,
    pub calls: usize,
    /// `None` if the solver never started.
    pub best: Option<Improvement>,
    pub solver_seconds: f64,
    pub oracle_seconds: f64,
}

/// A run in full.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub outcome: Outcome,
    /// In the family's own coordinates, also under a disguise.
    pub best_point: Vec<f64>,
    pub trace: Vec<Improvement>,
    /// The end of what a run with a fault printed.
    pub output: String,
}

impl Record {
    /// A run whose solver never started, or whose ledger is lost.
    pub fn empty(status: Status, culprit: Option<Role>, message: String) -> Self {
        let outcome = Outcome {
            status,
            culprit,
            message,
            calls: 0,
            best: None,
            solver_seconds: 0.0,
            oracle_seconds: 0.0,
        };
        Self { outcome, best_point: Vec::new(), trace: Vec::new(), output: String::new() }
    }
}
