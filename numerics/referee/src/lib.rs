//! The referee of a run, for the host and the library alike. It stands between a solver and the
//! function, holds the solver to the oracle's rules and its budget, keeps the best point, and says
//! how the run ended. Given [`Goals`], it also proves bounds and ends the run on them.

#![warn(missing_docs)]

mod ending;
mod goals;
mod model;
mod progress;
mod prover;
mod rules;

use std::ops::ControlFlow;

use proxhost_certificate::Certificate;
use proxhost_plugin_api::best::Incumbent;
use proxhost_plugin_api::{Answer, Converged, OracleSource, Parts, Stop, Task};

pub use crate::ending::Ending;
pub use crate::goals::{GoalError, Goals};
pub use crate::progress::Progress;
pub use crate::prover::Proved;
use crate::prover::Prover;
use crate::rules::Divergence;
pub use crate::rules::check_point;

/// The rounds of calls that may go to the error bound.
const TIGHTENINGS: usize = 4;

/// The function of a run.
pub trait Subject {
    /// Why it may fail.
    type Error;

    /// Writes the answer to a question, and says what that is worth.
    fn evaluate(&mut self, x: &[f64], answer: &mut Answer) -> Result<Merit, Self::Error>;

    /// Sees the start, and each new best point as soon as it is evaluated. It may end the run.
    fn improve(&mut self, best: &Best) -> ControlFlow<()>;

    /// Sees how the run stands after the start and each later question. It may end the run.
    fn progress(&mut self, _progress: &Progress<'_>) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// Shows `see` any answers of earlier runs that have just proved to hold, as x, f and a subgradient.
    fn recollect(&mut self, _see: impl FnMut(&[f64], f64, &[f64])) {}
}

/// What a point is judged by.
#[derive(Clone, Copy, Debug)]
pub struct Merit {
    /// F.
    pub objective: f64,
    /// Of the constraints. Without any it is zero.
    pub violation: f64,
    /// Whether it was known from an earlier run, and took no call.
    pub is_recalled: bool,
}

/// The finite answer at a task's start.
pub struct Start {
    /// The answer.
    pub answer: Answer,
    /// What it is worth.
    pub merit: Merit,
    /// Its call. That is 0, unless some of the budget went to finding a start.
    pub call: usize,
}

/// The best point of a run that is not over.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Best {
    /// The point.
    pub x: Vec<f64>,
    /// f there.
    pub f: f64,
    /// F there: f plus the proximal term.
    pub objective: f64,
    /// The [violation](proxhost_plugin_api::Constraints::violation) of any constraints there.
    pub violation: f64,
    /// The call that found it. The start's is 0.
    pub call: usize,
}

/// A run that is over.
pub struct Ruling<E> {
    /// How it ended.
    pub ending: Ending<E>,
    /// Its result.
    pub best: Best,
    /// The calls made, beyond the free one.
    pub calls: usize,
    /// Its bounds.
    pub proved: Proved,
}

/// One run.
pub struct Referee<'a, S: Subject> {
    task: Task<'a>,
    subject: S,
    /// The answer at the start, until the solver has made its free call, and the call that gave it.
    free_answer: Option<(Answer, Merit, usize)>,
    latest: Answer,
    /// The questions that are paid for, and those of them that went to the function.
    questions: usize,
    calls: usize,
    best: Best,
    incumbent: Incumbent,
    cutoff: Option<f64>,
    divergence: Option<Divergence>,
    prover: Option<Prover>,
    /// Where nothing can be proved, it still gives the constraints' multipliers.
    local: Option<Certificate>,
    /// Why calls are refused.
    halt: Option<Ending<S::Error>>,
}

