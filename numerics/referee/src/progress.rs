//! How a run stands after a call.

use crate::Best;
use crate::prover::Prover;

/// How a run stands after a call.
#[non_exhaustive]
pub struct Progress<'a> {
    /// The calls so far, beyond the free one at the start.
    pub calls: usize,
    /// The best point so far.
    pub best: &'a Best,
    pub(crate) prover: Option<&'a Prover>,
}

impl Progress<'_> {
    /// F at the best point, less a proved bound on min F, if there is one. It costs a quadratic
    /// programme, and changes nothing in the run.
    pub fn gap(&self) -> Option<f64> {
        Some((self.best.objective - self.prover?.lower_bound()?).max(0.0))
    }
}
