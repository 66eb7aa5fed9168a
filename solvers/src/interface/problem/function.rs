//! One whole answer: from the caller's f and constraints, or from the checkpoint.

use std::path::Path;

use proxhost_checkpoint::{Checkpoint, Kind};
use proxhost_plugin_api::{Answer, Task};
use proxhost_referee::{Ending, Ruling};

use super::constraints::Closures;
use crate::interface::error::{Error, InputError};
use crate::interface::layout::Reader;

pub struct Function<'a, F> {
    f: F,
    reader: Reader,
    closures: Closures<'a>,
    checkpoint: Option<Checkpoint>,
}

impl<'a, F: FnMut(&[f64], &mut Answer) -> Result<(), E>, E> Function<'a, F> {
    pub fn new(f: F, reader: Reader, closures: Closures<'a>) -> Self {
        Self { f, reader, closures, checkpoint: None }
    }

    /// Takes a call, if the file has any to check.
    pub fn open_checkpoint(
        &mut self,
        path: &Path,
        task: &Task<'_>,
        accuracy: f64,
    ) -> Result<(), Error<E>> {
        let counts = task.constraints.map(|it| (it.inequalities, it.equalities));
        let (inequalities, equalities) = counts.unwrap_or_default();
        let (dimension, parts) = (task.center.len(), self.reader.parts());
        let kind = Kind { dimension, parts, inequalities, equalities };
        let checkpoint = Checkpoint::open(path, kind, task.bounds, accuracy, |x, _| {
            let mut answer = task.new_answer();
            self.reader.prepare(&mut answer);
            self.call(x, &mut answer)?;
            let whole = answer.clone();
            self.reader.hide_parts(&mut answer);
            Ok::<_, Error<E>>(whole)
        });
        self.checkpoint = Some(checkpoint?);
        Ok(())
    }

    /// The checkpoint has the parts even where this solver doesn't see them, since the next may.
    pub fn answer(&mut self, x: &[f64], answer: &mut Answer) -> Result<(), Error<E>> {
        self.reader.prepare(answer);
        if !self.checkpoint.as_mut().map_or(Ok(false), |it| it.recall(x, answer))? {
            self.call(x, answer)?;
            self.checkpoint.iter_mut().for_each(|checkpoint| checkpoint.append(x, answer));
        }
        self.reader.hide_parts(answer);
        Ok(())
    }

    /// A run ends in an error if its last call has not reached the checkpoint, as for any other call.
    pub fn confirm(&self, mut ruling: Ruling<Error<E>>) -> Ruling<Error<E>> {
        if let Some(Err(error)) = self.checkpoint.as_ref().map(Checkpoint::written) {
            ruling.ending = Ending::Function(error.into());
        }
        ruling
    }

    fn call(&mut self, x: &[f64], answer: &mut Answer) -> Result<(), Error<E>> {
        (self.f)(x, answer).map_err(|error| Error::Function { error, best: None })?;
        self.reader.complete(answer).map_err(|cause| InputError::Answer { cause, best: None })?;
        self.closures.evaluate(x, answer);
        Ok(())
    }
}