impl<'a, S: Subject> Referee<'a, S> {
    /// With no `goals`, which must be
    /// [checked](Goals::check), every call is the solver's own and only its budget ends the run.
    pub fn new(
        task: Task<'a>,
        subject: S,
        Start { answer, merit, call }: Start,
        goals: Option<Goals>,
    ) -> Self {
        let Merit { objective, violation, .. } = merit;
        let best = Best { x: task.start(), f: answer.f, objective, violation, call };
        let mut incumbent = Incumbent::new(task.constraints.map_or(0.0, |it| it.feasibility));
        incumbent.admit(answer.f, objective, violation);
        let prover = goals.and_then(|goals| Prover::new(&task, goals, &best));
        let wants_multipliers = goals.is_some() && task.constraints.is_some() && prover.is_none();
        let mut referee = Self {
            task,
            subject,
            free_answer: None,
            latest: answer.clone(),
            questions: call,
            calls: call,
            incumbent,
            cutoff: goals.and_then(|goals| goals.cutoff),
            divergence: goals.and_then(|_| Divergence::new(&task, &best, &answer.subgradient)),
            prover,
            local: wants_multipliers.then(|| Certificate::new(&task, 0.0, 0.0).local()),
            best,
            halt: None,
        };
        referee.announce();
        referee.certify(&task.start(), merit);
        referee.report();
        referee.free_answer = Some((answer, merit, call));
        referee
    }

    /// The function.
    pub fn subject(&self) -> &S {
        &self.subject
    }

    /// The calls made, beyond the free one.
    pub fn calls(&self) -> usize {
        self.calls
    }

    /// The questions that the budget still allows.
    pub fn calls_left(&self) -> usize {
        self.task.budget - self.questions
    }

    /// The best point so far.
    pub fn best(&self) -> &Best {
        &self.best
    }

    /// Whether a question at `x` would be the free call.
    pub fn is_free(&self, x: &[f64], subgradient: &[f64]) -> bool {
        let fits = [x.len(), subgradient.len()] == [self.task.center.len(); 2];
        self.free_answer.is_some() && fits && self.task.is_start(x)
    }

    /// Why calls are refused, if they are.
    pub fn halt(&self) -> Option<&Ending<S::Error>> {
        self.halt.as_ref()
    }

    /// The answer to a solver's question, unless that is refused. `subgradient` is where the solver
    /// wants one, and is only checked.
    pub fn answer(&mut self, x: &[f64], subgradient: &[f64]) -> Option<&Answer> {
        if !matches!(self.halt, None | Some(Ending::Refused)) {
            return None;
        }
        if self.is_free(x, subgradient) {
            let (merit, call);
            (self.latest, merit, call) = self.free_answer.take()?;
            if self.questions > call {
                self.consider(x, merit, call);
            }
            return Some(&self.latest);
        }
        // The budget comes first: a solver that ignores refusals may well compute nonsense.
        if self.can_ask() {
            match check_point(x, subgradient, &self.task) {
                Ok(()) => self.take_level_steps(Some(x)),
                Err(cause) => self.halt = Some(Ending::Failed(cause)),
            }
        }
        if !self.can_ask() {
            self.halt.get_or_insert(Ending::Refused);
            return None;
        }
        self.ask(x)
    }

    fn can_ask(&self) -> bool {
        self.halt.is_none() && self.questions < self.task.budget
    }

    fn ask(&mut self, x: &[f64]) -> Option<&Answer> {
        self.questions += 1;
        let merit = self.subject.evaluate(x, &mut self.latest);
        self.calls += usize::from(!merit.as_ref().is_ok_and(|merit| merit.is_recalled));
        let merit = merit.map_err(|error| self.halt = Some(Ending::Function(error))).ok()?;
        self.consider(x, merit, self.calls);
        self.certify(x, merit);
        self.report();
        Some(&self.latest)
    }

    fn consider(&mut self, x: &[f64], Merit { objective, violation, .. }: Merit, call: usize) {
        let (f, best) = (self.latest.f, &mut self.best);
        if self.incumbent.admit(f, objective, violation) {
            best.x.copy_from_slice(x);
            (best.f, best.objective, best.violation, best.call) = (f, objective, violation, call);
            self.announce();
        }
    }

