//! A run, as Python asks for it.

use std::cell::Cell;
use std::io;
use std::ops::ControlFlow;
use std::path::PathBuf;

use numpy::PyArray1;
use proxhost_solvers::{Answer, Best, Error, InputError, Layout, Problem, Solution, Value};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::answer;
use crate::constraints::Constraints;
use crate::memory::Memory;
use crate::outcome::{Outcome, point, refusal};
use crate::vector::Vector;

/// Read from the attributes of a `proxhost._run.Request`.
#[derive(FromPyObject)]
pub struct Request {
    function: Py<PyAny>,
    center: Vector,
    prox_parameter: ProxParameter,
    bounds: Option<(Vector, Vector)>,
    constraints: Option<Constraints>,
    settings: Settings,
    on_best: Option<Py<PyAny>>,
    memory: Option<Py<Memory>>,
    /// A `proxhost._monitor.Monitor`.
    monitor: Option<Py<PyAny>>,
}

#[derive(FromPyObject)]
enum ProxParameter {
    One(f64),
    Each(Vector),
}

/// As `proxhost._settings` declares them.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Settings {
    convex: bool,
    separable: bool,
    weak_convexity: Option<f64>,
    tolerance: Option<f64>,
    gap_rtol: Option<f64>,
    gap_atol: Option<f64>,
    cutoff: Option<f64>,
    accuracy: Option<f64>,
    feasibility: f64,
    budget: usize,
    seed: u64,
    parts: Option<usize>,
    primal: bool,
    checkpoint: Option<PathBuf>,
    solver: Option<String>,
    options: Option<Vec<(String, Option<Setting>)>>,
}

#[derive(FromPyObject)]
enum Setting {
    Flag(bool),
    Integer(i64),
    Real(f64),
    Text(String),
}

impl Request {
    pub fn run(&self) -> PyResult<Outcome> {
        let problem = self.problem()?;
        match &self.memory {
            Some(memory) => memory.get().lend(|memory| self.solve(problem.memory(memory))),
            None => self.solve(problem),
        }
    }

