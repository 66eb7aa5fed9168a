//! The caller's function, callback and memory, as the referee sees them.

use std::ops::ControlFlow;

use proxhost_plugin_api::best::objective;
use proxhost_plugin_api::{Answer, Task};
use proxhost_referee::{Best, Merit, Subject};
use proxhost_vector::squared_distance;

use super::answers::Answers;
use super::error::{Error, InputError};

pub type Callback<'a> = Box<dyn FnMut(&Best) -> ControlFlow<()> + 'a>;

pub struct Caller<'a, F> {
    pub task: Task<'a>,
    pub function: F,
    pub on_best: Option<Callback<'a>>,
    pub answers: Option<&'a mut Answers>,
}

impl<'a, F: FnMut(&[f64], &mut Answer) -> Result<(), Error<E>>, E> Caller<'a, F> {
    /// The free call.
    pub fn start(&mut self) -> Result<(Answer, Merit), Error<E>> {
        let (start, mut answer) = (self.task.start(), self.task.new_answer());
        (self.function)(&start, &mut answer)?;
        if !answer.f.is_finite() {
            return Err(InputError::ValueNotFinite(answer.f).into());
        }
        if let Some(index) = answer.subgradient.iter().position(|slope| !slope.is_finite()) {
            return Err(InputError::SubgradientNotFinite { index }.into());
        }
        if let Some((constraints, i)) =
            self.task.constraints.zip(answer.first_unusable_constraint())
        {
            return Err(InputError::ConstraintNotFinite { name: constraints.name(i) }.into());
        }
        let merit = self.merit(&start, &answer, false);
        if !merit.objective.is_finite() {
            return Err(InputError::BoxTooFar.into());
        }
        Ok((answer, merit))
    }

    /// Recalls and notes the later answers there.
    pub fn remember_in(&mut self, answers: Option<&'a mut Answers>) {
        self.answers = answers;
        self.answers.iter_mut().for_each(|answers| answers.begin_run());
    }

    fn merit(&self, x: &[f64], answer: &Answer, is_recalled: bool) -> Merit {
        let Task { center, prox_parameter, constraints, .. } = self.task;
        let objective = objective(answer.f, prox_parameter, squared_distance(x, center));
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

    fn recollect(&mut self, mut see: impl FnMut(&[f64], f64, &[f64])) {
        let known = self.answers.iter_mut().flat_map(|answers| answers.newly_trusted());
        known.for_each(|known| see(&known.x, known.value, &known.gradient));
    }
}
