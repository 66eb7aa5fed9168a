//! A second opinion on a published method's own stopping test.
//!
//! Those tests weigh the length of a subgradient against the first one, or against a proximal
//! weight, so a variable in small units or a heavy penalty can pass them far from a minimum.

use proxhost_bundle::Sample;
use proxhost_plugin_api::{Converged, Oracle, OracleSource, Stop};

use super::History;

/// The share of F, or of its decrease, that a confirmed claim may leave to gain.
const SLACK: f64 = 1e-7;

/// Makes the run of `method`, call for call, and lets its claim stand only if the cuts that it saw
/// show a minimum. A user whose stopping test `is_loosened` has said what is good enough.
pub fn audited(
    oracle: &mut Oracle,
    is_loosened: bool,
    method: impl FnOnce(&mut Oracle) -> Result<Converged, Stop>,
) -> Result<Converged, Stop> {
    if is_loosened {
        return method(oracle);
    }
    let task = oracle.task();
    let mut recorder = Recorder { oracle, history: None };
    method(&mut Oracle::new(task, &mut recorder))?;
    if recorder.history.is_some_and(|history| history.shows_minimum(recorder.oracle, [])) {
        Ok(Converged)
    } else {
        Err(Stop::gave_up("its stopping test was met, but the subgradients do not show a minimum"))
    }
}

/// Passes each call on, and keeps the answer.
struct Recorder<'a, 'b> {
    oracle: &'a mut Oracle<'b>,
    history: Option<History>,
}

impl OracleSource for Recorder<'_, '_> {
    fn call(&mut self, x: &[f64], subgradient: &mut [f64]) -> Option<f64> {
        let value = self.oracle.evaluate(x, subgradient).ok()?;
        let sample = Sample::of(&self.oracle.task(), x.to_vec(), value, subgradient.to_vec());
        match (sample, &mut self.history) {
            (Some(sample), Some(history)) => history.keep(self.oracle, sample),
            (Some(start), None) => {
                let history = History::from_sample(self.oracle, start).lengthened();
                self.history = Some(History { slack: SLACK, ..history });
            }
            (None, _) => {}
        }
        Some(value)
    }
}
