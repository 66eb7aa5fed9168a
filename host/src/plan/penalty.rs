//! The exact penalty, by which a solver that takes no constraints joins in.

use proxhost_plugin_api::Requirements;
use serde::{Deserialize, Serialize};

use crate::record::Facts;

/// The solver sees no constraints, and f plus `weight` times the sum of their excesses.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Penalty {
    pub weight: f64,
    pub scope: Scope,
}

/// The instances on which a penalty is used. It then covers all of their constraints.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Scope {
    Constrained,
    /// Those with linear rows.
    Linear,
    /// Those with inequalities or equalities.
    Nonlinear,
}

impl Penalty {
    /// Whatever the solver takes.
    pub fn forced(weight: f64) -> Self {
        Self { weight, scope: Scope::Constrained }
    }

    /// Where the solver [declines](Requirements::declines) the constraints, if it ever does.
    pub fn where_declined(weight: f64, requirements: Requirements) -> Option<Self> {
        let scope = match (requirements.takes_linear, requirements.takes_constraints) {
            (false, false) => Scope::Constrained,
            (false, true) => Scope::Linear,
            (true, false) => Scope::Nonlinear,
            (true, true) => return None,
        };
        Some(Self { weight, scope })
    }

    /// `None` if it is not used on this instance.
    pub fn weight_on(self, facts: &Facts) -> Option<f64> {
        let constraints = facts.constraints?;
        let is_used = match self.scope {
            Scope::Constrained => true,
            Scope::Linear => constraints.rows > 0,
            Scope::Nonlinear => constraints.inequalities + constraints.equalities > 0,
        };
        is_used.then_some(self.weight)
    }
}

impl Scope {
    pub const ALL: [Self; 3] = [Self::Constrained, Self::Linear, Self::Nonlinear];

    pub fn name(self) -> &'static str {
        match self {
            Self::Constrained => "constrained",
            Self::Linear => "linear",
            Self::Nonlinear => "nonlinear",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::record::ConstraintFacts;

    fn facts(rows: usize, equalities: usize) -> Facts {
        let constraints = ConstraintFacts {
            rows,
            inequalities: 0,
            equalities,
            feasibility: 1e-8,
            start_violation: 1.0,
        };
        Facts {
            dimension: 2,
            prox_parameter: 0.0,
            convex: true,
            objective_start: 0.0,
            start_distance: None,
            optimal_value: None,
            optimum_precision: 0.0,
            constraints: (rows + equalities > 0).then_some(constraints),
            signature: Vec::new(),
        }
    }

    #[test]
    fn a_solver_gets_a_penalty_only_where_there_is_a_kind_that_it_does_not_take() {
        let instances = [facts(0, 0), facts(1, 0), facts(0, 1), facts(1, 1)];
        for (takes, expected) in [
            ((false, false), [false, true, true, true]),
            ((true, false), [false, false, true, true]),
            ((false, true), [false, true, false, true]),
            ((true, true), [false; 4]),
        ] {
            let mut requirements = Requirements::NONE;
            (requirements.takes_linear, requirements.takes_constraints) = takes;
            let penalty = Penalty::where_declined(5.0, requirements);
            let weights = instances.each_ref().map(|facts| penalty?.weight_on(facts));
            assert_eq!(weights, expected.map(|is_used| is_used.then_some(5.0)), "{takes:?}");
        }
    }
}
