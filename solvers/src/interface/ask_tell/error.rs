//! Why a run refuses to start, or to take an answer.

use std::fmt;

use crate::interface::error::InputError;

/// What went wrong in a [`Run`](crate::Run).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum RunError {
    /// The error that [`solve`](crate::Problem::solve) would give. The run is over.
    Input(InputError),
    /// The answer does not fit, as these words say. The run waits for another at the same point.
    Answer(String),
    /// No point was asked for since the last answer.
    NotAsked,
    /// The run was already over.
    Done,
    /// The closure gave its [`Relay`](crate::Relay) no problem.
    NoProblem,
    /// The system would not start a thread, for this reason.
    NoThread(String),
}

impl fmt::Display for RunError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(error) => error.fmt(out),
            Self::Answer(cause) => out.write_str(cause),
            Self::NotAsked => write!(out, "no point awaits an answer, so `ask` before each `tell`"),
            Self::Done => write!(out, "the run is over, and takes no more answers"),
            Self::NoProblem => write!(out, "the closure of `Run::new` must call `Relay::solve`"),
            Self::NoThread(cause) => write!(out, "can't start the run's thread: {cause}"),
        }
    }
}

impl std::error::Error for RunError {}
