//! What f returns, as `proxhost._oracle` gives it.

use numpy::PyReadonlyArray1;
use proxhost_solvers::{Answer, Parts};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::vector::{SparseRows, Vector};

#[derive(FromPyObject)]
enum Subgradients {
    Dense(Vector),
    Sparse(SparseRows),
}

/// Reads a value and a subgradient, or the values and subgradients of the parts, and then any primals.
pub fn read(given: &Bound<'_, PyAny>, has_primal: bool, answer: &mut Answer) -> PyResult<()> {
    let given = given.cast::<PyTuple>()?;
    let (values, subgradients) = (given.get_item(0)?, given.get_item(1)?);
    if answer.parts.count() == 0 {
        answer.f = values.extract()?;
        let slopes: PyReadonlyArray1<f64> = subgradients.extract()?;
        answer.subgradient.iter_mut().zip(slopes.as_array()).for_each(|(to, from)| *to = *from);
    } else {
        let (Vector(values), dimension) = (values.extract()?, answer.subgradient.len());
        push(&values, &subgradients.extract()?, dimension, &mut answer.parts)?;
    }
    if has_primal {
        let primal: Vec<Vector> = given.get_item(2)?.extract()?;
        answer.primal = primal.into_iter().map(|it| it.0).collect();
    }
    Ok(())
}

fn push(values: &[f64], rows: &Subgradients, dimension: usize, parts: &mut Parts) -> PyResult<()> {
    match rows {
        Subgradients::Dense(Vector(entries)) => {
            for (&value, row) in values.iter().zip(entries.chunks(dimension)) {
                parts.push_dense(value, row);
            }
        }
        Subgradients::Sparse(SparseRows { starts, columns, entries }) => {
            for (&value, ends) in values.iter().zip(starts.0.windows(2)) {
                let row = columns.0.get(ends[0]..ends[1]).zip(entries.0.get(ends[0]..ends[1]));
                let (columns, entries) = row.ok_or_else(|| {
                    PyValueError::new_err("the sparse subgradients of f have a broken `indptr`")
                })?;
                parts.push(value, columns.iter().copied().zip(entries.iter().copied()));
            }
        }
    }
    Ok(())
}
