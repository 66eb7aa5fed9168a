//! The plugin's side: entry points that wrap an author's trait. None of them lets a panic out.

use abi_stable::library::{CheckTypeLayout, RootModuleResult};
use abi_stable::prefix_type::PrefixTypeTrait;
use abi_stable::std_types::{RNone, RResult, RSlice, RSliceMut, RSome, RStr, RVec};

pub use abi_stable::library::LibHeader;

use super::contain_panic;
use super::convert::to_values;
use super::extensions::{self, Context, Peer, Side, Structure};
use super::layout::{
    RawEntry, RawError, RawExtension, RawFamily, RawFunction, RawManifest, RawOracle, RawOutcome,
    RawProblem, RawSolver, Root, RootRef,
};
use crate::{
    Bounds, Error, Extension, Family, Linear, Manifest, Oracle, OracleSource, Parts, Settings,
    Solver, Task,
};

/// Makes this library a proxhost plugin that provides one [`Solver`](crate::Solver).
#[macro_export]
macro_rules! export_solver {
    ($solver:ty) => {
        $crate::export_header!($crate::abi::export::solver_header::<$solver>());
    };
}

/// Makes this library a proxhost plugin that provides one [`Family`](crate::Family).
#[macro_export]
macro_rules! export_family {
    ($family:ty) => {
        $crate::export_header!($crate::abi::export::family_header::<$family>());
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! export_header {
    ($header:expr) => {
        #[doc(hidden)]
        #[unsafe(no_mangle)]
        pub static PROXHOST_RUST_PLUGIN: $crate::abi::export::LibHeader = $header;
    };
}

pub const fn solver_header<S: Solver>() -> LibHeader {
    // SAFETY: `solver_root` returns a `RootRef`.
    unsafe { LibHeader::from_constructor::<RootRef>(solver_root::<S>, CheckTypeLayout::Yes) }
}

pub const fn family_header<F: Family>() -> LibHeader {
    // SAFETY: `family_root` returns a `RootRef`.
    unsafe { LibHeader::from_constructor::<RootRef>(family_root::<F>, CheckTypeLayout::Yes) }
}

fn publish(root: Root) -> RootModuleResult {
    // Each library asks the processor for its features once, which is slow in a virtual machine.
    // Asked now, the answer is inherited by every run.
    #[cfg(target_arch = "x86_64")]
    std::hint::black_box(is_x86_feature_detected!("avx"));
    // SAFETY: the host casts the erased reference back to `RootRef`, after checking its layout.
    RResult::ROk(unsafe { root.leak_into_prefix().0.cast() })
}

fn guarded<T>(body: impl FnOnce() -> Result<T, Error>) -> RResult<T, RawError> {
    contain_panic(body).map_err(RawError::from).into()
}

fn read<S: Settings>(entries: &[RawEntry]) -> Result<S, Error> {
    S::from_values(&to_values(entries))
}

extern "C" fn solver_root<S: Solver>() -> RootModuleResult {
    extern "C" fn manifest<S: Solver>() -> RResult<RawManifest, RawError> {
        guarded(|| Ok(Manifest::of_solver::<S>().into()))
    }
    extern "C" fn check<S: Solver>(options: RSlice<'_, RawEntry>) -> RResult<(), RawError> {
        guarded(|| S::check(&read(&options)?))
    }
    extern "C" fn extension<S: Solver>(name: RStr<'_>) -> RawExtension {
        Extension::answer(|| match extensions::find(&name) {
            Some(known) => (known.flag)(&mut { S::REQUIREMENTS }).then(|| Extension::new(&())),
            None => S::extension(&name),
        })
    }
    publish(Root {
        manifest: manifest::<S>,
        check: check::<S>,
        solver: RSome(RawSolver { solve: solve::<S>, extension: extension::<S> }),
        family: RNone,
        extension: extension::<S>,
    })
}

/// # Safety
/// `host` must keep the contract of [`RawOracle`].
unsafe extern "C" fn solve<S: Solver>(
    host: &RawOracle<'_>,
    options: RSlice<'_, RawEntry>,
) -> RawOutcome {
    // SAFETY: `context` is the host's own, and is valid until this function returns.
    let peer = unsafe { Peer::new(host.context, host.extension) };
    let run = || {
        let Structure { bounds, constraints, parts } = peer.structure()?;
        let task = Task {
            center: host.center.as_slice(),
            prox_parameter: host.prox_parameter,
            budget: usize::try_from(host.budget).unwrap_or(usize::MAX),
            seed: host.seed,
            convex: host.convex,
            bounds: bounds.as_ref(),
            constraints: Some(&constraints).filter(|it| it.confines()),
            parts,
            start: None,
        };
        Ok(S::solve(&mut Oracle::new(task, &mut HostOracle(host, peer)), &read(&options)?))
    };
    contain_panic(run).unwrap_or_else(|error| Err(error.into())).into()
}

struct HostOracle<'a>(&'a RawOracle<'a>, Peer);

impl OracleSource for HostOracle<'_> {
    fn call(&mut self, x: &[f64], subgradient: &mut [f64]) -> Option<f64> {
        // SAFETY: `self` lives only inside `solve`, and `&mut self` admits one caller at a time.
        unsafe { (self.0.call)(self.0.context, x.into(), subgradient.into()) }.into()
    }

    fn constraints(&mut self, values: &mut [f64], jacobian: &mut [f64]) {
        if self.1.constraints(&[], values, jacobian).is_err() {
            values.fill(f64::NAN);
        }
    }

    fn parts(&mut self, parts: &mut Parts) {
        parts.clear();
        if self.1.parts(&[], parts).is_err() {
            (0..parts.count()).for_each(|_| parts.push(f64::NAN, []));
        }
    }

    fn extension(&mut self, name: &str) -> Option<Extension> {
        self.1.extension(name)
    }
}

extern "C" fn family_root<F: Family>() -> RootModuleResult {
    extern "C" fn manifest<F: Family>() -> RResult<RawManifest, RawError> {
        guarded(|| Ok(Manifest::of_family::<F>().into()))
    }
    extern "C" fn check<F: Family>(parameters: RSlice<'_, RawEntry>) -> RResult<(), RawError> {
        guarded(|| F::check(&read(&parameters)?))
    }
    extern "C" fn extension<F: Family>(name: RStr<'_>) -> RawExtension {
        Extension::answer(|| F::extension(name.as_str()))
    }
    publish(Root {
        manifest: manifest::<F>,
        check: check::<F>,
        solver: RNone,
        family: RSome(RawFamily { build: build::<F> }),
        extension: extension::<F>,
    })
}

extern "C" fn build<F: Family>(
    parameters: RSlice<'_, RawEntry>,
    seed: u64,
) -> RResult<RawProblem, RawError> {
    guarded(|| {
        let instance = F::build(&read(&parameters)?, seed)?;
        let (bounds, mut constraints) =
            (instance.bounds.filter(Bounds::confines), instance.constraints);
        constraints.linear = constraints.linear.filter(Linear::confines);
        let structure = Structure { bounds, constraints, parts: instance.parts };
        Ok(RawProblem {
            center: instance.center.into(),
            prox_parameter: instance.prox_parameter,
            convex: instance.convex,
            solution: instance.solution.map(RVec::from).into(),
            optimal_value: instance.optimal_value.into(),
            optimum_precision: instance.optimum_precision,
            function: export_function(Context::new(structure, Side::Problem(instance.function))),
        })
    })
}

fn export_function(context: Context<'static>) -> RawFunction {
    unsafe extern "C" fn evaluate(
        context: *mut (),
        x: RSlice<'_, f64>,
        mut subgradient: RSliceMut<'_, f64>,
    ) -> RResult<f64, RawError> {
        // SAFETY: the host passes back the pointer made below, one call at a time.
        let context = unsafe { Context::at(context) };
        guarded(|| {
            context.check_all_read()?;
            match &mut context.side {
                Side::Problem(function) => function.evaluate(&x, &mut subgradient),
                Side::Oracle(_) => Err(Error::new("it is not a problem")),
            }
        })
    }
    unsafe extern "C" fn release(context: *mut ()) {
        // SAFETY: the host gives up the pointer made below, once.
        let function = unsafe { Box::from_raw(context.cast::<Context>()) };
        // A panic in a destructor has nobody left to report to.
        let _ = contain_panic(|| {
            drop(function);
            Ok(())
        });
    }

    let context = Box::into_raw(Box::new(context)).cast();
    RawFunction { context, evaluate, extension: extensions::look_up, release }
}
