//! The structs of `proxhost.h`, field for field, but for those of extensions. **Frozen for all of
//! 1.x.**
//!
//! Plugins' functions are `C-unwind`, so that a stray C++ exception is a clean abort.

use std::ffi::{CStr, c_char, c_void};
use std::ptr;

pub const SYMBOL: &str = "proxhost_entry";
pub const ABI_MAJOR: i16 = 1;
pub const ABI_MINOR: i16 = 2;

pub const OK: i32 = 0;
pub const BUDGET: i32 = 1;
pub const STOPPED: i32 = 2;
pub const FAILED: i32 = 3;

pub const AUTO: i32 = 0;
pub const INTEGER: i32 = 1;
pub const REAL: i32 = 2;
pub const FLAG: i32 = 3;
pub const TEXT: i32 = 4;

pub const IN_CASE_NAME: i32 = 1;
pub const IS_FILE: i32 = 2;
pub const NEEDS_CONVEX: i32 = 1;
pub const NEEDS_POSITIVE_PROX_PARAMETER: i32 = 2;
pub const STATELESS: i32 = 4;
pub const NEEDS_CONSTRAINTS: i32 = 8;
pub const NEEDS_PARTS: i32 = 16;

/// How the table starts in every version.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Header {
    pub size: i32,
    pub abi_major: i16,
    pub abi_minor: i16,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct Table {
    pub header: Header,
    pub name: *const c_char,
    pub version: *const c_char,
    pub description: *const c_char,
    pub settings: *const RawSetting,
    pub setting_count: i64,
    pub needs: i32,
    pub max_dimension: i64,
    pub check: Option<unsafe extern "C-unwind" fn(*const RawValue, *mut Note) -> i32>,
    pub solve:
        Option<unsafe extern "C-unwind" fn(*const RawOracle, *const RawValue, *mut Note) -> i32>,
    pub build: Option<
        unsafe extern "C-unwind" fn(*const RawValue, i64, *mut RawProblem, *mut Note) -> i32,
    >,
    pub extension: Option<unsafe extern "C-unwind" fn(*const c_char) -> *const c_void>,
}

#[repr(C)]
pub struct RawSetting {
    pub name: *const c_char,
    pub kind: i32,
    pub default_value: *const c_char,
    pub allowed: *const c_char,
    pub description: *const c_char,
    pub flags: i32,
}

#[repr(C)]
pub struct RawValue {
    pub name: *const c_char,
    pub kind: i32,
    pub integer: i64,
    pub real: f64,
    pub text: *const c_char,
}

pub type Call = unsafe extern "C" fn(*const RawOracle, i64, *const f64, *mut f64, *mut f64) -> i32;

#[repr(C)]
pub struct RawOracle {
    pub dimension: i64,
    pub center: *const f64,
    pub prox_parameter: f64,
    pub budget: i64,
    pub seed: i64,
    pub convex: i32,
    pub evaluate: Call,
    pub objective: Call,
    pub calls_left: unsafe extern "C" fn(*const RawOracle) -> i64,
    pub extension: unsafe extern "C" fn(*const RawOracle, *const c_char) -> *const c_void,
    pub host: *mut c_void,
}

pub type Evaluate =
    unsafe extern "C-unwind" fn(*mut c_void, i64, *const f64, *mut f64, *mut f64, *mut Note) -> i32;

#[repr(C)]
#[derive(Default)]
pub struct RawProblem {
    pub dimension: i64,
    pub center: *const f64,
    pub prox_parameter: f64,
    pub convex: i32,
    pub solution: *const f64,
    pub optimal_value: f64,
    pub optimum_precision: f64,
    pub context: *mut c_void,
    pub evaluate: Option<Evaluate>,
    pub extension: Option<unsafe extern "C-unwind" fn(*mut c_void, *const c_char) -> *const c_void>,
}

#[repr(C)]
pub struct Note {
    text: [u8; 1024],
    pub setting: *const c_char,
}

impl Note {
    pub fn new() -> Self {
        Self { text: [0; 1024], setting: ptr::null() }
    }

    /// The reason given, or else that there was none. The text need not be terminated.
    pub fn reason(&self, status: i32) -> String {
        let bytes = CStr::from_bytes_until_nul(&self.text).map_or(&self.text[..], CStr::to_bytes);
        match String::from_utf8_lossy(bytes).trim() {
            "" => format!("it returned status {status} and gave no reason"),
            reason => reason.to_owned(),
        }
    }
}

/// A null pointer gives an empty string.
///
/// # Safety
/// Any other must point to a terminated string.
pub unsafe fn read_text(text: *const c_char) -> String {
    if text.is_null() {
        return String::new();
    }
    // SAFETY: the caller's promise.
    unsafe { CStr::from_ptr(text) }.to_string_lossy().into_owned()
}
