use std::time::Duration;

/// How long a run took.
#[derive(Clone, Copy)]
pub struct Span {
    pub elapsed: Duration,
    /// The part of that in which the job was suspended.
    pub suspended: Duration,
}

impl Span {
    pub fn unbroken(elapsed: Duration) -> Self {
        Self { elapsed, suspended: Duration::ZERO }
    }

    /// The solver's time and the oracle's. A suspension is taken from the one that is long enough to
    /// hold it. If both are, or neither, the times are unknown.
    pub fn split(self, oracle: Duration) -> Option<[Duration; 2]> {
        let solver = self.elapsed.saturating_sub(oracle);
        match (solver.checked_sub(self.suspended), oracle.checked_sub(self.suspended)) {
            _ if self.suspended.is_zero() => Some([solver, oracle]),
            (Some(solver), None) => Some([solver, oracle]),
            (None, Some(oracle)) => Some([solver, oracle]),
            _ => None,
        }
    }
}