    fn problem(&self) -> PyResult<Problem<'_>> {
        let settings = &self.settings;
        let problem = match &self.prox_parameter {
            ProxParameter::One(r) => Problem::new(&self.center.0, *r),
            ProxParameter::Each(each) => Problem::new(&self.center.0, 0.0).prox_parameters(&each.0),
        };
        let mut problem = problem
            .separable(settings.separable)
            .feasibility(settings.feasibility)
            .budget(settings.budget)
            .seed(settings.seed);
        if let Some(name) = &settings.solver {
            problem = problem.solver(name.parse().map_err(refusal)?);
        }
        for (name, setting) in settings.options.iter().flatten() {
            let value = match setting {
                None => Value::Auto,
                Some(Setting::Flag(flag)) => Value::Flag(*flag),
                Some(Setting::Integer(number)) => Value::Integer(*number),
                Some(Setting::Real(number)) => Value::Real(*number),
                Some(Setting::Text(text)) => Value::Text(text.clone()),
            };
            problem = problem.option(name, value);
        }
        if let Some(path) = &settings.checkpoint {
            problem = problem.checkpoint(path);
        }
        if let Some((lower, upper)) = &self.bounds {
            problem = problem.bounds(&lower.0, &upper.0);
        }
        if let Some(constraints) = &self.constraints {
            problem =
                constraints.linear(self.center.0.len())?.into_iter().fold(problem, Problem::linear);
        }
        let numbers = [
            (
                settings.convex.then_some(0.0).or(settings.weak_convexity),
                Problem::weak_convexity as fn(_, _) -> _,
            ),
            (settings.tolerance, Problem::tolerance),
            (settings.gap_rtol, Problem::gap_rtol),
            (settings.gap_atol, Problem::gap_atol),
            (settings.cutoff, Problem::cutoff),
            (settings.accuracy, Problem::accuracy),
        ];
        Ok(numbers
            .into_iter()
            .fold(problem, |problem, (number, set)| number.into_iter().fold(problem, set)))
    }

    fn solve(&self, problem: Problem<'_>) -> PyResult<Outcome> {
        let from_callback = Cell::new(None);
        let stop = |exception| {
            from_callback.set(Some(exception));
            ControlFlow::Break(())
        };
        let mut problem = problem.on_best(|best| self.announce(best).unwrap_or_else(stop));
        if let Some(monitor) = &self.monitor {
            problem = problem.on_progress(|progress| {
                let shown = show(monitor, progress.calls, progress.best, || progress.gap());
                shown.map_or_else(stop, ControlFlow::Continue)
            });
        }
        let ended = match self.constraints.as_ref().filter(|it| it.functions.is_some()) {
            Some(constraints) => self.solve_with_functions(problem, self.problem()?, constraints),
            None => problem.try_solve_answers(self.layout(), |x, answer| self.evaluate(x, answer)),
        };
        Python::attach(|py| match ended {
            Ok(solution) => {
                // Ctrl-C may have come since the last call.
                let exception = from_callback.take().or_else(|| py.check_signals().err());
                Ok(Outcome::finished(py, solution).raising(py, exception))
            }
            Err(Error::Function { error, best }) => Ok(Outcome::interrupted(py, error, best)),
            Err(Error::Input(InputError::Answer { cause, best })) => {
                Ok(Outcome::interrupted(py, PyValueError::new_err(cause), best))
            }
            Err(Error::Input(InputError::CheckpointIo { kind, cause, best })) => {
                Ok(Outcome::interrupted(py, io::Error::new(kind, cause).into(), best))
            }
            Err(Error::Input(error)) => Err(refusal(error)),
        })
    }

    /// Only a call tells how many constraints there are. So a `twin` of the problem is checked and
    /// run as far as its first call, whose answer then serves the real run. With a checkpoint, that is
    /// the call that checks the file.
    fn solve_with_functions(
        &self,
        problem: Problem<'_>,
        twin: Problem<'_>,
        constraints: &Constraints,
    ) -> Result<Solution, Error<PyErr>> {
        let fill = |x: &[f64], answer: &mut Answer| -> PyResult<Layout> {
            self.evaluate(x, answer)?;
            let cuts = Python::attach(|py| constraints.cuts(py, x))?;
            let layout = self.layout().constraints(cuts.inequalities, cuts.equalities());
            (answer.constraints, answer.jacobian) = (cuts.values.0, cuts.jacobian.0);
            Ok(layout)
        };
        let stopped = twin.try_solve_answers(self.layout().constraints(1, 0), |x, answer| {
            Err(fill(x, answer).map(|layout| (layout, Box::new((x.to_vec(), answer.clone())))))
        });
        let (layout, first) = match stopped {
            Ok(solution) => return Ok(solution),
            Err(Error::Input(error)) => return Err(error.into()),
            Err(Error::Function { error: first, .. }) => {
                first.map_err(|error| Error::Function { error, best: None })?
            }
        };
        let mut first = Some(first);
        problem.try_solve_answers(layout, |x, answer| {
            // Another run may have added to the checkpoint in between, and so moved that call.
            match first.take().filter(|first| first.0 == x) {
                Some(first) => *answer = first.1,
                None => _ = fill(x, answer)?,
            }
            Ok(())
        })
    }

    fn layout(&self) -> Layout {
        Layout::default().parts(self.settings.parts.unwrap_or(0))
    }

    fn evaluate(&self, x: &[f64], answer: &mut Answer) -> PyResult<()> {
        Python::attach(|py| {
            let given = self.function.bind(py).call1((PyArray1::from_slice(py, x),))?;
            answer::read(&given, self.settings.primal, answer)
        })
    }

    fn announce(&self, best: &Best) -> PyResult<ControlFlow<()>> {
        let Some(callback) = &self.on_best else { return Ok(ControlFlow::Continue(())) };
        Python::attach(|py| {
            let stops = callback.call1(py, (point(py, best), best.call))?;
            Ok(if stops.is_truthy(py)? {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            })
        })
    }
}

/// Other threads go on while the gap is worked out.
fn show(
    monitor: &Py<PyAny>,
    calls: usize,
    best: &Best,
    gap: impl FnOnce() -> Option<f64>,
) -> PyResult<()> {
    if Python::attach(|py| monitor.call_method1(py, "wants_line", (calls,))?.is_truthy(py))? {
        let figures = (best.objective, best.violation, gap());
        Python::attach(|py| monitor.call_method1(py, "show", figures).map(drop))?;
    }
    Ok(())
}
