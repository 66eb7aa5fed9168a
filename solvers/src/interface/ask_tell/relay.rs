//! The solver's side of ask and tell.

use std::sync::mpsc::{Receiver, RecvError, Sender};

use proxhost_plugin_api::Answer;
use proxhost_referee::Best;

use crate::interface::error::{Error, InputError};
use crate::interface::layout::{Layout, Reader};
use crate::interface::problem::Problem;
use crate::interface::solution::Solution;

/// What the solver's thread reports.
pub enum Event {
    Best(Best),
    Point(Vec<f64>),
    /// The answer doesn't fit, and another is awaited.
    Refused(String),
    Ended(Result<Solution, InputError>),
}

/// Stands in for f on the thread of a [`Run`](crate::Run): it passes each point to `ask`, and
/// returns what is told.
#[derive(Debug)]
pub struct Relay {
    answers: Receiver<Answer>,
    events: Sender<Event>,
}

impl Relay {
    pub(super) fn new(answers: Receiver<Answer>, events: Sender<Event>) -> Self {
        Self { answers, events }
    }

    /// Solves `problem` by ask and tell. It returns once the run is over, or dropped.
    pub fn solve(self, problem: Problem<'_>) {
        self.solve_answers(Layout::default(), problem);
    }

    /// Like [`solve`](Self::solve), for [answers](crate::Run::tell_answer) of this layout.
    pub fn solve_answers(self, layout: Layout, problem: Problem<'_>) {
        let problem = problem.watched(|best| self.report(Event::Best(best.clone())));
        let mut reader = None;
        let ended = problem.try_solve_answers(layout, |x, answer| {
            self.report(Event::Point(x.to_vec()));
            *answer = self.fitting_answer(&mut reader, layout, x.len())?;
            Ok::<_, RecvError>(())
        });
        match ended {
            Ok(solution) => self.report(Event::Ended(Ok(solution))),
            Err(Error::Input(error)) => self.report(Event::Ended(Err(error))),
            // The run was dropped.
            Err(Error::Function { .. }) => {}
        }
    }

    /// The problem's own reader would end the run on a bad answer, so another sees each first.
    fn fitting_answer(
        &self,
        kept: &mut Option<Reader>,
        layout: Layout,
        dimension: usize,
    ) -> Result<Answer, RecvError> {
        loop {
            let mut answer = self.answers.recv()?;
            // A refused answer must not set the lengths of the primals.
            let mut fresh = Reader::new(layout, dimension, true);
            match kept.as_mut().unwrap_or(&mut fresh).complete(&mut answer) {
                Ok(()) => {
                    if answer.f.is_finite() {
                        kept.get_or_insert(fresh);
                    }
                    return Ok(answer);
                }
                Err(cause) => self.report(Event::Refused(cause)),
            }
        }
    }

    fn report(&self, event: Event) {
        // If the run was dropped, the wait for the next answer shows that.
        _ = self.events.send(event);
    }
}
