//! The floating-point mode: rounding, denormals, traps and the x87's precision. Any plugin can set
//! it, as merely loading a library that was linked with `-ffast-math` does.

use std::ffi::c_int;
use std::ptr;

/// Room for the C library's `fenv_t` on any architecture.
#[repr(C, align(16))]
struct Environment([u8; 256]);

/// `FE_DFL_ENV`.
const DEFAULT: *const Environment = ptr::without_provenance(usize::MAX);

#[link(name = "m")]
unsafe extern "C" {
    fn fegetenv(environment: *mut Environment) -> c_int;
    fn fesetenv(environment: *const Environment) -> c_int;
}

/// Undoes whatever a plugin has done to the mode.
#[inline]
pub fn reset_float_mode() {
    if !is_surely_default() {
        // SAFETY: this pointer stands for the default, and is not read.
        unsafe { fesetenv(DEFAULT) };
    }
}

/// For a call from a plugin, which gets its own mode back afterwards.
#[inline]
pub fn in_default_float_mode<T>(body: impl FnOnce() -> T) -> T {
    if is_surely_default() { body() } else { with_mode_set_aside(body) }
}

#[cold]
fn with_mode_set_aside<T>(body: impl FnOnce() -> T) -> T {
    /// The compiler moves arithmetic across a change of mode, but not out of a function.
    #[inline(never)]
    fn apart<T>(body: impl FnOnce() -> T) -> T {
        body()
    }
    let mut saved = Environment([0; 256]);
    // SAFETY: `saved` is large enough and aligned for an `fenv_t`.
    unsafe { fegetenv(&mut saved) };
    reset_float_mode();
    let result = apart(body);
    // SAFETY: `saved` holds what `fegetenv` wrote.
    unsafe { fesetenv(&saved) };
    result
}

/// Every oracle call asks this, and `fegetenv` takes longer than a whole call.
#[cfg(target_arch = "x86_64")]
#[inline]
fn is_surely_default() -> bool {
    const RAISED_FLAGS: u32 = 0x3f;
    let (mut sse, mut x87) = (0_u32, 0_u16);
    // SAFETY: each instruction stores a control register in a local of its size.
    unsafe {
        std::arch::asm!(
            "stmxcsr [{sse}]",
            "fnstcw [{x87}]",
            sse = in(reg) &raw mut sse,
            x87 = in(reg) &raw mut x87,
            options(nostack, preserves_flags),
        );
    }
    sse & !RAISED_FLAGS == 0x1f80 && x87 == 0x037f
}

#[cfg(not(target_arch = "x86_64"))]
fn is_surely_default() -> bool {
    false
}
