//! `proxhost._native`: the solvers, on flat arrays of float64.
//!
//! Shapes, other types of array and the public signatures are the business of the Python code
//! beside this. `_native.pyi` declares what it sees.

#![cfg(feature = "module")]

mod answer;
mod constraints;
mod memory;
mod outcome;
mod request;
mod vector;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use proxhost_solvers::Method;
    use pyo3::prelude::*;

    use crate::constraints::Constraints;
    #[pymodule_export]
    use crate::memory::Memory;
    use crate::outcome::{Outcome, refusal};
    use crate::request::Request;
    use crate::vector::Vector;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Makes the run that `request` describes. Other threads go on while the solver thinks.
    #[pyfunction]
    fn solve(py: Python<'_>, request: Request) -> PyResult<Outcome> {
        py.detach(|| request.run())
    }

    #[pyfunction]
    fn violation(py: Python<'_>, constraints: Constraints, x: Vector) -> PyResult<f64> {
        constraints.violation(py, &x.0)
    }

    #[pyfunction]
    fn solvers() -> Vec<&'static str> {
        Method::STOCK.iter().map(|method| method.name()).collect()
    }

    #[pyfunction]
    fn options_of(solver: &str) -> PyResult<Vec<String>> {
        let manifest = solver.parse::<Method>().map_err(refusal)?.manifest();
        Ok(manifest.settings.into_iter().map(|setting| setting.name).collect())
    }
}
