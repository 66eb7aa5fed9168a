//! The checkpoint of `solve`, between a run and its family.

use std::path::Path;

use proxhost_checkpoint::{Checkpoint, Kind};
use proxhost_plugin_api::{Answer, Function, Instance};

use super::changes::Changes;
use super::verdict::Verdict;
use crate::os::reset_float_mode;
use crate::plugins::load::check_parts;
use crate::record::Status;

/// Why a call has no answer.
pub enum Failure {
    Family(String),
    Checkpoint(proxhost_checkpoint::Error),
}

impl From<proxhost_checkpoint::Error> for Failure {
    fn from(error: proxhost_checkpoint::Error) -> Self {
        Self::Checkpoint(error)
    }
}

impl Failure {
    /// Of a call at this `place`, before any run. A checkpoint that can't be used is bad input.
    pub fn before_run(self, place: &str) -> Verdict {
        match self {
            Self::Family(cause) => Verdict::problem_fault(&format!("at {place}: {cause}")),
            Self::Checkpoint(error) => Verdict::new(Status::Skipped, &error.to_string()),
        }
    }

    pub fn during_run(&self) -> Verdict {
        match self {
            Self::Family(cause) => Verdict::problem_fault(cause),
            Self::Checkpoint(error) => Verdict::new(Status::Failed, &error.to_string()),
        }
    }
}

/// The one that the user has named, if any, once the instance has repeated one of its answers.
pub fn open(changes: &Changes, instance: &mut Instance) -> Result<Option<Checkpoint>, Verdict> {
    let Some(path) = changes.checkpoint.as_ref().map(Path::new) else { return Ok(None) };
    let Instance { function, center, bounds, constraints, parts, .. } = instance;
    let (inequalities, equalities) = (constraints.inequalities, constraints.equalities);
    let kind = Kind { dimension: center.len(), parts: *parts, inequalities, equalities };
    let accuracy = changes.stopping.and_then(|it| it.accuracy).unwrap_or(0.0);
    let checkpoint = Checkpoint::open(path, kind, bounds.as_ref(), accuracy, |x, parts| {
        let mut answer = Answer::new(x.len(), constraints.count()).with_parts(parts);
        evaluate(&mut **function, &mut None, x, &mut answer).map(|()| answer)
    });
    checkpoint.map(Some).map_err(|failure| failure.before_run("a point of the checkpoint"))
}

/// Takes the answer from any checkpoint, or else from the family.
pub fn evaluate(
    function: &mut dyn Function,
    checkpoint: &mut Option<Checkpoint>,
    x: &[f64],
    answer: &mut Answer,
) -> Result<(), Failure> {
    if checkpoint.as_mut().map_or(Ok(false), |it| it.recall(x, answer))? {
        return Ok(());
    }
    let filled = answer.fill(function, x);
    reset_float_mode();
    filled.map_err(|error| Failure::Family(error.to_string()))?;
    check_parts(&answer.parts).map_err(Failure::Family)?;
    checkpoint.iter_mut().for_each(|checkpoint| checkpoint.append(x, answer));
    Ok(())
}
