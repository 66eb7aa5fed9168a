//! Constraints, as `proxhost._constraints` gives them.

use numpy::PyArray1;
use proxhost_solvers::Linear;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::vector::{SparseRows, Vector};

#[derive(FromPyObject)]
pub struct Constraints {
    rows: Option<Rows>,
    pub functions: Option<Py<PyAny>>,
}

#[derive(FromPyObject)]
struct Rows {
    matrix: SparseRows,
    lower: Vector,
    upper: Vector,
}

/// The inequalities and then the equalities at one point. Python keeps their numbers the same.
#[derive(Default, FromPyObject)]
pub struct Cuts {
    pub inequalities: usize,
    pub values: Vector,
    pub jacobian: Vector,
}

impl Cuts {
    pub fn equalities(&self) -> usize {
        self.values.0.len().saturating_sub(self.inequalities)
    }
}

impl Constraints {
    pub fn linear(&self, dimension: usize) -> PyResult<Option<Linear>> {
        let Some(Rows { matrix, lower, upper }) = &self.rows else {
            return Ok(None);
        };
        let SparseRows { starts, columns, entries } = matrix;
        let (starts, columns, entries) = (starts.0.clone(), columns.0.clone(), entries.0.clone());
        let linear = Linear::sparse(dimension, starts, columns, entries, &lower.0, &upper.0);
        linear.map(Some).map_err(|error| PyValueError::new_err(error.to_string()))
    }

    pub fn cuts(&self, py: Python<'_>, x: &[f64]) -> PyResult<Cuts> {
        let Some(functions) = &self.functions else { return Ok(Cuts::default()) };
        functions.bind(py).call1((PyArray1::from_slice(py, x),))?.extract()
    }

    pub fn violation(&self, py: Python<'_>, x: &[f64]) -> PyResult<f64> {
        let mut constraints = proxhost_plugin_api::Constraints::default();
        constraints.linear = self.linear(x.len())?;
        let cuts = self.cuts(py, x)?;
        (constraints.inequalities, constraints.equalities) = (cuts.inequalities, cuts.equalities());
        Ok(constraints.violation(x, &cuts.values.0))
    }
}
