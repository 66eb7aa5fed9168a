//! Flat arrays from Python.

use numpy::{Element, PyReadonlyArray1};
use pyo3::prelude::*;

/// A copy, since the function or another thread may change the array during the run.
#[derive(Default)]
pub struct Vector<T = f64>(pub Vec<T>);

/// Compressed sparse rows.
#[derive(FromPyObject)]
pub struct SparseRows {
    pub starts: Vector<usize>,
    pub columns: Vector<usize>,
    pub entries: Vector,
}

impl<T: Element + Clone> FromPyObject<'_, '_> for Vector<T> {
    type Error = PyErr;

    fn extract(array: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        Ok(Self(array.extract::<PyReadonlyArray1<T>>()?.as_array().to_vec()))
    }
}
