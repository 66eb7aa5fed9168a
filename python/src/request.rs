//! A run, as Python asks for it.

use std::ops::ControlFlow;

use numpy::{PyArray1, PyReadonlyArray1};
use proxhost_solvers::{Best, Error, Problem, Solution, Value};
use pyo3::prelude::*;

use crate::constraints::{Constraints, Cuts};
use crate::memory::Memory;
use crate::outcome::{Outcome, point, refusal};
use crate::vector::Vector;

/// Read from the attributes of a `proxhost._run.Request`.
#[derive(FromPyObject)]
pub struct Request {
    function: Py<PyAny>,
    center: Vector,
    prox_parameter: f64,
    bounds: Option<(Vector, Vector)>,
    constraints: Option<Constraints>,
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
    feasibility: f64,
    budget: usize,
    seed: u64,
    solver: String,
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
        let mut problem = Problem::new(&self.center.0, self.prox_parameter)
            .solver(settings.solver.parse().map_err(refusal)?)
            .feasibility(settings.feasibility)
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
        let mut from_callback = None;
        let problem = problem.on_best(|best| {
            self.announce(best).unwrap_or_else(|exception| {
                from_callback = Some(exception);
                ControlFlow::Break(())
            })
        });
        let ended = match self.constraints.as_ref().filter(|it| it.functions.is_some()) {
            Some(constraints) => self.solve_with_functions(problem, self.problem()?, constraints),
            None => problem.try_solve(|x, subgradient| self.evaluate(x, subgradient)),
        };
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

    /// Only a call tells how many constraints there are. So a `twin` of the problem is checked and
    /// run as far as its first call, whose answer then serves the real run.
    fn solve_with_functions(
        &self,
        problem: Problem<'_>,
        twin: Problem<'_>,
        constraints: &Constraints,
    ) -> Result<Solution, Error<PyErr>> {
        let answer = |x: &[f64]| -> PyResult<(f64, Vec<f64>, Cuts)> {
            let mut subgradient = vec![0.0; x.len()];
            let f = self.evaluate(x, &mut subgradient)?;
            Ok((f, subgradient, Python::attach(|py| constraints.cuts(py, x))?))
        };
        let first = match twin.try_solve_constrained(1, 0, |x, _, _, _| Err(answer(x))) {
            Ok(solution) => return Ok(solution),
            Err(Error::Input(error)) => return Err(error.into()),
            Err(Error::Function { error: first, .. }) => {
                first.map_err(|error| Error::Function { error, best: None })?
            }
        };
        let (inequalities, equalities) = (first.2.inequalities, first.2.equalities());
        let mut first = Some(first);
        problem.try_solve_constrained(
            inequalities,
            equalities,
            |x, subgradient, values, jacobian| {
                let (f, slopes, cuts) = first.take().map_or_else(|| answer(x), Ok)?;
                for (to, from) in
                    [(subgradient, slopes), (values, cuts.values.0), (jacobian, cuts.jacobian.0)]
                {
                    to.iter_mut().zip(from).for_each(|(to, from)| *to = from);
                }
                Ok(f)
            },
        )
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
            let stops = callback.call1(py, (point(py, best),))?;
            Ok(if stops.is_truthy(py)? {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            })
        })
    }
}
