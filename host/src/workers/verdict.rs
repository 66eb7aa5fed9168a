use proxhost_plugin_api::Role;
use serde::{Deserialize, Serialize};

use super::ledger::Ledger;
use super::span::Span;
use crate::record::{Certified, Facts, Improvement, Outcome, Record, Status, optimum_slack};
use crate::text::abridged;

const LONGEST_MESSAGE: usize = 4000;

/// How a run ended, and why.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Verdict {
    pub status: Status,
    pub culprit: Option<Role>,
    pub message: String,
    pub certified: Certified,
}

impl Verdict {
    pub fn new(status: Status, message: &str) -> Self {
        Self {
            status,
            culprit: None,
            message: abridged(message, LONGEST_MESSAGE),
            certified: Certified::default(),
        }
    }

    pub fn solver_fault(cause: &str) -> Self {
        Self { culprit: Some(Role::Solver), ..Self::new(Status::Failed, cause) }
    }

    pub fn problem_fault(cause: &str) -> Self {
        let message = format!("the problem is at fault: {cause}");
        Self { culprit: Some(Role::Family), ..Self::new(Status::Failed, &message) }
    }

    /// The record of a run that ended so.
    pub fn write_up(self, facts: &Facts, ledger: &Ledger, span: Span, output: String) -> Record {
        // With constraints, an earlier point that misses them by less may prove more than the best.
        let points =
            if facts.is_constrained() { ledger.trace() } else { Vec::from_iter(ledger.best()) };
        let mut witnesses = points.into_iter().rev().filter(|_| !self.status.is_fault());
        let beaten = witnesses.find_map(|point| Self::on_beaten_optimum(facts, point));
        beaten.unwrap_or(self).into_record(ledger, span, output)
    }

    /// As [`write_up`](Self::write_up), for a fault. No fact can overturn one.
    pub fn into_record(self, ledger: &Ledger, span: Span, output: String) -> Record {
        let Self { status, culprit, message, certified } = self;
        let (trace, best) = (ledger.trace(), ledger.best());
        let times = span.split(ledger.oracle_time());
        let outcome = Outcome {
            status,
            culprit,
            message,
            calls: ledger.calls(),
            best,
            solver_seconds: times.map(|[solver, _]| solver.as_secs_f64()),
            oracle_seconds: times.map(|[_, oracle]| oracle.as_secs_f64()),
        };
        let output = if status.is_fault() { output } else { String::new() };
        let best_f = best.map(|_| ledger.best_f());
        let (best_point, platform) = (ledger.best_point(), String::new());
        Record { outcome, best_point, best_f, certified, trace, output, platform }
    }

    fn on_beaten_optimum(facts: &Facts, point: Improvement) -> Option<Self> {
        let (optimum, objective) = (facts.optimal_value?, point.objective);
        let slack = optimum_slack(optimum, facts.optimum_precision, facts.objective_start);
        let single =
            16.0 * f64::from(f32::EPSILON) * optimum.abs().max(facts.objective_start.abs());
        let remedy = if optimum - objective < single {
            ". If that is rounding, give `optimum_precision`"
        } else {
            ""
        };
        (facts.objective_at_no_violation(point)? < optimum - slack).then(|| {
            Self::problem_fault(&format!(
                "it claims that min F is {optimum:?}, but F reached {objective:?}{remedy}"
            ))
        })
    }
}
