//! How a run ended, in Python's terms.

use numpy::PyArray1;
use proxhost_solvers::{Best, InputError, Solution};
use pyo3::exceptions::{PyBaseException, PyValueError};
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

/// The best point, f, F and the violation.
pub type Point = (Py<PyArray1<f64>>, f64, f64, f64);

/// An exception is handed back and not raised, so that the best point can go with it.
#[pyclass(frozen, get_all, module = "proxhost._native")]
#[derive(Default)]
pub struct Outcome {
    best: Option<Point>,
    status: String,
    reason: String,
    error_bound: Option<f64>,
    lower_bound: Option<f64>,
    gap: Option<f64>,
    weights: Option<Py<PyArray1<f64>>>,
    multipliers: Option<Py<PyArray1<f64>>>,
    /// Those of all parts, one after another.
    primal: Option<Py<PyArray1<f64>>>,
    exception: Option<Py<PyBaseException>>,
}

#[pymethods]
impl Outcome {
    /// The exception's traceback may lead back here, and the collector must see that cycle.
    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.exception)
    }
}

impl Outcome {
    pub fn finished(py: Python<'_>, solution: Solution) -> Self {
        let array = |entries| PyArray1::from_vec(py, entries).unbind();
        Self {
            best: Some((array(solution.x), solution.f, solution.objective, solution.maxcv)),
            status: solution.status.to_string(),
            reason: solution.reason,
            error_bound: solution.error_bound,
            lower_bound: solution.lower_bound,
            gap: solution.gap,
            weights: solution.weights.map(array),
            multipliers: solution.multipliers.map(array),
            primal: solution.primal.map(|parts| array(parts.concat())),
            exception: None,
        }
    }

    pub fn interrupted(py: Python<'_>, exception: PyErr, best: Option<Best>) -> Self {
        let best = best.map(|best| point(py, &best));
        Self { best, ..Self::default() }.raising(py, Some(exception))
    }

    pub fn raising(self, py: Python<'_>, exception: Option<PyErr>) -> Self {
        Self { exception: exception.map(|exception| exception.into_value(py)), ..self }
    }
}

/// Each gets an array of its own, which the caller may keep or change.
pub fn point(py: Python<'_>, best: &Best) -> Point {
    (PyArray1::from_slice(py, &best.x).unbind(), best.f, best.objective, best.violation)
}

/// The library's message, after the argument at fault where the message doesn't name it, and before
/// any advice.
pub fn refusal(error: InputError) -> PyErr {
    let argument = match error {
        InputError::BoundsLength { .. } | InputError::EmptyBox { .. } | InputError::BoxTooFar => {
            "bounds: "
        }
        InputError::Option { .. } => "options of ",
        InputError::Unsuitable { solver, .. } if solver != "separable" => "the solver ",
        _ => "",
    };
    let advice = match error {
        InputError::ValueNotFinite(_) | InputError::SubgradientNotFinite { .. } => {
            ". Start inside f's domain, or state that as `bounds`"
        }
        _ => "",
    };
    PyValueError::new_err(format!("{argument}{error}{advice}"))
}
