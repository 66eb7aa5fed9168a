//! Every type that crosses the boundary. **Frozen for all of 1.x.**
//!
//! abi_stable compares these by package, type and field name, so adding, renaming or reordering
//! anything here makes hosts and plugins reject each other. That is why kinds and statuses are
//! integers and lists are keyed by text. The interface grows through [`RawExtension`] alone.

use abi_stable::library::RootModule;
use abi_stable::sabi_types::VersionStrings;
use abi_stable::std_types::{ROption, RResult, RSlice, RSliceMut, RStr, RString, RVec};
use abi_stable::type_layout::TypeLayout;
use abi_stable::{StableAbi, declare_root_module_statics, package_version_strings};

/// The one symbol that a Rust plugin exports: an abi_stable `LibHeader` for [`RootRef`].
pub const SYMBOL: &str = "PROXHOST_RUST_PLUGIN";

/// A plugin. Exactly one of `solver` and `family` is present.
#[repr(C)]
#[derive(StableAbi)]
#[sabi(kind(Prefix(prefix_ref = RootRef)))]
pub struct Root {
    pub manifest: extern "C" fn() -> RResult<RawManifest, RawError>,
    pub check: extern "C" fn(RSlice<'_, RawEntry>) -> RResult<(), RawError>,
    pub solver: ROption<RawSolver>,
    pub family: ROption<RawFamily>,
    #[sabi(last_prefix_field)]
    pub extension: extern "C" fn(RStr<'_>) -> RawExtension,
}

impl RootModule for RootRef {
    declare_root_module_statics! { RootRef }
    const BASE_NAME: &'static str = "proxhost_plugin";
    const NAME: &'static str = "proxhost plugin";
    const VERSION_STRINGS: VersionStrings = package_version_strings!();
}

#[repr(C)]
#[derive(Clone, Copy, StableAbi)]
pub struct RawSolver {
    pub solve: unsafe extern "C" fn(&RawOracle<'_>, RSlice<'_, RawEntry>) -> RawOutcome,
    pub extension: extern "C" fn(RStr<'_>) -> RawExtension,
}

#[repr(C)]
#[derive(Clone, Copy, StableAbi)]
pub struct RawFamily {
    pub build: extern "C" fn(RSlice<'_, RawEntry>, u64) -> RResult<RawProblem, RawError>,
}

/// The host's oracle. `context` is valid until `solve` returns, for one caller at a time.
#[repr(C)]
#[derive(StableAbi)]
pub struct RawOracle<'a> {
    pub center: RSlice<'a, f64>,
    pub prox_parameter: f64,
    pub budget: u64,
    pub seed: u64,
    pub convex: bool,
    pub context: *mut (),
    /// `RNone` is a refusal.
    pub call: unsafe extern "C" fn(*mut (), RSlice<'_, f64>, RSliceMut<'_, f64>) -> ROption<f64>,
    pub extension: unsafe extern "C" fn(*mut (), RStr<'_>) -> RawExtension,
}

/// An instance. The host owns `context` and hands it to `release` once.
#[repr(C)]
#[derive(StableAbi)]
pub struct RawProblem {
    pub center: RVec<f64>,
    pub prox_parameter: f64,
    pub convex: bool,
    pub solution: ROption<RVec<f64>>,
    pub optimal_value: ROption<f64>,
    pub optimum_precision: f64,
    pub function: RawFunction,
}

#[repr(C)]
#[derive(StableAbi)]
pub struct RawFunction {
    pub context: *mut (),
    pub evaluate: unsafe extern "C" fn(
        *mut (),
        RSlice<'_, f64>,
        RSliceMut<'_, f64>,
    ) -> RResult<f64, RawError>,
    pub extension: unsafe extern "C" fn(*mut (), RStr<'_>) -> RawExtension,
    pub release: unsafe extern "C" fn(*mut ()),
}

/// A table that lives as long as the process, with its layout. No layout means "not offered".
#[repr(C)]
#[derive(Clone, Copy, StableAbi)]
pub struct RawExtension {
    pub table: *const (),
    pub layout: Option<&'static TypeLayout>,
}

#[repr(C)]
#[derive(StableAbi)]
pub struct RawManifest {
    pub name: RString,
    pub version: RString,
    pub description: RString,
    /// `convex`, `positive_prox_parameter`, `max_dimension`, `constrained` and `stateless`, each only
    /// where it applies.
    pub requirements: RVec<RawEntry>,
    pub settings: RVec<RawSetting>,
}

#[repr(C)]
#[derive(StableAbi)]
pub struct RawSetting {
    pub name: RString,
    pub description: RString,
    pub kind: RawKind,
    pub default: RawValue,
    /// `at_least`, `above`, `at_most`, `below`, `in_case_name`, and a `choice` for each choice.
    /// A host passes over rules that it doesn't know.
    pub rules: RVec<RawEntry>,
}

#[repr(C)]
#[derive(StableAbi)]
pub struct RawEntry {
    pub key: RString,
    pub value: RawValue,
}

/// `kind` says which field holds the value. A flag is 0 or 1 in `integer`.
#[repr(C)]
#[derive(StableAbi)]
pub struct RawValue {
    pub kind: RawKind,
    pub integer: i64,
    pub real: f64,
    pub text: RString,
}

#[repr(transparent)]
#[derive(Clone, Copy, PartialEq, Eq, StableAbi)]
pub struct RawKind(pub u32);

impl RawKind {
    pub const AUTO: Self = Self(0);
    pub const INTEGER: Self = Self(1);
    pub const REAL: Self = Self(2);
    pub const FLAG: Self = Self(3);
    pub const TEXT: Self = Self(4);
}

#[repr(C)]
#[derive(StableAbi)]
pub struct RawOutcome {
    pub status: RawStatus,
    pub message: RString,
}

#[repr(transparent)]
#[derive(Clone, Copy, PartialEq, Eq, StableAbi)]
pub struct RawStatus(pub u32);

impl RawStatus {
    pub const CONVERGED: Self = Self(0);
    pub const BUDGET: Self = Self(1);
    pub const STOPPED: Self = Self(2);
    pub const FAILED: Self = Self(3);
}

#[repr(C)]
#[derive(StableAbi)]
pub struct RawError {
    pub message: RString,
    pub setting: ROption<RString>,
}
