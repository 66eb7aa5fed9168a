//! A run that the caller's own loop drives.

mod error;
mod relay;

use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, JoinHandle};
use std::{fmt, panic};

use proxhost_plugin_api::Answer;
use proxhost_referee::Best;

pub use self::error::RunError;
use self::relay::Event;
pub use self::relay::Relay;
use super::solution::Solution;

/// A run that gives out points and is told their answers, where [`solve`](crate::Problem::solve)
/// calls a closure. It makes the same calls, and ends with the same bits.
///
/// ```
/// use proxhost_solvers::{Problem, Run};
///
/// let center = vec![3.0, -0.2];
/// let mut run = Run::new(move |relay| relay.solve(Problem::new(&center, 2.0).convex(true)))?;
/// while let Some(x) = run.ask() {
///     let signs: Vec<f64> = x.iter().map(|x| x.signum()).collect();
///     run.tell(x.iter().map(|x| x.abs()).sum(), &signs)?;
/// }
/// assert!((run.solution().unwrap().x[0] - 2.5).abs() < 1e-12);
/// # Ok::<(), proxhost_solvers::RunError>(())
/// ```
///
/// The solver has a thread of its own, which works only during [`new`](Self::new) and
/// [`tell`](Self::tell). A panic there, as in a constraint's closure, unwinds to their caller.
/// Dropping the run ends it, and joins the thread.
pub struct Run {
    /// There is none once the run is over.
    worker: Option<Worker>,
    point: Vec<f64>,
    is_asked: bool,
    best: Option<Best>,
    solution: Option<Solution>,
}

struct Worker {
    thread: JoinHandle<()>,
    answers: Sender<Answer>,
    events: Receiver<Event>,
}

impl Run {
    /// Starts a run. `pose` builds a [`Problem`](crate::Problem) and gives it to the [`Relay`]. It
    /// is called on the run's thread, so the problem may borrow whatever `pose` owns.
    /// A [`Memory`](crate::Memory) that is to outlive the run goes in by an `Arc<Mutex<_>>`.
    ///
    /// A wrong problem gives [`RunError::Input`].
    pub fn new(pose: impl FnOnce(Relay) + Send + 'static) -> Result<Self, RunError> {
        let ((answers, told), (report, events)) = (mpsc::channel(), mpsc::channel());
        let thread = thread::Builder::new()
            .name("proxhost run".into())
            .spawn(move || pose(Relay::new(told, report)))
            .map_err(|error| RunError::NoThread(error.to_string()))?;
        let worker = Some(Worker { thread, answers, events });
        let mut run = Self { worker, point: vec![], is_asked: false, best: None, solution: None };
        run.advance()?;
        Ok(run)
    }

    /// The point at which f is wanted, or `None` once the run is over. It stays the same until it
    /// is answered.
    pub fn ask(&mut self) -> Option<Vec<f64>> {
        self.is_asked = true;
        (!self.is_done()).then(|| self.point.clone())
    }

    /// Gives the value and a subgradient at the point that was asked for, and waits until the solver
    /// has its next point or is done. Outside f's domain the value should be infinity or NaN.
    ///
    /// [`RunError::Input`] ends the run. Any other error leaves it as it was.
    pub fn tell(&mut self, f: f64, subgradient: &[f64]) -> Result<(), RunError> {
        let mut answer = Answer::new(0, 0);
        (answer.f, answer.subgradient) = (f, subgradient.to_vec());
        self.tell_answer(answer)
    }

    /// Like [`tell`](Self::tell), with the parts, constraints and primals that
    /// [`try_solve_answers`](crate::Problem::try_solve_answers) describes.
    ///
    /// ```
    /// use proxhost_solvers::{Answer, Layout, Problem, Run};
    ///
    /// let mut run = Run::new(|relay| {
    ///     let problem = Problem::new(&[3.0, 0.25], 2.0).convex(true);
    ///     relay.solve_answers(Layout::default().parts(2), problem);
    /// })?;
    /// while let Some(x) = run.ask() {
    ///     let mut answer = Answer::new(x.len(), 0).with_parts(2);
    ///     for (i, x) in x.iter().enumerate() {
    ///         answer.parts.push(x.abs(), [(i, x.signum())]);
    ///     }
    ///     run.tell_answer(answer)?;
    /// }
    /// assert!((run.solution().unwrap().f - 2.5).abs() < 1e-4);
    /// # Ok::<(), proxhost_solvers::RunError>(())
    /// ```
    pub fn tell_answer(&mut self, answer: Answer) -> Result<(), RunError> {
        let worker = self.worker.as_ref().ok_or(RunError::Done)?;
        if !self.is_asked {
            return Err(RunError::NotAsked);
        }
        // If the thread has gone, its events say why.
        _ = worker.answers.send(answer);
        self.advance()
    }

    /// Whether the run is over, with a solution or by an error.
    pub fn is_done(&self) -> bool {
        self.worker.is_none()
    }

    /// The best point so far. There is none until the start is answered.
    pub fn best(&self) -> Option<&Best> {
        self.best.as_ref()
    }

    /// The solution, once the run has ended without an error.
    pub fn solution(&self) -> Option<&Solution> {
        self.solution.as_ref()
    }

    /// Waits until the solver needs an answer, or has ended.
    fn advance(&mut self) -> Result<(), RunError> {
        let ending = loop {
            match self.worker.as_ref().and_then(|worker| worker.events.recv().ok()) {
                Some(Event::Best(best)) => self.best = Some(best),
                Some(Event::Point(x)) => {
                    (self.point, self.is_asked) = (x, false);
                    return Ok(());
                }
                Some(Event::Refused(cause)) => return Err(RunError::Answer(cause)),
                Some(Event::Ended(ending)) => break ending.map_err(RunError::Input),
                None => break Err(RunError::NoProblem),
            }
        };
        self.join().unwrap_or_else(|payload| panic::resume_unwind(payload));
        self.solution = Some(ending?);
        Ok(())
    }

    fn join(&mut self) -> thread::Result<()> {
        let Some(Worker { thread, answers, .. }) = self.worker.take() else { return Ok(()) };
        drop(answers);
        thread.join()
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        // The thread has printed any panic, and a second one here could abort.
        _ = self.join();
    }
}

impl fmt::Debug for Run {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut run = formatter.debug_struct("Run");
        run.field("is_done", &self.is_done()).field("best", &self.best).finish_non_exhaustive()
    }
}
