//! Stands between a solver and the caller's function: holds the budget, and keeps the best point
//! and its error bound.

use std::ops::ControlFlow;

use proxhost_plugin_api::best::{is_best, objective};
use proxhost_plugin_api::{Converged, OracleSource, Stop, Task};
use proxhost_vector::{is_finite, squared_distance};

use super::answers::Answers;
use super::error::{Error, InputError};
use super::guarantee::Guarantee;
use super::solution::{Best, Solution, Status};

pub type Callback<'a> = Box<dyn FnMut(&Best) -> ControlFlow<()> + 'a>;

/// The rounds of calls that may go to the error bound.
const TIGHTENINGS: usize = 4;

/// Why every call is refused from now on.
enum Halt<E> {
    Budget,
    Cancelled,
    Tolerance,
    BadPoint,
    OutOfBounds,
    Function(E),
}

pub struct Referee<'a, F, E> {
    task: Task<'a>,
    function: F,
    on_best: Option<Callback<'a>>,
    /// The answer at the start, until the solver has made its free call.
    free_answer: Option<(f64, Vec<f64>)>,
    /// The solver's questions, and those of them that went to the function.
    questions: usize,
    calls: usize,
    answers: Option<&'a mut Answers>,
    best: Best,
    lowest: f64,
    guarantee: Option<Guarantee>,
    halt: Option<Halt<E>>,
}

