//! The caller's function, callback and memory, as the referee sees them.

use std::ops::ControlFlow;

use proxhost_plugin_api::best::objective;
use proxhost_plugin_api::{Answer, Task};
use proxhost_referee::{Best, Merit, Progress, Start, Subject};
use proxhost_vector::{dot, squared_distance};

use super::answers::Answers;
use super::error::{Error, InputError};
use super::inside::points_inside;
use crate::methods::separable::Coordinates;

pub type Callback<'a> = Box<dyn FnMut(&Best) -> ControlFlow<()> + 'a>;
pub type ProgressCallback<'a> = Box<dyn FnMut(&Progress<'_>) -> ControlFlow<()> + 'a>;

pub struct Caller<'a, F> {
    pub task: Task<'a>,
    /// Those of a separable f, which may each have their own R.
    pub coordinates: Option<Coordinates<'a>>,
    pub function: F,
    pub on_best: Option<Callback<'a>>,
    pub on_progress: Option<ProgressCallback<'a>>,
    pub answers: Option<&'a mut Answers>,
}

impl<'a, F: FnMut(&[f64], &mut Answer) -> Result<(), Error<E>>, E> Caller<'a, F> {
    /// Makes the free call. Where its answer is of no use, it seeks a start inside the box, and
    /// gives that too.
    pub fn start(&mut self) -> Result<(Start, Option<Vec<f64>>), Error<E>> {
        let nearest = self.task.start();
        let first = match self.start_at(&nearest, 0)? {
            Ok(start) if !is_too_steep(&start.answer) => return Ok((start, None)),
            first => first,
        };
        let points = self.task.bounds.into_iter().flat_map(|it| points_inside(&nearest, it));
        let mut calls = 0;
        for point in points.take(self.task.budget) {
            calls += 1;
            if let Ok(start) = self.start_at(&point, calls)?
                && !is_too_steep(&start.answer)
            {
                return Ok((start, Some(point)));
            }
        }
        Ok((Start { call: calls, ..first? }, None))
    }

    /// The inner error says why no run can start there.
    fn start_at(&mut self, x: &[f64], call: usize) -> Result<Result<Start, InputError>, Error<E>> {
        let mut answer = self.task.new_answer();
        (self.function)(x, &mut answer)?;
        let merit = self.merit(x, &answer, false);
        Ok(self.check_start(&answer, merit).map(|()| Start { answer, merit, call }))
    }

    fn check_start(&self, answer: &Answer, merit: Merit) -> Result<(), InputError> {
        if !answer.f.is_finite() {
            return Err(InputError::ValueNotFinite(answer.f));
        }
        if let Some(index) = answer.subgradient.iter().position(|slope| !slope.is_finite()) {
            return Err(InputError::SubgradientNotFinite { index });
        }
        if let Some((constraints, i)) =
            self.task.constraints.zip(answer.first_unusable_constraint())
        {
            return Err(InputError::ConstraintNotFinite { name: constraints.name(i) });
        }
        if merit.objective.is_finite() { Ok(()) } else { Err(InputError::BoxTooFar) }
    }

    /// Recalls and notes the later answers there.
    pub fn remember_in(&mut self, answers: Option<&'a mut Answers>) {
        self.answers = answers;
        self.answers.iter_mut().for_each(|answers| answers.begin_run());
    }

    fn merit(&self, x: &[f64], answer: &Answer, is_recalled: bool) -> Merit {
        let Task { center, prox_parameter, constraints, .. } = self.task;
        let objective = match self.coordinates {
            Some(coordinates) => answer.f + coordinates.proximal_term(x),
            None => objective(answer.f, prox_parameter, squared_distance(x, center)),
        };
        let violation = constraints.map_or(0.0, |it| it.violation(x, &answer.constraints));
        Merit { objective, violation, is_recalled }
    }
}

impl<F: FnMut(&[f64], &mut Answer) -> Result<(), Error<E>>, E> Subject for Caller<'_, F> {
    type Error = Error<E>;

    fn evaluate(&mut self, x: &[f64], answer: &mut Answer) -> Result<Merit, Error<E>> {
        if let Some(f) = self.answers.as_mut().and_then(|it| it.recall(x, &mut answer.subgradient))
        {
            answer.f = f;
            return Ok(self.merit(x, answer, true));
        }
        (self.function)(x, answer)?;
        self.answers.iter_mut().for_each(|it| it.note(x, answer.f, &answer.subgradient));
        Ok(self.merit(x, answer, false))
    }

    fn improve(&mut self, best: &Best) -> ControlFlow<()> {
        self.on_best.as_mut().map_or(ControlFlow::Continue(()), |callback| callback(best))
    }

    fn progress(&mut self, progress: &Progress<'_>) -> ControlFlow<()> {
        self.on_progress.as_mut().map_or(ControlFlow::Continue(()), |callback| callback(progress))
    }

    fn recollect(&mut self, mut see: impl FnMut(&[f64], f64, &[f64])) {
        let known = self.answers.iter_mut().flat_map(|answers| answers.newly_trusted());
        known.for_each(|known| see(&known.x, known.value, &known.gradient));
    }
}

/// No method can work with a subgradient whose square overflows.
fn is_too_steep(answer: &Answer) -> bool {
    !dot(&answer.subgradient, &answer.subgradient).is_finite()
}
