//! What the host knows of an instance and of a run. Every score is computed from these.

mod points;

pub use points::{LEAST_GAP, LEAST_UNSURE_GAP, SOLVED_WITHIN, digits, rounding};
use proxhost_plugin_api::{Answer, Bounds, Instance, Role};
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

/// An instance, as far as scores need it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Facts {
    pub dimension: usize,
    pub prox_parameter: f64,
    pub convex: bool,
    /// F at the start: the center, or its projection on the box.
    pub objective_start: f64,
    /// From the start to the solution, if that is known.
    pub start_distance: Option<f64>,
    pub optimal_value: Option<f64>,
    /// How far `optimal_value` may be off, beyond rounding.
    pub optimum_precision: f64,
    /// The length and a weighted sum of the center, and the same of the first subgradient and of
    /// each side of any box.
    pub signature: Vec<f64>,
}

impl Facts {
    pub fn sign(center: &[f64], subgradient: &[f64]) -> Vec<f64> {
        let mix =
            |vector: &[f64]| (1..).zip(vector).map(|(i, entry)| entry / f64::from(i).sqrt()).sum();
        let parts =
            [center, subgradient].map(|vector| [proxhost_vector::norm(vector), mix(vector)]);
        parts.as_flattened().iter().map(|part| if part.is_finite() { *part } else { 0.0 }).collect()
    }

    /// The arctangent gives an infinite bound a finite mark.
    pub fn sign_bounds(bounds: &Bounds) -> Vec<f64> {
        let marks = |side: &[f64]| side.iter().copied().map(libm::atan).collect::<Vec<_>>();
        Self::sign(&marks(bounds.lower()), &marks(bounds.upper()))
    }

    /// Whether the two look the same from the center, but for the last digits. Those can differ
    /// between machines, and between builds of a family.
    pub fn is_same_instance(&self, other: &Self) -> bool {
        let near =
            |a: f64, b: f64, size: f64| a == b || (a - b).abs() <= 1e-9 * size.abs().max(a.abs());
        let both_near = |a: Option<f64>, b: Option<f64>, size| {
            a.zip(b).map_or(a == b, |(a, b)| near(a, b, size))
        };
        let mut signatures = self.signature.as_chunks().0.iter().zip(other.signature.as_chunks().0);
        (self.dimension, self.convex) == (other.dimension, other.convex)
            && self.signature.len() == other.signature.len()
            && near(self.prox_parameter, other.prox_parameter, 0.0)
            && near(self.objective_start, other.objective_start, 0.0)
            && both_near(self.start_distance, other.start_distance, 0.0)
            && both_near(self.optimal_value, other.optimal_value, self.objective_start)
            && signatures.all(|(&[length, mix], &[other_length, other_mix])| {
                near(length, other_length, 0.0) && near(mix, other_mix, length)
            })
    }
}

/// How far F may stray from a claimed optimum before the claim is false.
pub fn optimum_slack(optimal_value: f64, precision: f64, objective_start: f64) -> f64 {
    const ROUNDING: f64 = 1e-12;
    precision + ROUNDING * optimal_value.abs().max(objective_start.abs())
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
}

impl Claims {
    pub fn of(instance: &Instance, weak_convexity: Option<f64>) -> Self {
        Self {
            center: instance.center.clone(),
            prox_parameter: instance.prox_parameter,
            convex: instance.convex,
            weak_convexity,
            bounds: instance.bounds.clone(),
        }
    }
}

/// What the calls of `solve` prove.
pub struct Proved {
    /// The most that the best point may be from the true proximal point, or why that is unknown.
    pub error_bound: Result<f64, String>,
    /// On min F.
    pub lower_bound: Option<f64>,
}

/// One evaluation of f. Only `solve` sees these.
#[derive(Clone, Serialize, Deserialize)]
pub struct Call {
    /// The free one's is 0.
    pub number: usize,
    pub x: Vec<f64>,
    pub answer: Answer,
    pub objective: f64,
}

/// A point that was the best so far.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Improvement {
    /// Calls paid for, up to and including this one. The center's is 0.
    pub call: usize,
    pub objective: f64,
    /// To the solution, if that is known.
    pub distance: Option<f64>,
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
    /// On min F, from a run with goals. The store doesn't keep it either.
    pub lower_bound: Option<f64>,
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
            lower_bound: None,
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
