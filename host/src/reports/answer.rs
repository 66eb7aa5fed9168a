//! What `proxhost solve` prints. Both forms can be read back as a center.

use serde::Serialize;

use crate::plan::Plan;
use crate::record::{Facts, Proved, Record};
use crate::text::printable;

/// What a run that never started can't tell is `None`.
#[derive(Serialize)]
pub struct Answer<'a> {
    family: &'a str,
    solver: &'a str,
    prox_parameter: Option<f64>,
    status: &'a str,
    message: &'a str,
    calls: usize,
    budget: usize,
    f: Option<f64>,
    #[serde(rename = "F")]
    objective: Option<f64>,
    /// These three are left out without constraints.
    #[serde(skip_serializing_if = "Option::is_none")]
    maxcv: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    penalty: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    multipliers: Option<Option<Vec<f64>>>,
    optimal_value: Option<f64>,
    relative_accuracy: Option<f64>,
    lower_bound: Option<f64>,
    gap: Option<f64>,
    error_bound: Option<f64>,
    /// Why there is no error bound.
    unproved: Option<String>,
    point: Option<&'a [f64]>,
}

impl<'a> Answer<'a> {
    pub fn new(
        plan: &'a Plan,
        facts: Option<&Facts>,
        record: &'a Record,
        Proved { error_bound, lower_bound, multipliers }: Proved,
    ) -> Self {
        let best = record.outcome.best;
        let is_feasible = |&best: &_| facts.is_none_or(|facts| facts.is_feasible(best));
        Self {
            family: &plan.cases[0].name,
            solver: &plan.entrants[0].label,
            prox_parameter: facts.map(|facts| facts.prox_parameter),
            status: record.outcome.status.name(),
            message: &record.outcome.message,
            calls: record.outcome.calls,
            budget: plan.budget,
            f: record.best_f,
            objective: best.map(|best| best.objective),
            maxcv: facts.zip(best).and_then(|(facts, best)| facts.violation(best)),
            penalty: facts.and_then(|facts| plan.entrants[0].penalty?.weight_on(facts)),
            multipliers: facts.is_some_and(Facts::is_constrained).then_some(multipliers),
            optimal_value: facts.and_then(|facts| facts.optimal_value),
            relative_accuracy: facts.zip(best).and_then(|(facts, best)| facts.accuracy(best)),
            lower_bound,
            gap: best
                .filter(is_feasible)
                .zip(lower_bound)
                .map(|(best, bound)| best.objective - bound),
            error_bound: error_bound.as_ref().ok().copied(),
            unproved: error_bound.err(),
            point: best.map(|_| record.best_point.as_slice()),
        }
    }

    /// A number that is not finite becomes `null`.
    pub fn to_json(&self) -> serde_json::Result<String> {
        Ok(serde_json::to_string(self)? + "\n")
    }

    /// The point comes last, so that all the rest is a header to it.
    pub fn to_text(&self) -> String {
        let mut lines = vec![
            format!("solver: {}", printable(self.solver)),
            format!("status: {}", self.status),
            format!("calls: {}", self.calls),
        ];
        let numbers = [
            ("prox_parameter", self.prox_parameter),
            ("f", self.f),
            ("F", self.objective),
            ("maxcv", self.maxcv),
            ("penalty", self.penalty),
            ("optimal_value", self.optimal_value),
            ("relative_accuracy", self.relative_accuracy),
            ("lower_bound", self.lower_bound),
            ("gap", self.gap),
            ("error_bound", self.error_bound),
        ];
        lines.extend(numbers.iter().filter_map(|&(name, it)| Some(format!("{name}: {:?}", it?))));
        if let Some(Some(multipliers)) = &self.multipliers {
            let numbers: Vec<_> = multipliers.iter().map(|it| format!("{it:?}")).collect();
            lines.push(format!("multipliers: {}", numbers.join(" ")));
        }
        // Whoever minimises f itself expects no bound.
        let unproved = self.unproved.as_ref().filter(|_| self.prox_parameter > Some(0.0));
        lines.extend(unproved.map(|cause| format!("unproved: {cause}")));
        match self.point {
            Some(point) => {
                lines.push("point:".to_owned());
                lines.extend(point.iter().map(|coordinate| format!("  {coordinate:?}")));
            }
            None => lines.push("point: none".to_owned()),
        }
        lines.join("\n") + "\n"
    }
}
