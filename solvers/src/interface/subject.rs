//! The caller's function, callback and memory, as the referee sees them.

use std::ops::ControlFlow;

use proxhost_plugin_api::Task;
use proxhost_plugin_api::best::objective;
use proxhost_referee::{Answer, Best, Subject};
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

impl<F: FnMut(&[f64], &mut [f64]) -> Result<f64, E>, E> Caller<'_, F> {
    /// The free call, with its subgradient.
    pub fn start(&mut self) -> Result<(Answer, Vec<f64>), Error<E>> {
        let start = self.task.start();
        let mut subgradient = vec![0.0; start.len()];
        let f = (self.function)(&start, &mut subgradient)
            .map_err(|error| Error::Function { error, best: None })?;
        if !f.is_finite() {
            return Err(InputError::ValueNotFinite(f).into());
        }
        if let Some(index) = subgradient.iter().position(|slope| !slope.is_finite()) {
            return Err(InputError::SubgradientNotFinite { index }.into());
        }
        let answer = self.answer(&start, f, false);
        if !answer.objective.is_finite() {
            return Err(InputError::BoxTooFar.into());
        }
        self.answers.iter_mut().for_each(|answers| answers.begin_run());
        Ok((answer, subgradient))
    }

    fn answer(&self, x: &[f64], f: f64, is_recalled: bool) -> Answer {
        let objective =
            objective(f, self.task.prox_parameter, squared_distance(x, self.task.center));
        Answer { f, objective, is_recalled }
    }
}

impl<F: FnMut(&[f64], &mut [f64]) -> Result<f64, E>, E> Subject for Caller<'_, F> {
    type Error = E;

    fn evaluate(&mut self, x: &[f64], subgradient: &mut [f64]) -> Result<Answer, E> {
        if let Some(f) = self.answers.as_mut().and_then(|answers| answers.recall(x, subgradient)) {
            return Ok(self.answer(x, f, true));
        }
        subgradient.fill(0.0);
        let f = (self.function)(x, subgradient)?;
        self.answers.iter_mut().for_each(|answers| answers.note(x, f, subgradient));
        Ok(self.answer(x, f, false))
    }

    fn improve(&mut self, best: &Best) -> ControlFlow<()> {
        self.on_best.as_mut().map_or(ControlFlow::Continue(()), |callback| callback(best))
    }

    fn recollect(&mut self, mut see: impl FnMut(&[f64], f64, &[f64])) {
        let known = self.answers.iter_mut().flat_map(|answers| answers.newly_trusted());
        known.for_each(|known| see(&known.x, known.value, &known.gradient));
    }
}
