//! The host's side: safe calls into a plugin whose layout has been checked.

use std::ptr;

use abi_stable::std_types::{ROption, RSlice, RSliceMut, RStr, RVec};

use super::bounds::{self, BoundsTable, RawBounds};
use super::contain_panic;
use super::convert::to_entries;
use super::layout::{RawError, RawExtension, RawFunction, RawOracle, RootRef};
use crate::{
    Bounds, Converged, Error, Extension, Function, Instance, Manifest, OracleSource, Role, Stop,
    Task, Values,
};

/// A loaded Rust plugin.
#[derive(Clone, Copy)]
pub struct Imported(RootRef);

impl Imported {
    /// Wraps the root that abi_stable's `init_root_module` returned.
    pub fn new(root: RootRef) -> Self {
        Self(root)
    }

    /// What the plugin says of itself.
    pub fn manifest(self) -> Result<Manifest, Error> {
        let role = if self.0.solver().is_some() { Role::Solver } else { Role::Family };
        let raw = self.0.manifest()().into_result().map_err(RawError::into_error)?;
        let mut manifest = raw.into_manifest(role)?;
        manifest.requirements.takes_bounds = self.solver_extension(bounds::NAME).is_some();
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
        let mut lent = Lent { source, bounds: task.bounds };
        let oracle = RawOracle {
            center: task.center.into(),
            prox_parameter: task.prox_parameter,
            budget: task.budget as u64,
            seed: task.seed,
            convex: task.convex,
            context: ptr::from_mut(&mut lent).cast(),
            call: call_source,
            extension: source_extension,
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
        let function = ImportedFunction(problem.function);
        Ok(Instance {
            bounds: function.bounds()?,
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

/// What an oracle's `context` points at.
struct Lent<'a> {
    source: &'a mut dyn OracleSource,
    bounds: Option<&'a Bounds>,
}

unsafe extern "C" fn call_source(
    context: *mut (),
    x: RSlice<'_, f64>,
    mut subgradient: RSliceMut<'_, f64>,
) -> ROption<f64> {
    // SAFETY: the plugin passes back the pointer made in `solve`, one call at a time.
    let Lent { source, .. } = unsafe { &mut *context.cast() };
    contain_panic(|| Ok(source.call(&x, &mut subgradient))).unwrap_or(None).into()
}

unsafe extern "C" fn source_extension(context: *mut (), name: RStr<'_>) -> RawExtension {
    // SAFETY: as in `call_source`.
    let Lent { source, bounds } = unsafe { &mut *context.cast() };
    Extension::answer(|| match name.as_str() {
        bounds::NAME => bounds.map(|_| Extension::new(&BoundsTable { read: read_box })),
        name => source.extension(name),
    })
}

unsafe extern "C" fn read_box(context: *mut ()) -> RawBounds {
    // SAFETY: as in `call_source`.
    let Lent { bounds, .. } = unsafe { &*context.cast() };
    bounds.map(RawBounds::from).unwrap_or_default()
}

struct ImportedFunction(RawFunction);

impl ImportedFunction {
    fn bounds(&self) -> Result<Option<Bounds>, Error> {
        let RawFunction { context, extension, .. } = self.0;
        // SAFETY: `context` is the plugin's own and is not released before `drop`.
        unsafe { bounds::read(extension(context, bounds::NAME.into()), context) }
    }
}

impl Function for ImportedFunction {
    fn evaluate(&mut self, x: &[f64], subgradient: &mut [f64]) -> Result<f64, Error> {
        // SAFETY: `context` is the plugin's own and is not released before `drop`.
        unsafe { (self.0.evaluate)(self.0.context, x.into(), subgradient.into()) }
            .into_result()
            .map_err(RawError::into_error)
    }

    fn extension(&mut self, name: &str) -> Option<Extension> {
        // SAFETY: as in `evaluate`.
        Extension::from_raw(unsafe { (self.0.extension)(self.0.context, name.into()) })
    }
}

impl Drop for ImportedFunction {
    fn drop(&mut self) {
        // SAFETY: `context` is the plugin's own, and this is its last use.
        unsafe { (self.0.release)(self.0.context) }
    }
}
