use crate::{Family, Setting, Settings, Solver, Task};

/// All that a plugin says of itself.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Manifest {
    /// Solver or family.
    pub role: Role,
    /// The name in suites and tables.
    pub name: String,
    /// The plugin's own version.
    pub version: String,
    /// One sentence for `proxhost list`.
    pub description: String,
    /// What a solver needs of a problem.
    pub requirements: Requirements,
    /// Whether its runs may share a process: see [`Solver::STATELESS`].
    pub stateless: bool,
    /// A solver's options or a family's parameters.
    pub settings: Vec<Setting>,
}

/// What a plugin provides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Role {
    /// A method that minimises.
    Solver,
    /// A generator of problems.
    Family,
}

/// What a solver needs of a problem. The host skips it on any other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Requirements {
    /// F must be known to be convex.
    pub convex: bool,
    /// R must be above zero.
    pub positive_prox_parameter: bool,
    /// The largest dimension, for a solver whose storage grows fast.
    pub max_dimension: Option<usize>,
    /// The problem may have bounds.
    #[cfg_attr(feature = "serde", serde(default))]
    pub takes_bounds: bool,
    /// The problem may have linear rows.
    #[cfg_attr(feature = "serde", serde(default))]
    pub takes_linear: bool,
    /// The problem may have inequalities and equalities.
    #[cfg_attr(feature = "serde", serde(default))]
    pub takes_constraints: bool,
    /// The problem must have constraints, of either kind.
    #[cfg_attr(feature = "serde", serde(default))]
    pub constrained: bool,
    /// If f is a sum, the solver wants its parts.
    #[cfg_attr(feature = "serde", serde(default))]
    pub takes_parts: bool,
    /// f must be a sum.
    #[cfg_attr(feature = "serde", serde(default))]
    pub needs_parts: bool,
}

impl Requirements {
    /// Any problem without bounds or constraints will do.
    pub const NONE: Self = Self {
        convex: false,
        positive_prox_parameter: false,
        max_dimension: None,
        takes_bounds: false,
        takes_linear: false,
        takes_constraints: false,
        constrained: false,
        takes_parts: false,
        needs_parts: false,
    };

    /// Also requires F to be known to be convex.
    pub const fn convex(self) -> Self {
        Self { convex: true, ..self }
    }

    /// Also requires R > 0.
    pub const fn positive_prox_parameter(self) -> Self {
        Self { positive_prox_parameter: true, ..self }
    }

    /// Also requires a dimension of at most `limit`.
    pub const fn max_dimension(self, limit: usize) -> Self {
        Self { max_dimension: Some(limit), ..self }
    }

    /// Also takes problems with [bounds](crate::Oracle::bounds), and promises to stay within them.
    pub const fn takes_bounds(self) -> Self {
        Self { takes_bounds: true, ..self }
    }

    /// Also takes problems with [linear rows](crate::Constraints::linear).
    pub const fn takes_linear(self) -> Self {
        Self { takes_linear: true, ..self }
    }

    /// Also takes problems with inequalities and equalities, which come in each
    /// [answer](crate::Oracle::answer).
    pub const fn takes_constraints(self) -> Self {
        Self { takes_constraints: true, ..self }
    }

    /// Also requires the problem to have constraints.
    pub const fn constrained(self) -> Self {
        Self { constrained: true, ..self }
    }

    /// Also takes the [parts](crate::Oracle::parts) of a sum. Any other solver sees only the sum.
    pub const fn takes_parts(self) -> Self {
        Self { takes_parts: true, ..self }
    }

    /// Also takes them, and requires f to have them.
    pub const fn needs_parts(self) -> Self {
        Self { takes_parts: true, needs_parts: true, ..self }
    }

    /// The kind of the task's constraints that such a solver does not take, if there is one.
    pub fn declines(self, task: &Task<'_>) -> Option<&'static str> {
        let constraints = task.constraints?;
        if constraints.linear.is_some() && !self.takes_linear {
            return Some("linear constraints");
        }
        (constraints.count() > 0 && !self.takes_constraints).then_some("inequalities or equalities")
    }

    /// Why a solver with these requirements can't take `task`, if it can't.
    pub fn unmet_by(self, task: &Task<'_>) -> Option<String> {
        let limit = self.max_dimension.filter(|limit| task.center.len() > *limit);
        if task.bounds.is_some() && !self.takes_bounds {
            Some("it takes no bounds".to_owned())
        } else if let Some(kind) = self.declines(task) {
            Some(format!("it takes no {kind}"))
        } else if self.constrained && task.constraints.is_none() {
            Some("it needs constraints".to_owned())
        } else if self.needs_parts && task.parts == 0 {
            Some("it needs f to be a sum of parts".to_owned())
        } else if self.convex && !task.convex {
            Some("it needs F to be known to be convex".to_owned())
        } else if self.positive_prox_parameter && task.prox_parameter == 0.0 {
            Some("it needs R > 0".to_owned())
        } else {
            limit.map(|limit| format!("it needs a dimension of at most {limit}"))
        }
    }
}

impl Manifest {
    /// A manifest with no requirements and no settings.
    pub fn new(role: Role, name: &str, version: &str, description: &str) -> Self {
        Self {
            role,
            name: name.to_owned(),
            version: version.to_owned(),
            description: description.to_owned(),
            requirements: Requirements::NONE,
            stateless: false,
            settings: Vec::new(),
        }
    }

    /// What `S` says of itself.
    pub fn of_solver<S: Solver>() -> Self {
        Self {
            requirements: S::REQUIREMENTS,
            stateless: S::STATELESS,
            settings: S::Options::declarations(),
            ..Self::new(Role::Solver, S::NAME, S::VERSION, S::DESCRIPTION)
        }
    }

    /// What `F` says of itself.
    pub fn of_family<F: Family>() -> Self {
        Self {
            stateless: F::STATELESS,
            settings: F::Parameters::declarations(),
            ..Self::new(Role::Family, F::NAME, F::VERSION, F::DESCRIPTION)
        }
    }
}
