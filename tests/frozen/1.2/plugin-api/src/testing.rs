//! Runs a solver in a unit test, with no host, and shows every call that it made.

use crate::{Converged, Oracle, OracleSource, Solver, Stop, Task};

/// One answered call.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Call {
    /// Where the solver asked.
    pub x: Vec<f64>,
    /// F there.
    pub objective: f64,
}

/// What a solver did.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rehearsal {
    /// Every answered call in order, the free one included.
    pub calls: Vec<Call>,
    /// How the solver ended.
    pub outcome: Result<Converged, Stop>,
}

impl Rehearsal {
    /// The latest call with the lowest finite F.
    pub fn best(&self) -> Option<&Call> {
        let finite = self.calls.iter().filter(|call| call.objective.is_finite());
        finite.rev().min_by(|a, b| a.objective.total_cmp(&b.objective))
    }
}

/// Runs `S` on `f`, which returns its value and writes a subgradient, under the task's budget.
///
/// # Panics
/// If the solver asks at a point that is not finite, has the wrong length or is out of bounds.
pub fn rehearse<S: Solver>(
    task: Task<'_>,
    options: &S::Options,
    f: impl FnMut(&[f64], &mut [f64]) -> f64,
) -> Rehearsal {
    let (calls, outcome) = with_oracle(task, f, |oracle| S::solve(oracle, options));
    Rehearsal { calls, outcome }
}

/// Like [`rehearse`] for a part of a solver, such as its line search.
pub fn with_oracle<T>(
    task: Task<'_>,
    f: impl FnMut(&[f64], &mut [f64]) -> f64,
    body: impl FnOnce(&mut Oracle) -> T,
) -> (Vec<Call>, T) {
    let mut recorder = Recorder { task, f, calls: Vec::new(), start_is_free: true, paid: 0 };
    let result = body(&mut Oracle::new(task, &mut recorder));
    (recorder.calls, result)
}

struct Recorder<'a, F> {
    task: Task<'a>,
    f: F,
    calls: Vec<Call>,
    start_is_free: bool,
    paid: usize,
}

impl<F: FnMut(&[f64], &mut [f64]) -> f64> OracleSource for Recorder<'_, F> {
    fn call(&mut self, x: &[f64], subgradient: &mut [f64]) -> Option<f64> {
        let dimension = self.task.center.len();
        assert!(x.len() == dimension && subgradient.len() == dimension, "wrong length");
        assert!(x.iter().all(|x| x.is_finite()), "the solver asked at {x:?}");
        let outside = self.task.bounds.and_then(|bounds| bounds.first_violated_by(x));
        assert!(outside.is_none(), "the solver left the box at {x:?}");
        if self.start_is_free && self.task.is_start(x) {
            self.start_is_free = false;
        } else if self.paid < self.task.budget {
            self.paid += 1;
        } else {
            return None;
        }
        subgradient.fill(0.0);
        let f = (self.f)(x, subgradient);
        let objective = self.task.add_proximal_term(x, f, &mut subgradient.to_vec());
        self.calls.push(Call { x: x.to_vec(), objective });
        Some(f)
    }
}
