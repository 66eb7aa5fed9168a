//! The host's side: safe calls into a plugin whose layout has been checked.

use std::ptr;

use abi_stable::std_types::{RNone, ROption, RSlice, RSliceMut, RVec};

use super::contain_panic;
use super::convert::to_entries;
use super::extensions::{self, Context, Peer, Side, Structure};
use super::layout::{RawError, RawFunction, RawOracle, RootRef};
use crate::{
    Converged, Error, Extension, Function, Instance, Manifest, OracleSource, Parts, Role, Stop,
    Task, Values,
};

/// A loaded Rust plugin.
#[derive(Clone, Copy)]
pub struct Imported(RootRef);

impl Imported {
    /// Wraps a plugin's root.
    ///
    /// # Safety
    /// The root is what abi_stable's `init_root_module` returned, for a library that is never
    /// unloaded. The pointers that its functions hand out are trusted.
    pub unsafe fn from_root(root: RootRef) -> Self {
        Self(root)
    }

    #[doc(hidden)]
    #[deprecated(note = "it trusts the root's pointers; use `from_root`, which says so")]
    pub fn new(root: RootRef) -> Self {
        Self(root)
    }

    /// What the plugin says of itself.
    pub fn manifest(self) -> Result<Manifest, Error> {
        let role = if self.0.solver().is_some() { Role::Solver } else { Role::Family };
        let raw = self.0.manifest()().into_result().map_err(RawError::into_error)?;
        let mut manifest = raw.into_manifest(role)?;
        for known in extensions::KNOWN {
            *(known.flag)(&mut manifest.requirements) = self.solver_extension(known.name).is_some();
        }
        Ok(manifest)
    }

    /// Asks whether these options or parameters fit together.
    pub fn check(self, values: &Values) -> Result<(), Error> {
        self.0.check()(to_entries(values).as_slice().into())
            .into_result()
            .map_err(RawError::into_error)
    }

    /// Asks the plugin for an extension.
    pub fn extension(self, name: &str) -> Option<Extension> {
        Extension::from_raw(self.0.extension()(name.into()))
    }

    /// Asks the plugin's solver for an extension.
    pub fn solver_extension(self, name: &str) -> Option<Extension> {
        Extension::from_raw((self.0.solver().into_option()?.extension)(name.into()))
    }

    /// Makes one run of a solver.
    pub fn solve(
        self,
        task: Task<'_>,
        options: &Values,
        source: &mut dyn OracleSource,
    ) -> Result<Converged, Stop> {
        let solver = self.0.solver().into_option().ok_or(Error::new("it is not a solver"))?;
        let structure = Structure {
            bounds: task.bounds.cloned(),
            constraints: task.constraints.cloned().unwrap_or_default(),
            parts: task.parts,
        };
        let mut lent = Context::new(structure, Side::Oracle(source));
        let oracle = RawOracle {
            center: task.center.into(),
            prox_parameter: task.prox_parameter,
            budget: task.budget as u64,
            seed: task.seed,
            convex: task.convex,
            context: ptr::from_mut(&mut lent).cast(),
            call: call_source,
            extension: extensions::look_up,
        };
        // SAFETY: `context` points at `lent`, which outlives the call and is not used meanwhile.
        unsafe { (solver.solve)(&oracle, to_entries(options).as_slice().into()) }.into_result()
    }

    /// Draws one instance of a family.
    pub fn build(self, parameters: &Values, seed: u64) -> Result<Instance, Error> {
        let family = self.0.family().into_option().ok_or(Error::new("it is not a family"))?;
        let problem = (family.build)(to_entries(parameters).as_slice().into(), seed)
            .into_result()
            .map_err(RawError::into_error)?;
        // SAFETY: `context` is the plugin's own, and is not released before the function is dropped.
        let peer = unsafe { Peer::new(problem.function.context, problem.function.extension) };
        let function = ImportedFunction(problem.function, peer);
        let Structure { bounds, constraints, parts } = function.1.structure()?;
        Ok(Instance {
            bounds,
            constraints,
            parts,
            function: Box::new(function),
            center: problem.center.into(),
            prox_parameter: problem.prox_parameter,
            convex: problem.convex,
            solution: problem.solution.map(RVec::into_vec).into(),
            optimal_value: problem.optimal_value.into(),
            optimum_precision: problem.optimum_precision,
        })
    }
}

unsafe extern "C" fn call_source(
    context: *mut (),
    x: RSlice<'_, f64>,
    mut subgradient: RSliceMut<'_, f64>,
) -> ROption<f64> {
    // SAFETY: the plugin passes back the pointer made in `solve`, one call at a time.
    let Side::Oracle(source) = &mut unsafe { Context::at(context) }.side else { return RNone };
    contain_panic(|| Ok(source.call(&x, &mut subgradient))).unwrap_or(None).into()
}

struct ImportedFunction(RawFunction, Peer);

impl Function for ImportedFunction {
    fn evaluate(&mut self, x: &[f64], subgradient: &mut [f64]) -> Result<f64, Error> {
        // SAFETY: `context` is the plugin's own and is not released before `drop`.
        unsafe { (self.0.evaluate)(self.0.context, x.into(), subgradient.into()) }
            .into_result()
            .map_err(RawError::into_error)
    }

    fn constraints(
        &mut self,
        x: &[f64],
        values: &mut [f64],
        rows: &mut [f64],
    ) -> Result<(), Error> {
        self.1.constraints(x, values, rows)
    }

    fn parts(&mut self, x: &[f64], parts: &mut Parts) -> Result<(), Error> {
        self.1.parts(x, parts)
    }

    fn extension(&mut self, name: &str) -> Option<Extension> {
        self.1.extension(name)
    }
}

impl Drop for ImportedFunction {
    fn drop(&mut self) {
        // SAFETY: `context` is the plugin's own, and this is its last use.
        unsafe { (self.0.release)(self.0.context) }
    }
}