    fn announce(&mut self) {
        if self.subject.improve(&self.best).is_break() {
            self.halt = Some(Ending::Cancelled);
        } else if !self.incumbent.is_feasible() {
            // F says nothing of the problem there.
        } else if self.cutoff.is_some_and(|cutoff| self.best.objective <= cutoff) {
            self.halt = Some(Ending::Cutoff);
        } else if self.divergence.as_ref().is_some_and(|divergence| divergence.holds(&self.best)) {
            self.halt = Some(Ending::unbounded(self.best.objective));
        }
    }

    fn report(&mut self) {
        let progress =
            Progress { calls: self.calls, best: &self.best, prover: self.prover.as_ref() };
        if self.subject.progress(&progress).is_break() {
            self.halt = Some(Ending::Cancelled);
        }
    }

    fn certify(&mut self, x: &[f64], merit: Merit) {
        self.local.iter_mut().for_each(|local| local.add_answer(x, &self.latest, None));
        let Some(prover) = &mut self.prover else { return };
        if prover.has_tolerance() {
            self.subject.recollect(|x, f, subgradient| prover.recall(x, f, subgradient));
        }
        let call = (!merit.is_recalled).then_some(self.calls);
        prover.add(x, &self.latest, call);
        if self.halt.is_none() {
            self.halt = prover.review(&self.best, self.questions);
        }
    }

    /// Asks where the lower bound needs it, ahead of the solver's `question` or after its last.
    fn take_level_steps(&mut self, question: Option<&[f64]>) {
        let Some(prover) = &mut self.prover else { return };
        for _ in 0..prover.level_steps_before(question, &self.best) {
            let Some(prover) = self.prover.as_mut().filter(|_| self.halt.is_none()) else { return };
            let Some(x) = prover.level_step(question, &self.best, self.questions) else {
                self.halt = prover.ending(&self.best);
                return;
            };
            if self.questions == self.task.budget {
                self.halt = Some(Ending::Refused);
                return;
            }
            self.ask(&x);
        }
    }

    /// Spends spare calls on the error bound of a weakly convex f, once the solver is content.
    pub fn tighten(&mut self) {
        for _ in 0..TIGHTENINGS {
            for x in self.prover.as_mut().map(Prover::wanted_points).unwrap_or_default() {
                if self.can_ask() {
                    self.ask(&x);
                }
            }
        }
    }

    /// Ends the run, of which the solver has this to say.
    pub fn judge(mut self, claim: Result<Converged, Stop>) -> Ruling<S::Error> {
        if matches!(claim, Ok(Converged) | Err(Stop::GaveUp(_))) {
            self.take_level_steps(None);
        }
        let calls_left = self.calls_left();
        let ending = Ending::of(self.halt, claim, calls_left);
        let (ending, proved) = match self.prover {
            Some(prover) => prover.conclude(ending, &self.best, self.calls),
            None => {
                let multipliers = self.local.and_then(|mut it| it.constraint_multipliers());
                (ending, Proved { multipliers, ..Proved::default() })
            }
        };
        let is_feasible = self.incumbent.is_feasible();
        let ending = if is_feasible { ending } else { ending.at_violation(self.best.violation) };
        Ruling { ending, best: self.best, calls: self.calls, proved }
    }
}

impl<S: Subject> OracleSource for Referee<'_, S> {
    fn call(&mut self, x: &[f64], subgradient: &mut [f64]) -> Option<f64> {
        let answer = self.answer(x, subgradient)?;
        subgradient.copy_from_slice(&answer.subgradient);
        Some(answer.f)
    }

    fn constraints(&mut self, values: &mut [f64], jacobian: &mut [f64]) {
        self.latest.copy_constraints(values, jacobian);
    }

    fn parts(&mut self, parts: &mut Parts) {
        parts.clone_from(&self.latest.parts);
    }
}
