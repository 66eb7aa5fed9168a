//! What a run gives back.

use std::fmt;

use proxhost_plugin_api::Constraints;
use proxhost_referee::{Best, Ending, Proved, Ruling};

use super::error::Error;

/// The best point of a run, and how the run ended.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The evaluated point with the lowest F. Of two that tie within rounding, it is the later. With
    /// constraints it is the best feasible one, or else the one of least violation.
    pub x: Vec<f64>,
    /// f there.
    pub f: f64,
    /// F there: f plus the proximal term.
    pub objective: f64,
    /// The largest violation of a constraint there, with a linear row's divided by
    /// `max(1, |its bound|)`. Without constraints it is 0.
    pub maxcv: f64,
    /// One for each linear row, inequality and equality, in that order. At a minimum, a subgradient
    /// of F plus these times the constraints' subgradients vanishes in each coordinate that is not
    /// at a bound. So an inequality's is at least 0, and a row's is positive at its upper side and
    /// negative at its lower one. There are none without constraints, or if no feasible point was found.
    pub multipliers: Option<Vec<f64>>,
    /// The true proximal point is proved to be no further than this from `x`. That takes a
    /// [claim of convexity](crate::Problem::convex), an R above rho, and calls that don't refute it.
    ///
    /// The bound changes none of the solver's calls. With rho > 0 remote cuts count for little, so
    /// once the solver has converged, spare calls of the budget go to points near `x`.
    pub error_bound: Option<f64>,
    /// min F is proved to be at least this. That takes a [convex](crate::Problem::convex) F, and a
    /// convex combination of cuts that is bounded below.
    pub lower_bound: Option<f64>,
    /// F at `x`, less the lower bound.
    pub gap: Option<f64>,
    /// For each call, the free one first, its weight in the mean of cuts behind the lower bound, or
    /// else behind a last step. They are nonnegative and sum to 1. There are none unless F is convex,
    /// or if that mean has cuts from a [`Memory`](crate::Memory).
    pub weights: Option<Vec<f64>>,
    /// The mean of the [primals](crate::Answer::primal) that f gave, under the weights of that mean of
    /// cuts: one vector, or for a sum one for each part. There is none unless F is convex.
    pub primal: Option<Vec<Vec<f64>>>,
    /// The calls made, beyond the free one at the start.
    pub calls: usize,
    /// How the run ended.
    pub status: Status,
    /// Why, in words.
    pub reason: String,
}

impl Solution {
    pub(super) fn of<E>(
        ruling: Ruling<Error<E>>,
        constraints: &Constraints,
    ) -> Result<Self, Error<E>> {
        let Ruling { ending, best, calls, proved } = ruling;
        let (status, reason) = match ending {
            Ending::Function(error) => return Err(error.with_best(best)),
            Ending::Converged => (Status::Converged, "the stopping test was met".into()),
            Ending::Proved(how) => (Status::Converged, how.into()),
            Ending::Cutoff => (Status::Target, "F has reached the cutoff".into()),
            Ending::Refused | Ending::Budget(_) => {
                (Status::Budget, out_of_calls(best.violation, constraints))
            }
            Ending::Stopped(reason) => (Status::Stopped, reason),
            Ending::Cancelled => (Status::Cancelled, "the callback ended the run".into()),
            Ending::Failed(cause) => (Status::Failed, cause),
        };
        let Best { x, f, objective, violation: maxcv, .. } = best;
        let Proved { error_bound, lower_bound, weights, multipliers, primal } = proved;
        let gap = lower_bound.map(|bound| objective - bound);
        // Rows with no finite side never reach the solver.
        let idle = constraints.linear.as_ref().filter(|_| !constraints.confines());
        let multipliers = multipliers.or(idle.map(|linear| vec![0.0; linear.rows().len()]));
        Ok(Self {
            x,
            f,
            objective,
            maxcv,
            multipliers,
            error_bound,
            lower_bound,
            gap,
            weights,
            primal,
            calls,
            status,
            reason,
        })
    }
}

fn out_of_calls(violation: f64, constraints: &Constraints) -> String {
    if violation <= constraints.feasibility {
        return "the calls ran out before the solver was done".into();
    }
    format!("the calls ran out, and the best point is infeasible by {violation:.1e}")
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
