//! What a solver keeps of f from one proximal point to the next.

use std::fmt;

use super::answers::Answers;
use crate::methods::mosaic::Recollection;

/// Knowledge of f that saves calls on later proximal points, with any center, R and bounds. Give it
/// to each [`Problem::memory`](crate::Problem::memory).
///
/// It belongs to one function. Each run asks f again at one remembered point before it relies on the
/// rest, which catches a changed weight or changed data, but not a change in another place alone.
///
/// Its size does not grow with the number of runs. Only `mosaic` uses it, and only where F is
/// said to be [convex](crate::Problem::convex) and R > 0. A run with constraints or primals, or whose
/// solver sees the parts of a sum, neither reads it nor adds to it.
/// In another dimension it starts afresh.
///
/// A warm start ends by the usual test of a minimum, or by the tolerance, for which the remembered
/// answers count too. A point that was asked before costs no call. A warm start that fails gives way
/// to a cold one after at most 40% of the budget, and after a few such failures warm starts pause.
/// The gain is smaller when the kinks at the solution change from run to run, or when a loose
/// tolerance makes cold runs short.
#[derive(Clone, Default)]
pub struct Memory {
    pub(crate) mosaic: Recollection,
    pub(crate) answers: Answers,
}

impl fmt::Debug for Memory {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Memory").finish_non_exhaustive()
    }
}
