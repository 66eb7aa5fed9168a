//! Why there is no solution.

use std::{fmt, io};

use proxhost_plugin_api::Parts;
use proxhost_referee::{Best, GoalError};

/// What is wrong with a problem. All but those that have a `best` point are found before the solver starts.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum InputError {
    /// The center has no coordinates.
    EmptyCenter,
    /// A coordinate of the center is NaN or infinite.
    CenterNotFinite {
        /// The first such coordinate, from 0.
        index: usize,
    },
    /// R is negative, or not finite.
    ProxParameter(f64),
    /// There is an R for each coordinate, but f is not said to be separable.
    NotSeparable,
    /// The number of R's is not that of the coordinates.
    ProxParametersLength {
        /// The number of R's.
        length: usize,
        /// The length of the center.
        dimension: usize,
    },
    /// The modulus of weak convexity is negative, or not finite.
    WeakConvexity(f64),
    /// The tolerance is not positive, or not finite.
    Tolerance(f64),
    /// There is a tolerance, but no error bound is possible: f has no claim of convexity, or R does
    /// not exceed rho.
    NoErrorBound {
        /// R.
        prox_parameter: f64,
        /// rho, if one was stated.
        weak_convexity: Option<f64>,
    },
    /// A gap's tolerance, the cutoff or the accuracy is wrong.
    Goal(GoalError),
    /// A side of the box has neither one number nor one for each coordinate.
    BoundsLength {
        /// The length of that side.
        length: usize,
        /// The length of the center.
        dimension: usize,
    },
    /// No finite number lies between the bounds of a coordinate, or one of them is NaN.
    EmptyBox {
        /// The first such coordinate, from 0.
        index: usize,
    },
    /// The box is so far from the center that the proximal term overflows.
    BoxTooFar,
    /// The linear rows don't fit the center, there are too many constraints, or the feasibility is
    /// out of range, as these words say.
    Constraints(String),
    /// There are more than [`Parts::MAX_COUNT`](crate::Parts::MAX_COUNT) parts.
    TooManyParts(usize),
    /// An answer does not fit its [`Layout`](crate::Layout), or a primal has changed its length. The
    /// function was not called again.
    Answer {
        /// What is wrong.
        cause: String,
        /// The best point until then. There is none if the first answer is at fault.
        best: Option<Best>,
    },
    /// The [checkpoint](crate::Problem::checkpoint) is of another function or kind, damaged, too new or
    /// no checkpoint, as these words say. The file is unchanged.
    CheckpointRefused(String),
    /// The checkpoint can't be opened, read or written. The function was not called again.
    CheckpointIo {
        /// What the system reported. It is `WouldBlock` if another run has the file.
        kind: io::ErrorKind,
        /// The same in words, with the file's name.
        cause: String,
        /// The best point until then, if the run had begun.
        best: Option<Best>,
    },
    /// f is NaN or infinite at the start.
    ValueNotFinite(f64),
    /// An entry of the subgradient at the start is NaN or infinite.
    SubgradientNotFinite {
        /// The first such entry, from 0.
        index: usize,
    },
    /// The value or the subgradient of a constraint is NaN or infinite at the start.
    ConstraintNotFinite {
        /// The first such, as in "equality 0".
        name: String,
    },
    /// No stock solver has this name.
    UnknownSolver {
        /// The name that was given.
        name: String,
        /// The names that there are.
        known: Vec<&'static str>,
    },
    /// The solver has no such option, or does not take its value.
    Option {
        /// The solver.
        solver: &'static str,
        /// The option at fault, unless several are together.
        option: Option<String>,
        /// What is wrong.
        cause: String,
    },
    /// The solver does not take a problem of this kind.
    Unsuitable {
        /// The solver.
        solver: &'static str,
        /// What it needs.
        cause: String,
    },
}

