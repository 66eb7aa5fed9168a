//! What a run gives back.

use std::fmt;

/// The best point of a run, and how the run ended.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The evaluated point with the lowest F. Of two that tie within rounding, it is the later.
    pub x: Vec<f64>,
    /// f there.
    pub f: f64,
    /// F there: f plus the proximal term.
    pub objective: f64,
    /// The true proximal point is proved to be no further than this from `x`. That takes a
    /// [claim of convexity](crate::Problem::convex), an R above rho, and calls that don't refute it.
    pub error_bound: Option<f64>,
    /// The calls made, beyond the free one at the start.
    pub calls: usize,
    /// How the run ended.
    pub status: Status,
    /// Why, in words.
    pub reason: String,
}

/// The best point of a run that is not over.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Best {
    /// The point.
    pub x: Vec<f64>,
    /// f there.
    pub f: f64,
    /// F there: f plus the proximal term.
    pub objective: f64,
    /// The call that found it. The start's is 0.
    pub call: usize,
}

/// How a run ended. It shows as in the benchmark's tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// The [tolerance](crate::Problem::tolerance) was met, or without one the solver's stopping
    /// test. Unless F is convex, the minimum may be local.
    Converged,
    /// The calls ran out.
    Budget,
    /// The solver could not go on.
    Stopped,
    /// The callback ended the run.
    Cancelled,
    /// The solver reported an error, or broke the oracle's rules.
    Failed,
}

impl fmt::Display for Status {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Converged => "converged",
            Self::Budget => "budget",
            Self::Stopped => "stopped",
            Self::Cancelled => "cancelled",
            Self::Failed => "failed",
        })
    }
}
