#[cfg(feature = "abi")]
use crate::Extension;
use crate::{Error, Oracle, Requirements, Settings};

/// A method that minimises F through an [`Oracle`]. Export it with
/// [`export_solver!`](crate::export_solver).
///
/// A solver returns no point: the host scores the best one that it evaluated.
pub trait Solver {
    /// The name in suites and tables.
    const NAME: &'static str;
    /// The solver's own version.
    const VERSION: &'static str;
    /// One sentence for `proxhost list`.
    const DESCRIPTION: &'static str;
    /// What it needs of a problem.
    const REQUIREMENTS: Requirements = Requirements::NONE;
    /// A promise that a run leaves nothing behind that another could see: no changed static, thread
    /// or stray write. A host may then make several short runs in one process. proxhost does so
    /// only for its stock plugins.
    const STATELESS: bool = false;
    /// Its options.
    type Options: Settings;

    /// Refuses options that are each in range but don't fit together. Called before any run.
    fn check(_options: &Self::Options) -> Result<(), Error> {
        Ok(())
    }

    /// Makes one run.
    fn solve(oracle: &mut Oracle, options: &Self::Options) -> Result<Converged, Stop>;

    /// Offers the host an extension of the interface, by `name/revision`.
    #[cfg(feature = "abi")]
    fn extension(_name: &str) -> Option<Extension> {
        None
    }
}

/// A solver's claim that its stopping test was met.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Converged;

/// Any other end of a run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The oracle refused a call.
    Budget,
    /// The method can't go on, for this reason. The run's status is `stopped`.
    GaveUp(String),
    /// Something went wrong. The run's status is `failed`.
    Failed(String),
}

impl Stop {
    /// The method can't go on, for this reason.
    pub fn gave_up(reason: impl Into<String>) -> Self {
        Self::GaveUp(reason.into())
    }
}

impl<E: Into<Error>> From<E> for Stop {
    fn from(error: E) -> Self {
        Self::Failed(error.into().message)
    }
}
