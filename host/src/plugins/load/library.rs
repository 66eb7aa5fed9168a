use std::error::Error;
use std::path::Path;

use libloading::os::unix::{Library, RTLD_LOCAL, RTLD_NOW};

use crate::os::keeping_float_environment;

/// Opens a library for good: pointers into it are handed out as `'static`.
pub fn open(path: &Path) -> Result<&'static Library, String> {
    // `RTLD_NOW` finds a missing symbol here, rather than by a crash at its first call.
    // SAFETY: loading runs the library's constructors, which is what the user asked for. It happens
    // in a worker, and first in a child that may crash.
    let opened =
        keeping_float_environment(|| unsafe { Library::open(Some(path), RTLD_NOW | RTLD_LOCAL) });
    match opened {
        Ok(library) => Ok(Box::leak(Box::new(library))),
        Err(error) => {
            let cause = error.source().map_or_else(|| error.to_string(), ToString::to_string);
            let cause = cause.strip_prefix(&format!("{}: ", path.display())).unwrap_or(&cause);
            Err(format!("{cause}. {}", remedy(cause)))
        }
    }
}

fn remedy(cause: &str) -> &'static str {
    if cause.contains("undefined symbol") {
        "Link it with the library that defines this symbol"
    } else if cause.contains("cannot open shared object") || cause.contains("not found") {
        "Install this dependency, or add its folder to LD_LIBRARY_PATH"
    } else {
        "Build it for this machine, or copy it again"
    }
}
