//! How a run ends.

use proxhost_plugin_api::{Converged, Stop};

/// How a run on a function that fails with `E` ended.
#[derive(Clone, Debug, PartialEq)]
pub enum Ending<E> {
    /// The solver's stopping test was met.
    Converged,
    /// A bound shows that the run is done, as these words say.
    Proved(&'static str),
    /// F has reached the cutoff.
    Cutoff,
    /// A call was refused, since the budget is spent. Only a halt has this, and it ends as `Budget`.
    Refused,
    /// The calls ran out. The solver may have failed on being refused, for this cause.
    Budget(Option<String>),
    /// The run could not go on, for this reason.
    Stopped(String),
    /// The subject ended the run, on seeing a best point.
    Cancelled,
    /// The solver reported this error, or broke this rule.
    Failed(String),
    /// The function failed.
    Function(E),
}

impl<E> Ending<E> {
    /// What a solver says after a refusal may rest on answers that it never got.
    pub(crate) fn of(
        halt: Option<Self>,
        claim: Result<Converged, Stop>,
        calls_left: usize,
    ) -> Self {
        match (halt, claim) {
            (Some(Self::Refused), Err(Stop::Failed(cause))) => Self::Budget(Some(cause)),
            (Some(Self::Refused), _) => Self::Budget(None),
            (Some(halt), _) => halt,
            (None, Ok(Converged)) => Self::Converged,
            (None, Err(Stop::Budget)) if calls_left == 0 => Self::Budget(None),
            (None, Err(Stop::Budget)) => {
                Self::Stopped(format!("it took the budget for spent, with {calls_left} left"))
            }
            (None, Err(Stop::GaveUp(reason))) => Self::Stopped(reason),
            (None, Err(Stop::Failed(cause))) => Self::Failed(cause),
            (None, Err(other)) => Self::Failed(format!("{other:?}")),
        }
    }

    /// The end of a run whose best point is not feasible, which is never a success.
    pub(crate) fn at_violation(self, violation: f64) -> Self {
        match self {
            Self::Converged | Self::Proved(_) => Self::Stopped(format!(
                "the stopping test was met, but the best point is infeasible by {violation:.1e}"
            )),
            ending => ending,
        }
    }

    pub(crate) fn unbounded(objective: f64) -> Self {
        Self::Stopped(format!("F seems unbounded below: it has fallen to {objective:.1e}"))
    }
}
