//! The binary interface between the host and a Rust plugin. Authors don't need it.
//!
//! [`layout`] holds the frozen types. [`export`] is the plugin's side of them and [`import`] the
//! host's. The host checks a library's major version and layout when it loads it.

mod convert;
#[doc(hidden)]
#[allow(unsafe_code)]
pub mod export;
#[allow(unsafe_code)]
pub(crate) mod extension;
#[allow(unsafe_code)]
mod extensions;
#[allow(unsafe_code)]
pub mod import;
// abi_stable's derive writes unsafe impls and undocumented accessors.
#[allow(unsafe_code, missing_docs, non_camel_case_types)]
pub mod layout;

/// For the tables of extensions, which derive `StableAbi`.
pub use abi_stable;

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::Error;

/// Runs `body` and turns a panic into an error. Unwinding across the boundary would abort.
fn contain_panic<T>(body: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(body))
        .unwrap_or_else(|payload| Err(Error::new(format!("panicked: {}", panic_text(&*payload)))))
}

fn panic_text(payload: &(dyn Any + Send)) -> &str {
    let formatted = payload.downcast_ref::<String>().map(String::as_str);
    formatted.or_else(|| payload.downcast_ref::<&str>().copied()).unwrap_or("no message")
}