impl<'a, F, E> Referee<'a, F, E>
where
    F: FnMut(&[f64], &mut [f64]) -> Result<f64, E>,
{
    /// Evaluates the function at the start, which is the first best point.
    pub fn start(
        task: Task<'a>,
        mut function: F,
        on_best: Option<Callback<'a>>,
        guarantee: Option<Guarantee>,
        mut answers: Option<&'a mut Answers>,
    ) -> Result<Self, Error<E>> {
        let start = task.start();
        let mut subgradient = vec![0.0; start.len()];
        let f = function(&start, &mut subgradient)
            .map_err(|error| Error::Function { error, best: None })?;
        if !f.is_finite() {
            return Err(InputError::ValueNotFinite(f).into());
        }
        if let Some(index) = subgradient.iter().position(|slope| !slope.is_finite()) {
            return Err(InputError::SubgradientNotFinite { index }.into());
        }
        let objective = objective(f, task.prox_parameter, squared_distance(&start, task.center));
        if !objective.is_finite() {
            return Err(InputError::BoxTooFar.into());
        }
        answers.iter_mut().for_each(|answers| answers.begin_run());
        let mut referee = Self {
            task,
            function,
            on_best,
            free_answer: None,
            questions: 0,
            calls: 0,
            answers,
            best: Best { x: start.clone(), f, objective, call: 0 },
            lowest: objective,
            guarantee,
            halt: None,
        };
        referee.announce();
        referee.certify(&start, f, &subgradient);
        referee.free_answer = Some((f, subgradient));
        Ok(referee)
    }

    fn answer(&mut self, x: &[f64], subgradient: &mut [f64]) -> Result<f64, Halt<E>> {
        let center = self.task.center;
        let fits = x.len() == center.len() && subgradient.len() == center.len();
        if let Some((f, slopes)) = self.free_answer.take_if(|_| fits && self.task.is_start(x)) {
            subgradient.copy_from_slice(&slopes);
            if self.calls > 0 {
                self.consider(x, f);
            }
            return Ok(f);
        }
        if self.questions >= self.task.budget {
            return Err(Halt::Budget);
        }
        if !(fits && is_finite(x)) {
            return Err(Halt::BadPoint);
        }
        if self.task.bounds.is_some_and(|bounds| bounds.first_violated_by(x).is_some()) {
            return Err(Halt::OutOfBounds);
        }
        self.questions += 1;
        let f = self.recall_or_call(x, subgradient).map_err(Halt::Function)?;
        self.consider(x, f);
        self.certify(x, f, subgradient);
        Ok(f)
    }

    fn recall_or_call(&mut self, x: &[f64], subgradient: &mut [f64]) -> Result<f64, E> {
        if let Some(f) = self.answers.as_mut().and_then(|answers| answers.recall(x, subgradient)) {
            return Ok(f);
        }
        self.calls += 1;
        subgradient.fill(0.0);
        let f = (self.function)(x, subgradient)?;
        let Some(answers) = &mut self.answers else { return Ok(f) };
        let was_trusted = answers.trusted().is_some();
        answers.note(x, f, subgradient);
        if let Some(guarantee) = self.guarantee.as_mut().filter(|_| !was_trusted) {
            guarantee.recollect(answers.trusted().into_iter().flatten());
        }
        Ok(f)
    }

    fn certify(&mut self, x: &[f64], f: f64, subgradient: &[f64]) {
        let Some(guarantee) = &mut self.guarantee else { return };
        guarantee.add(x, f, subgradient);
        if guarantee.ends_run(&self.best.x, self.questions) {
            self.halt.get_or_insert(Halt::Tolerance);
        }
    }

    fn consider(&mut self, x: &[f64], f: f64) {
        let Task { center, prox_parameter, .. } = self.task;
        let objective = objective(f, prox_parameter, squared_distance(x, center));
        if is_best(f, objective, self.lowest) {
            self.lowest = self.lowest.min(objective);
            self.best.x.copy_from_slice(x);
            (self.best.f, self.best.objective, self.best.call) = (f, objective, self.calls);
            self.announce();
        }
    }

    fn announce(&mut self) {
        if self.on_best.as_mut().is_some_and(|callback| callback(&self.best).is_break()) {
            self.halt = Some(Halt::Cancelled);
        }
    }

    /// Spends spare calls on the error bound, once the solver is content.
    fn tighten(&mut self) {
        let mut subgradient = vec![0.0; self.task.center.len()];
        for _ in 0..TIGHTENINGS {
            let wanted = self.guarantee.as_mut().map(Guarantee::wanted_points).unwrap_or_default();
            if wanted.is_empty() {
                return;
            }
            for x in wanted {
                if self.questions < self.task.budget {
                    self.call(&x, &mut subgradient);
                }
            }
        }
    }

    /// What a solver says after a refusal may rest on answers that it never got.
    pub fn judge(mut self, claim: Result<Converged, Stop>) -> Result<Solution, Error<E>> {
        if claim.is_ok() {
            self.tighten();
        }
        let (status, reason) = match (self.halt, claim) {
            (Some(Halt::Function(error)), _) => {
                return Err(Error::Function { error, best: Some(self.best) });
            }
            (Some(Halt::Cancelled), _) => (Status::Cancelled, "the callback ended the run".into()),
            (Some(Halt::BadPoint), _) => (
                Status::Failed,
                "it asked at a point that is not finite or has the wrong length".into(),
            ),
            (Some(Halt::OutOfBounds), _) => {
                (Status::Failed, "it asked at a point outside the bounds".into())
            }
            (Some(Halt::Budget), _) | (None, Err(Stop::Budget)) => {
                (Status::Budget, "the calls ran out before the solver was done".into())
            }
            (Some(Halt::Tolerance), _) | (None, Ok(Converged)) => {
                (Status::Converged, "the stopping test was met".into())
            }
            (None, Err(Stop::GaveUp(reason))) => (Status::Stopped, reason),
            (None, Err(Stop::Failed(cause))) => (Status::Failed, cause),
            (None, Err(other)) => (Status::Failed, format!("{other:?}")),
        };
        let Best { x, f, objective, .. } = self.best;
        let mut solution =
            Solution { x, f, objective, error_bound: None, calls: self.calls, status, reason };
        self.guarantee.into_iter().for_each(|guarantee| guarantee.sign(&mut solution));
        Ok(solution)
    }
}

impl<F, E> OracleSource for Referee<'_, F, E>
where
    F: FnMut(&[f64], &mut [f64]) -> Result<f64, E>,
{
    fn call(&mut self, x: &[f64], subgradient: &mut [f64]) -> Option<f64> {
        if self.halt.is_some() {
            return None;
        }
        self.answer(x, subgradient).map_err(|halt| self.halt = Some(halt)).ok()
    }
}
