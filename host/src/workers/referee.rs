//! Stands between a solver and the problem, and holds the solver to its budget and target.

use proxhost_plugin_api::{Bounds, Converged, OracleSource, Stop};

use super::ledger::Ledger;
use super::problem::Problem;
use super::protocol::RunOrder;
use super::verdict::Verdict;
use crate::os::{Home, in_default_float_mode, reset_float_mode};
use crate::plugins::load::Loaded;
use crate::record::Status;

/// Many codes can't leave from inside a callback, so they get this long to notice a refusal.
pub const MAX_REFUSALS: usize = 1000;

/// A child would have its own copy of the problem and the referee, and race others for the ledger.
pub const STRAY_CALL: &str = "it called the oracle from a child process, where calls can't be \
                              counted. Use threads, or call from `solve` itself";

/// Makes one run. `leave` ends it from inside a call, and should not return.
pub fn referee_run(
    solver: &dyn Loaded,
    order: &RunOrder,
    problem: &mut Problem,
    ledger: &Ledger,
    leave: &dyn Fn(Verdict),
) -> Verdict {
    let (center, bounds) = (problem.center().to_vec(), problem.bounds().cloned());
    let task = problem.task(&center, bounds.as_ref(), order.seed);
    let mut referee = Referee {
        problem,
        ledger,
        leave,
        budget: task.budget,
        start_is_free: true,
        refusals: 0,
        home: Home::here(),
    };
    let claim = solver.solve(task, &order.options, &mut referee);
    reset_float_mode();
    referee.judge(claim)
}

struct Referee<'a> {
    problem: &'a mut Problem,
    ledger: &'a Ledger,
    leave: &'a dyn Fn(Verdict),
    budget: usize,
    start_is_free: bool,
    refusals: usize,
    home: Home,
}

impl Referee<'_> {
    fn answer(&mut self, x: &[f64], subgradient: &mut [f64]) -> Result<Option<f64>, Verdict> {
        if !self.home.is_here() {
            return Err(Verdict::solver_fault(STRAY_CALL));
        }
        if self.is_on_target() {
            return self.refuse(Status::Target);
        }
        let dimension = self.problem.facts.dimension;
        if self.start_is_free && self.problem.is_start(x) && subgradient.len() == dimension {
            self.start_is_free = false;
            let f = self.problem.recall_start(subgradient, self.ledger);
            return Ok(Some(self.add_noise(0, f, subgradient)));
        }
        // Before the point is looked at: a solver that ignores refusals may well compute nonsense.
        if self.ledger.calls() >= self.budget {
            return self.refuse(Status::Budget);
        }
        check_point(x, subgradient, dimension, self.problem.bounds())
            .map_err(|cause| Verdict::solver_fault(&cause))?;
        let f = self.problem.evaluate(x, subgradient, self.ledger);
        let f = f.map_err(|error| Verdict::problem_fault(&error.to_string()))?;
        // The run is over with the call that meets its target, so the solver has no use for the answer.
        if self.is_on_target() {
            return self.refuse(Status::Target);
        }
        Ok(Some(self.add_noise(self.ledger.calls(), f, subgradient)))
    }

    fn add_noise(&self, call: usize, f: f64, subgradient: &mut [f64]) -> f64 {
        self.problem.noise.map_or(f, |noise| noise.perturb(call, f, subgradient))
    }

    fn is_on_target(&self) -> bool {
        let Problem { target, facts, .. } = &*self.problem;
        target.is_some_and(|it| self.ledger.best().is_some_and(|best| it.is_met(facts, best)))
    }

    fn refuse(&mut self, status: Status) -> Result<Option<f64>, Verdict> {
        self.refusals += 1;
        if self.refusals >= MAX_REFUSALS {
            return Err(Verdict::new(status, "it kept calling after being refused"));
        }
        Ok(None)
    }

    /// What a solver says after a refusal may rest on answers that it never got.
    fn judge(&self, claim: Result<Converged, Stop>) -> Verdict {
        let calls_left = self.budget.saturating_sub(self.ledger.calls());
        match claim {
            _ if self.is_on_target() => Verdict::new(Status::Target, ""),
            Err(Stop::Failed(cause)) if self.refusals > 0 => {
                Verdict::new(Status::Budget, &format!("after being refused: {cause}"))
            }
            _ if self.refusals > 0 => Verdict::new(Status::Budget, ""),
            Ok(Converged) => Verdict::new(Status::Converged, ""),
            Err(Stop::Budget) if calls_left == 0 => Verdict::new(Status::Budget, ""),
            Err(Stop::Budget) => {
                let message = format!("it took the budget for spent, with {calls_left} left");
                Verdict::new(Status::Stopped, &message)
            }
            Err(Stop::GaveUp(reason)) => Verdict::new(Status::Stopped, &reason),
            Err(Stop::Failed(cause)) => Verdict::solver_fault(&cause),
            Err(other) => Verdict::solver_fault(&format!("{other:?}")),
        }
    }
}

impl OracleSource for Referee<'_> {
    fn call(&mut self, x: &[f64], subgradient: &mut [f64]) -> Option<f64> {
        in_default_float_mode(|| {
            self.answer(x, subgradient).unwrap_or_else(|verdict| {
                (self.leave)(verdict);
                None
            })
        })
    }
}

/// Why a call can't be passed on, if it can't.
pub fn check_point(
    x: &[f64],
    subgradient: &[f64],
    dimension: usize,
    bounds: Option<&Bounds>,
) -> Result<(), String> {
    if x.len() != dimension {
        return Err(format!("it asked at a point of length {} in dimension {dimension}", x.len()));
    }
    if subgradient.len() != dimension {
        return Err(format!(
            "it gave a subgradient buffer of length {} in dimension {dimension}",
            subgradient.len()
        ));
    }
    if !proxhost_vector::is_finite(x) {
        return Err("it asked at a point with a NaN or infinite coordinate".to_owned());
    }
    let Some((bounds, i)) = bounds.and_then(|it| Some((it, it.first_violated_by(x)?))) else {
        return Ok(());
    };
    Err(format!(
        "it asked at a point outside the bounds: coordinate {} is {:?}, and not in [{:?}, {:?}]",
        i + 1,
        x[i],
        bounds.lower()[i],
        bounds.upper()[i]
    ))
}