/// Why a run on a function that fails with `E` gave no solution.
#[derive(Clone, Debug, PartialEq)]
pub enum Error<E> {
    /// The problem is wrong.
    Input(InputError),
    /// The function failed, and was not called again.
    Function {
        /// Its error, as it was.
        error: E,
        /// The best point until then. There is none if the first call failed.
        best: Option<Best>,
    },
}

impl<E> Error<E> {
    /// The same error, of a run that has found this point.
    pub(super) fn with_best(mut self, found: Best) -> Self {
        if let Self::Function { best, .. }
        | Self::Input(
            InputError::Answer { best, .. } | InputError::CheckpointIo { best, .. },
        ) = &mut self
        {
            *best = Some(found);
        }
        self
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::EmptyCenter => write!(out, "the center is empty"),
            Self::CenterNotFinite { index } => write!(out, "center[{index}] is not finite"),
            Self::ProxParameter(r) => write!(out, "R must be finite and at least 0, not {r}"),
            Self::NotSeparable => write!(out, "an R for each coordinate takes `separable`"),
            Self::ProxParametersLength { length, dimension } => {
                write!(out, "R has {length} entries in dimension {dimension}")
            }
            Self::WeakConvexity(rho) => {
                write!(out, "`weak_convexity` must be finite and at least 0, not {rho}")
            }
            Self::Tolerance(distance) => {
                write!(out, "`tolerance` must be finite and above 0, not {distance}")
            }
            Self::NoErrorBound { weak_convexity: None, .. } => {
                write!(
                    out,
                    "`tolerance` needs an error bound, so state `convex` or `weak_convexity`"
                )
            }
            Self::NoErrorBound { prox_parameter: r, weak_convexity: Some(rho) } => {
                write!(out, "`tolerance` needs an error bound, so R must exceed {rho}, but is {r}")
            }
            Self::Goal(error) => error.fmt(out),
            Self::BoundsLength { length, dimension } => {
                write!(out, "a side of the box has {length} bounds in dimension {dimension}")
            }
            Self::EmptyBox { index } => {
                write!(out, "no number lies between lower[{index}] and upper[{index}]")
            }
            Self::BoxTooFar => write!(out, "the box is so far from the center that F overflows"),
            Self::Constraints(cause)
            | Self::Answer { cause, .. }
            | Self::CheckpointRefused(cause)
            | Self::CheckpointIo { cause, .. } => out.write_str(cause),
            Self::TooManyParts(count) => {
                write!(out, "`parts` must be at most {}, not {count}", Parts::MAX_COUNT)
            }
            Self::ValueNotFinite(f) => write!(out, "f is {f} at the start"),
            Self::SubgradientNotFinite { index } => {
                write!(out, "subgradient[{index}] is not finite at the start")
            }
            Self::ConstraintNotFinite { name } => {
                write!(out, "{name}, or its subgradient, is not finite at the start")
            }
            Self::UnknownSolver { name, known } => {
                write!(out, "unknown solver `{name}` (known: {})", known.join(", "))
            }
            Self::Option { solver, cause, .. } => write!(out, "{solver}: {cause}"),
            Self::Unsuitable { solver, cause } => {
                write!(out, "{solver} can't solve this problem: {cause}")
            }
        }
    }
}

impl std::error::Error for InputError {}

impl<E: fmt::Display> fmt::Display for Error<E> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(error) => error.fmt(out),
            Self::Function { error, .. } => write!(out, "the function failed: {error}"),
        }
    }
}

// The message includes E's, so that E may also be a `String` or a boxed error.
impl<E: fmt::Debug + fmt::Display> std::error::Error for Error<E> {}

impl<E> From<proxhost_checkpoint::Error> for Error<E> {
    fn from(error: proxhost_checkpoint::Error) -> Self {
        let cause = error.to_string();
        Self::Input(match error.io {
            Some(kind) => InputError::CheckpointIo { kind, cause, best: None },
            None => InputError::CheckpointRefused(cause),
        })
    }
}

impl<E> From<InputError> for Error<E> {
    fn from(error: InputError) -> Self {
        Self::Input(error)
    }
}
