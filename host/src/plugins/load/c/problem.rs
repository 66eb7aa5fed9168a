//! An instance that a C family built.

use std::ffi::c_void;
use std::slice;

use proxhost_plugin_api::{Error, Function, Instance};

use super::extensions;
use super::layout::{Evaluate, Note, OK, RawProblem};
use crate::plugins::load::check_dimension;

/// # Safety
/// `center` and `solution` are null or hold `dimension` numbers, and both functions take `context`.
pub unsafe fn adopt(problem: &RawProblem) -> Result<Instance, Error> {
    let dimension = check_dimension(problem.dimension).map_err(Error::new)?;
    let read = |vector: *const f64| {
        // SAFETY: the caller's promise.
        (!vector.is_null()).then(|| unsafe { slice::from_raw_parts(vector, dimension) }.to_vec())
    };
    let center = read(problem.center).ok_or(Error::new("it left `center` NULL"))?;
    let evaluate = problem.evaluate.ok_or(Error::new("it left `evaluate` NULL"))?;
    let function =
        CFunction { evaluate, context: problem.context, x: center.clone(), note: Note::new() };
    let mut instance = Instance::new(function, center, problem.prox_parameter)
        .with_convexity(problem.convex != 0)
        .with_optimum_precision(problem.optimum_precision);
    instance.solution = read(problem.solution);
    instance.optimal_value = Some(problem.optimal_value).filter(|value| !value.is_nan());
    for known in extensions::KNOWN {
        // SAFETY: the caller's promise.
        let offer =
            problem.extension.map(|ask| unsafe { ask(problem.context, known.name.as_ptr()) });
        if let Some(table) = offer.filter(|table| !table.is_null()) {
            // SAFETY: under that name it offers that extension's table.
            instance = unsafe { (known.adopt)(table, instance) }?;
        }
    }
    Ok(instance)
}

struct CFunction {
    evaluate: Evaluate,
    context: *mut c_void,
    /// The plugin's own copy, so that writing on it can't move the point that is scored.
    x: Vec<f64>,
    note: Note,
}

impl Function for CFunction {
    fn evaluate(&mut self, x: &[f64], subgradient: &mut [f64]) -> Result<f64, Error> {
        if x.len() != self.x.len() || subgradient.len() != self.x.len() {
            return Err(Error::new("a point has the wrong length"));
        }
        self.x.copy_from_slice(x);
        let (mut value, n) = (f64::NAN, x.len() as i64);
        // SAFETY: `context` is the plugin's own, and both vectors hold `n` numbers.
        match unsafe {
            (self.evaluate)(
                self.context,
                n,
                self.x.as_mut_ptr(),
                &mut value,
                subgradient.as_mut_ptr(),
                &mut self.note,
            )
        } {
            OK => Ok(value),
            status => Err(Error::new(self.note.reason(status))),
        }
    }
}
