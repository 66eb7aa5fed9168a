//! A run, as Python asks for it.

use std::ops::ControlFlow;

use numpy::{PyArray1, PyReadonlyArray1};
use proxhost_solvers::{Best, Error, Problem, Value};
use pyo3::prelude::*;

use crate::memory::Memory;
use crate::outcome::{Outcome, point, refusal};

/// Read from the attributes of a `proxhost._run.Request`.
#[derive(FromPyObject)]
pub struct Request {
    function: Py<PyAny>,
    center: Vector,
    prox_parameter: f64,
    bounds: Option<(Vector, Vector)>,
    settings: Settings,
    on_best: Option<Py<PyAny>>,
    memory: Option<Py<Memory>>,
}

/// As `proxhost._settings` declares them.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Settings {
    convex: bool,
    weak_convexity: Option<f64>,
    tolerance: Option<f64>,
    gap_rtol: Option<f64>,
    gap_atol: Option<f64>,
    cutoff: Option<f64>,
    accuracy: Option<f64>,
    budget: usize,
    seed: u64,
    solver: String,
    options: Option<Vec<(String, Option<Setting>)>>,
}

/// A copy, since the function or another thread may change the array during the run.
struct Vector(Vec<f64>);

impl FromPyObject<'_, '_> for Vector {
    type Error = PyErr;

    fn extract(array: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        Ok(Self(array.extract::<PyReadonlyArray1<f64>>()?.as_array().to_vec()))
    }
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
        let mut problem = Problem::new(&self.center.0, self.prox_parameter)
            .solver(settings.solver.parse().map_err(refusal)?)
            .budget(settings.budget)
            .seed(settings.seed);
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
        if let Some((lower, upper)) = &self.bounds {
            problem = problem.bounds(&lower.0, &upper.0);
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
        let mut from_callback = None;
        let ended = problem
            .on_best(|best| {
                self.announce(best).unwrap_or_else(|exception| {
                    from_callback = Some(exception);
                    ControlFlow::Break(())
                })
            })
            .try_solve(|x, subgradient| self.evaluate(x, subgradient));
        Python::attach(|py| match ended {
            Ok(solution) => {
                // Ctrl-C may have come since the last call.
                let exception = from_callback.or_else(|| py.check_signals().err());
                Ok(Outcome::finished(py, solution).raising(py, exception))
            }
            Err(Error::Function { error, best }) => Ok(Outcome::interrupted(py, error, best)),
            Err(Error::Input(error)) => Err(refusal(error)),
        })
    }

    fn evaluate(&self, x: &[f64], subgradient: &mut [f64]) -> PyResult<f64> {
        Python::attach(|py| {
            let answer = self.function.bind(py).call1((PyArray1::from_slice(py, x),))?;
            let (value, slopes): (f64, PyReadonlyArray1<f64>) = answer.extract()?;
            subgradient.iter_mut().zip(slopes.as_array()).for_each(|(to, from)| *to = *from);
            Ok(value)
        })
    }

    fn announce(&self, best: &Best) -> PyResult<ControlFlow<()>> {
        let Some(callback) = &self.on_best else { return Ok(ControlFlow::Continue(())) };
        Python::attach(|py| {
            let stops = callback.call1(py, point(py, &best.x, best.f, best.objective))?;
            Ok(if stops.is_truthy(py)? {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            })
        })
    }
}
