//! One run under the referee, with what a stranger's solver needs besides: any distortion, a guard
//! on its process and its floating-point mode, and an end if it ignores refusals.

use std::ops::ControlFlow;
use std::rc::Rc;

use proxhost_plugin_api::{Answer, OracleSource, Parts};
use proxhost_referee::{Best, Ending, Merit, Proved, Referee, Start, Subject};

use super::checkpoint::Failure;
use super::distortion::Distortion;
use super::ledger::Ledger;
use super::problem::Problem;
use super::protocol::RunOrder;
use super::verdict::Verdict;
use crate::os::{Home, in_default_float_mode, reset_float_mode};
use crate::plugins::load::Loaded;
use crate::record::{Certified, Status};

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
    let (statement, weight) = (Rc::clone(&problem.statement), problem.penalty_weight(order));
    // The solver may write over its own copy.
    let copy =
        if weight.is_some() { statement.without_constraints() } else { (*statement).clone() };
    let [mut task, mut lent] = [&statement, &copy].map(|it| problem.task(it, order.seed));
    task.parts = problem.parts(order);
    let (start, goals) = match problem.free_answer(task.parts, ledger) {
        Ok((answer, merit)) => (Start { answer, merit, call: 0 }, problem.goals),
        Err(verdict) => return verdict,
    };
    let distortion = Distortion::new(&task, problem.noise, weight);
    lent.parts = distortion.as_ref().map_or(task.parts, |it| it.answer.parts.count());
    let referee = Referee::new(task, Run { problem, ledger }, start, goals);
    let mut guard = Guard { referee, distortion, leave, refusals: 0, home: Home::here() };
    let claim = solver.solve(lent, &order.options, &mut guard);
    reset_float_mode();
    let ruling = guard.referee.judge(claim);
    if let Err(failure) = problem.written() {
        return failure.during_run();
    }
    let Proved { lower_bound, multipliers, .. } = ruling.proved;
    Verdict { certified: Certified { lower_bound, multipliers }, ..verdict(&ruling.ending) }
}

fn verdict(ending: &Ending<Failure>) -> Verdict {
    match ending {
        Ending::Converged => Verdict::new(Status::Converged, ""),
        Ending::Proved(how) => Verdict::new(Status::Converged, how),
        Ending::Cutoff | Ending::Cancelled => Verdict::new(Status::Target, ""),
        Ending::Refused | Ending::Budget(None) => Verdict::new(Status::Budget, ""),
        Ending::Budget(Some(cause)) => {
            Verdict::new(Status::Budget, &format!("after being refused: {cause}"))
        }
        Ending::Stopped(reason) => Verdict::new(Status::Stopped, reason),
        Ending::Failed(cause) => Verdict::solver_fault(cause),
        Ending::Function(failure) => failure.during_run(),
    }
}

struct Run<'a> {
    problem: &'a mut Problem,
    ledger: &'a Ledger,
}

impl Subject for Run<'_> {
    type Error = Failure;

    fn evaluate(&mut self, x: &[f64], answer: &mut Answer) -> Result<Merit, Failure> {
        self.problem.evaluate(x, answer, self.ledger)
    }

    /// The run is over once it meets its target.
    fn improve(&mut self, best: &Best) -> ControlFlow<()> {
        self.problem.enter(best, self.ledger);
        let Problem { target, facts, .. } = &*self.problem;
        if target.is_some_and(|it| self.ledger.best().is_some_and(|best| it.is_met(facts, best))) {
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }
}

struct Guard<'a> {
    referee: Referee<'a, Run<'a>>,
    distortion: Option<Distortion<'a>>,
    leave: &'a dyn Fn(Verdict),
    refusals: usize,
    home: Home,
}

impl Guard<'_> {
    fn answer(&mut self, x: &[f64], subgradient: &mut [f64]) -> Result<Option<f64>, Verdict> {
        if !self.home.is_here() {
            return Err(Verdict::solver_fault(STRAY_CALL));
        }
        match (self.ask(x, subgradient), self.referee.halt()) {
            (_, Some(fault @ (Ending::Failed(_) | Ending::Function(_)))) => Err(verdict(fault)),
            // The solver has no use for the answer that meets its target.
            (None, Some(halt)) | (_, Some(halt @ Ending::Cancelled)) => {
                self.refusals += 1;
                if self.refusals < MAX_REFUSALS {
                    return Ok(None);
                }
                Err(Verdict::new(verdict(halt).status, "it kept calling after being refused"))
            }
            (f, _) => Ok(f),
        }
    }

    fn ask(&mut self, x: &[f64], subgradient: &mut [f64]) -> Option<f64> {
        let Self { referee, distortion, .. } = self;
        let Some(distortion) = distortion else { return referee.call(x, subgradient) };
        let call = if referee.is_free(x, subgradient) { 0 } else { referee.calls() + 1 };
        let answer = distortion.apply(call, x, referee.answer(x, subgradient)?);
        subgradient.copy_from_slice(&answer.subgradient);
        Some(answer.f)
    }
}

impl OracleSource for Guard<'_> {
    fn call(&mut self, x: &[f64], subgradient: &mut [f64]) -> Option<f64> {
        in_default_float_mode(|| {
            self.answer(x, subgradient).unwrap_or_else(|verdict| {
                (self.leave)(verdict);
                None
            })
        })
    }

    fn constraints(&mut self, values: &mut [f64], jacobian: &mut [f64]) {
        match &self.distortion {
            Some(distortion) => distortion.answer.copy_constraints(values, jacobian),
            None => self.referee.constraints(values, jacobian),
        }
    }

    fn parts(&mut self, parts: &mut Parts) {
        match &self.distortion {
            Some(distortion) => parts.clone_from(&distortion.answer.parts),
            None => self.referee.parts(parts),
        }
    }
}
