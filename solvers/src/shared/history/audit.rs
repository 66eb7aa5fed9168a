//! A second opinion on a published method's own stopping test.
//!
//! Those tests weigh the length of a subgradient against the first one, or against a proximal
//! weight, so a variable in small units or a heavy penalty can pass them far from a minimum.
//!
//! The check costs no call and changes no point. It also turns down some true minima: where f is
//! not Lipschitz, where a proof needs more than the latest 300 cuts, or with R = 0 where the method
//! stops before its subgradients have cancelled to rounding.

use proxhost_bundle::Sample;
use proxhost_plugin_api::{Converged, Oracle, OracleSource, Stop};

use super::{History, Tolerance};

/// The share of F, or of its decrease, that a confirmed claim may leave to gain.
const SLACK: f64 = 1e-7;

/// Makes the run of `method`, call for call, and lets its claim stand only if the cuts that it saw
/// show a minimum. Under a loosened `tolerance`, further calls may prove that instead.
pub fn audited(
    oracle: &mut Oracle,
    tolerance: Option<Tolerance>,
    method: impl FnOnce(&mut Oracle) -> Result<Converged, Stop>,
) -> Result<Converged, Stop> {
    let task = oracle.task();
    let mut recorder = Recorder { oracle, history: None };
    method(&mut Oracle::new(task, &mut recorder))?;
    let is_confirmed = match (recorder.history, tolerance) {
        (Some(mut history), Some(tolerance)) => history.confirm(oracle, tolerance, [])?,
        (history, _) => history.is_some_and(|history| history.shows_minimum(oracle, [])),
    };
    is_confirmed.then_some(Converged).ok_or_else(|| {
        Stop::gave_up("its stopping test was met, but the subgradients do not show a minimum")
    })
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
