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
