//! What the host knows of an instance and of a run. Every score is computed from these.

mod facts;
mod points;

pub use facts::{ConstraintFacts, Facts, optimum_slack, violation_slack};
pub use points::{LEAST_GAP, SOLVED_WITHIN, digits, rounding};
use proxhost_plugin_api::{Answer, Bounds, Constraints, Instance, Role};
use serde::{Deserialize, Serialize};

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Status {
    /// The solver's claim.
    Converged,
    Budget,
    /// The host ended it, since its best point had the digits that were asked for.
    Target,
    /// The solver gave up.
    Stopped,
    /// The problem lacks something that the solver requires.
    Skipped,
    /// An error or a panic.
    Failed,
    Crashed,
    Timeout,
}

impl Status {
    pub const ALL: [Self; 8] = [
        Self::Converged,
        Self::Budget,
        Self::Target,
        Self::Stopped,
        Self::Skipped,
        Self::Failed,
        Self::Crashed,
        Self::Timeout,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Converged => "converged",
            Self::Budget => "budget",
            Self::Target => "target",
            Self::Stopped => "stopped",
            Self::Skipped => "skipped",
            Self::Failed => "failed",
            Self::Crashed => "crashed",
            Self::Timeout => "timeout",
        }
    }

    /// Whether another try in the same surroundings would end the same. A crash or timeout may be
    /// the machine's doing.
    pub fn is_settled(self) -> bool {
        !matches!(self, Self::Crashed | Self::Timeout)
    }

    pub fn is_fault(self) -> bool {
        matches!(self, Self::Failed | Self::Crashed | Self::Timeout)
    }
}

/// What a family says of F, after the user's changes.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Claims {
    pub center: Vec<f64>,
    pub prox_parameter: f64,
    pub convex: bool,
    /// A rho for which `f + (rho/2) |x|^2` is convex.
    pub weak_convexity: Option<f64>,
    pub bounds: Option<Bounds>,
    pub constraints: Constraints,
}

impl Claims {
    pub fn of(instance: &Instance, weak_convexity: Option<f64>) -> Self {
        Self {
            center: instance.center.clone(),
            prox_parameter: instance.prox_parameter,
            convex: instance.convex,
            weak_convexity,
            bounds: instance.bounds.clone(),
            constraints: instance.constraints.clone(),
        }
    }
}

/// What the calls of `solve` prove.
pub struct Proved {
    /// The most that the best point may be from the true proximal point, or why that is unknown.
    pub error_bound: Result<f64, String>,
    /// On min F.
    pub lower_bound: Option<f64>,
    pub multipliers: Option<Vec<f64>>,
}

/// What the referee of a run with goals has proved.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Certified {
    pub lower_bound: Option<f64>,
    /// Of the linear rows, the inequalities and the equalities.
    pub multipliers: Option<Vec<f64>>,
}

/// One evaluation of f. Only `solve` sees these.
#[derive(Clone, Serialize, Deserialize)]
pub struct Call {
    /// The free one's is 0.
    pub number: usize,
    pub x: Vec<f64>,
    pub answer: Answer,
    pub objective: f64,
    pub violation: f64,
}

/// A point that was the best so far.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Improvement {
    /// Calls paid for, up to and including this one. The center's is 0.
    pub call: usize,
    pub objective: f64,
    /// To the solution, if that is known.
    pub distance: Option<f64>,
    /// Of the constraints. Without any it is zero.
    pub violation: f64,
}

/// A run in brief.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub status: Status,
    /// Which plugin a fault lies with.
    pub culprit: Option<Role>,
    pub message: String,
    pub calls: usize,
    /// `None` if the solver never started.
    pub best: Option<Improvement>,
    /// The times are not known of a run that is cut short.
    pub solver_seconds: Option<f64>,
    pub oracle_seconds: Option<f64>,
}

impl Outcome {
    /// A longer run with this trace, as it stood after `budget` calls.
    pub fn cut_short(trace: &[Improvement], budget: usize) -> Self {
        let best = trace.iter().rfind(|point| point.call <= budget).copied();
        Self {
            calls: budget,
            best,
            solver_seconds: None,
            oracle_seconds: None,
            ..Record::empty(Status::Budget, None, String::new()).outcome
        }
    }
}

/// A run in full.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub outcome: Outcome,
    /// In the family's own coordinates, also under a disguise.
    pub best_point: Vec<f64>,
    /// What the problem returned there. The store doesn't keep it.
    pub best_f: Option<f64>,
    /// The store doesn't keep this either.
    pub certified: Certified,
    pub trace: Vec<Improvement>,
    /// The end of what a run with a fault printed.
    pub output: String,
    /// The processor and any interpreters, a line for each. It is added as the run is stored.
    pub platform: String,
}

impl Record {
    /// A run whose solver never started, or whose ledger is lost.
    pub fn empty(status: Status, culprit: Option<Role>, message: String) -> Self {
        let outcome = Outcome {
            status,
            culprit,
            message,
            calls: 0,
            best: None,
            solver_seconds: Some(0.0),
            oracle_seconds: Some(0.0),
        };
        Self {
            outcome,
            best_point: Vec::new(),
            best_f: None,
            certified: Certified::default(),
            trace: Vec::new(),
            output: String::new(),
            platform: String::new(),
        }
    }

    /// The first way in which this differs from `other`, in words. Times don't count, and nor do the
    /// words of a fault, which may hold paths and addresses.
    pub fn difference_from(&self, other: &Self) -> Option<String> {
        let (new, old) = (&self.outcome, &other.outcome);
        let objective =
            |it: &Outcome| it.best.map_or("none".into(), |it| format!("{:?}", it.objective));
        Some(if new.status != old.status {
            format!("the status is {}, and was {}", new.status.name(), old.status.name())
        } else if new.best.map(|it| it.objective) != old.best.map(|it| it.objective) {
            format!("the best F is {}, and was {}", objective(new), objective(old))
        } else if new.calls != old.calls {
            format!("the calls are {}, and were {}", new.calls, old.calls)
        } else if (new.best, &self.best_point) != (old.best, &other.best_point) {
            "the best point differs".to_owned()
        } else if self.trace != other.trace {
            "the trace differs".to_owned()
        } else if new.culprit != old.culprit {
            "another plugin is at fault".to_owned()
        } else if new.message != old.message && !new.status.is_fault() {
            format!("the message is \"{}\", and was \"{}\"", new.message, old.message)
        } else {
            return None;
        })
    }

    /// A run whose worker never reported it.
    pub fn lost() -> Self {
        Self::empty(Status::Crashed, None, "the worker process was lost during this run".to_owned())
    }
}
