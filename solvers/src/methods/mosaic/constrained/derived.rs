//! A function without constraints that is worked out from each answer, such as a penalty function.
//! What mosaic does for any f can then be done for that.

use proxhost_bundle::Sample;
use proxhost_plugin_api::{Oracle, OracleSource, Stop, Task};

use crate::shared::history::History;

/// The answer with the lowest derived F, and that F.
pub struct Lowest {
    pub sample: Sample,
    pub objective: f64,
}

struct Derived<'a, 'b, D> {
    oracle: &'a mut Oracle<'b>,
    history: &'a mut History,
    task: Task<'a>,
    derive: D,
    lowest: Lowest,
    /// Its calls are refused once F is this low.
    goal: f64,
}

/// Lets `body` call the function that `derive` gives the value and writes a subgradient of, until that
/// reaches `goal`. The `task` is that function's, and a call at `from` is answered from memory.
pub fn with_derived<T>(
    oracle: &mut Oracle,
    history: &mut History,
    (task, goal): (Task, f64),
    from: &Sample,
    derive: impl Fn(&Oracle, &Sample, &mut [f64]) -> f64,
    body: impl FnOnce(&mut Oracle) -> Result<T, Stop>,
) -> (Lowest, Result<T, Stop>) {
    let mut task = task;
    (task.constraints, task.budget) = (None, oracle.calls_left());
    let lowest = Lowest { sample: from.clone(), objective: f64::INFINITY };
    let mut derived = Derived { oracle, history, task, derive, lowest, goal };
    let outcome = body(&mut Oracle::new(task, &mut derived));
    (derived.lowest, outcome)
}

impl<D: Fn(&Oracle, &Sample, &mut [f64]) -> f64> OracleSource for Derived<'_, '_, D> {
    fn call(&mut self, x: &[f64], subgradient: &mut [f64]) -> Option<f64> {
        let sample = match self.lowest.objective {
            lowest if lowest <= self.goal => return None,
            f64::INFINITY if x == self.lowest.sample.x => Some(self.lowest.sample.clone()),
            _ => self.history.evaluate(self.oracle, x.to_vec()).ok()?,
        };
        let Some(sample) = sample else { return Some(f64::INFINITY) };
        subgradient.fill(0.0);
        let value = (self.derive)(self.oracle, &sample, subgradient);
        let objective = self.task.add_proximal_term(x, value, &mut subgradient.to_vec());
        if objective < self.lowest.objective {
            self.lowest = Lowest { sample, objective };
        }
        Some(value)
    }
}
