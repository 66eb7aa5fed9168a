//! What a caller knows of f, and wants of a run.

use std::fmt;

/// What is known of f, and when a run may end. Each is optional.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Goals {
    /// A rho for which `f + (rho/2) |x|^2` is convex.
    pub weak_convexity: Option<f64>,
    /// How far each value and each cut of f may be off.
    pub accuracy: Option<f64>,
    /// The error bound to reach.
    pub tolerance: Option<f64>,
    /// The gap to reach, as a share of |F|. It adds to `gap_atol`.
    pub gap_rtol: Option<f64>,
    /// The gap to reach.
    pub gap_atol: Option<f64>,
    /// A value of F that is low enough.
    pub cutoff: Option<f64>,
}

/// Why goals make no sense.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum GoalError {
    /// The setting of this name is negative, or not finite.
    Negative(&'static str, f64),
    /// The cutoff is NaN.
    Cutoff,
    /// A gap is asked for, but F is not known to be convex.
    NoLowerBound,
}

impl Goals {
    /// Checks all but `weak_convexity` and `tolerance` by themselves, for a run with this R.
    pub fn check(&self, prox_parameter: f64) -> Result<(), GoalError> {
        let sizes =
            [("accuracy", self.accuracy), ("gap_rtol", self.gap_rtol), ("gap_atol", self.gap_atol)];
        for (name, size) in sizes {
            if let Some(size) = size.filter(|size| !(0.0..f64::INFINITY).contains(size)) {
                return Err(GoalError::Negative(name, size));
            }
        }
        if self.cutoff.is_some_and(f64::is_nan) {
            return Err(GoalError::Cutoff);
        }
        let is_convex = self.weak_convexity.is_some_and(|rho| rho <= prox_parameter);
        if self.gap_at(0.0).is_some() && !is_convex {
            return Err(GoalError::NoLowerBound);
        }
        Ok(())
    }

    /// The gap that is asked for, where F has this value.
    pub fn gap_at(&self, objective: f64) -> Option<f64> {
        let relative = self.gap_rtol.map(|share| share * objective.abs());
        relative.into_iter().chain(self.gap_atol).reduce(|relative, absolute| absolute + relative)
    }
}

impl fmt::Display for GoalError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Negative(name, size) => {
                write!(out, "`{name}` must be finite and at least 0, not {size}")
            }
            Self::Cutoff => write!(out, "`cutoff` must be a number, not NaN"),
            Self::NoLowerBound => write!(
                out,
                "`gap_rtol` and `gap_atol` need a convex F, so state `convex`, or a \
                 `weak_convexity` of at most R"
            ),
        }
    }
}

impl std::error::Error for GoalError {}
