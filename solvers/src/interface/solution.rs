//! What a run gives back.

use std::fmt;

use proxhost_referee::{Best, Ending, Proved, Ruling};

use super::error::Error;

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
    /// min F is proved to be at least this. That takes a [convex](crate::Problem::convex) F, and cuts
    /// that hold it from below on all sides.
    pub lower_bound: Option<f64>,
    /// F at `x`, less the lower bound.
    pub gap: Option<f64>,
    /// For each call, the free one first, its weight in the mean of cuts behind the lower bound, or
    /// else behind a last step. They are nonnegative and sum to 1. There are none unless F is convex,
    /// or if that mean has cuts from a [`Memory`](crate::Memory).
    pub weights: Option<Vec<f64>>,
    /// The calls made, beyond the free one at the start.
    pub calls: usize,
    /// How the run ended.
    pub status: Status,
    /// Why, in words.
    pub reason: String,
}

impl Solution {
    pub(super) fn of<E>(ruling: Ruling<E>) -> Result<Self, Error<E>> {
        let Ruling { ending, best, calls, proved } = ruling;
        let (status, reason) = match ending {
            Ending::Function(error) => return Err(Error::Function { error, best: Some(best) }),
            Ending::Converged => (Status::Converged, "the stopping test was met".into()),
            Ending::Proved(how) => (Status::Converged, how.into()),
            Ending::Cutoff => (Status::Target, "F has reached the cutoff".into()),
            Ending::Refused | Ending::Budget(_) => {
                (Status::Budget, "the calls ran out before the solver was done".into())
            }
            Ending::Stopped(reason) => (Status::Stopped, reason),
            Ending::Cancelled => (Status::Cancelled, "the callback ended the run".into()),
            Ending::Failed(cause) => (Status::Failed, cause),
        };
        let (Best { x, f, objective, .. }, Proved { error_bound, lower_bound, weights, .. }) =
            (best, proved);
        let gap = lower_bound.map(|bound| objective - bound);
        Ok(Self { x, f, objective, error_bound, lower_bound, gap, weights, calls, status, reason })
    }
}

/// How a run ended. It shows as in the benchmark's tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// The [tolerance](crate::Problem::tolerance) and the [gap](crate::Problem::gap_rtol) that were
    /// asked for are proved, or without them a stopping test was met. Unless F is convex, the minimum
    /// may be local.
    Converged,
    /// The calls ran out.
    Budget,
    /// The solver could not go on.
    Stopped,
    /// The callback ended the run.
    Cancelled,
    /// The solver reported an error, or broke the oracle's rules.
    Failed,
    /// F has reached the [cutoff](crate::Problem::cutoff).
    Target,
}

impl fmt::Display for Status {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Converged => "converged",
            Self::Budget => "budget",
            Self::Stopped => "stopped",
            Self::Cancelled => "cancelled",
            Self::Failed => "failed",
            Self::Target => "target",
        })
    }
}
