//! The dynamic loader.

use std::collections::HashSet;
use std::ffi::{CStr, CString, OsStr, c_int, c_void};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::{ptr, slice};

use libloading::os::unix::Library;
use nix::libc::{self, LM_ID_BASE, LM_ID_NEWLM, Lmid_t, dl_phdr_info};

use crate::os::{expect_unseen_forks, reset_float_mode};
use crate::plugins::file::{PluginFile, elf};

/// More than the host and a family use, and fewer than the 32 that fit in a thread's own block.
const THREAD_KEYS_SET_ASIDE: usize = 20;

/// Opens a library for good: pointers into it are handed out as `'static`.
pub fn open(file: &PluginFile) -> Result<&'static Library, String> {
    let namespace = if file.needs_own_namespace { new_namespace()? } else { LM_ID_BASE };
    let opened = open_in(namespace, &file.path);
    reset_float_mode();
    // SAFETY: the loader has just returned this handle.
    let keep = |handle| &*Box::leak(Box::new(unsafe { Library::from_raw(handle) }));
    opened.map(keep).map_err(|cause| explain(&file.path, &cause))
}

fn open_in(namespace: Lmid_t, path: &Path) -> Result<*mut c_void, String> {
    let path = CString::new(path.as_os_str().as_bytes()).map_err(|error| error.to_string())?;
    // `RTLD_NOW` finds a missing symbol here, rather than by a crash at its first call.
    // SAFETY: loading runs the library's constructors, which is what the user asked for. It happens
    // first in a child that may crash.
    let handle = unsafe { libc::dlmopen(namespace, path.as_ptr(), libc::RTLD_NOW) };
    if handle.is_null() {
        // SAFETY: after a failure it gives a terminated string.
        return Err(unsafe { CStr::from_ptr(libc::dlerror()) }.to_string_lossy().into_owned());
    }
    Ok(handle)
}

/// A namespace in which a plugin finds what it finds in the host's: the C library and libm.
fn new_namespace() -> Result<Lmid_t, String> {
    type CreateKey = unsafe extern "C" fn(*mut libc::pthread_key_t, *const c_void) -> c_int;
    // SAFETY: the loader has just returned this handle. It is never closed.
    let libm = unsafe { Library::from_raw(open_in(LM_ID_NEWLM, "libm.so.6".as_ref())?) };
    expect_unseen_forks();
    // Both C libraries number their keys from zero, but keep the values in one table.
    // SAFETY: this is the function's type, and it writes one key.
    unsafe {
        let create = libm.get::<CreateKey>("pthread_key_create").map_err(|it| it.to_string())?;
        for _ in 0..THREAD_KEYS_SET_ASIDE {
            create(&mut 0, ptr::null());
        }
    }
    let mut namespace = LM_ID_NEWLM;
    // SAFETY: this request writes one `Lmid_t`.
    unsafe { libc::dlinfo(libm.into_raw(), libc::RTLD_DI_LMID, (&raw mut namespace).cast()) };
    Ok(namespace)
}

fn explain(path: &Path, cause: &str) -> String {
    if let Some(target) = elf::foreign_target(path) {
        return format!("it was built for {target}. Build it for this machine");
    }
    let cause = cause.strip_prefix(&format!("{}: ", path.display())).unwrap_or(cause);
    let remedy = if cause.contains("undefined symbol") {
        "Link it with the library that defines this symbol"
    } else if cause.contains("cannot open shared object") || cause.contains("not found") {
        "Install this dependency, ship it with the plugin, or add its folder to LD_LIBRARY_PATH"
    } else {
        "Build it for this machine, or copy it again"
    };
    format!("{cause}. {remedy}")
}

/// A library in this process.
#[derive(PartialEq)]
pub struct Mapped {
    /// As the loader found it, so its last part is the name that was asked for.
    pub path: PathBuf,
    base: usize,
    end: usize,
}

impl Mapped {
    /// In the order in which they were loaded.
    pub fn all() -> Vec<Self> {
        unsafe extern "C" fn add(info: *mut dl_phdr_info, _: usize, all: *mut c_void) -> c_int {
            // SAFETY: the loader passes one of its entries, and `all` is the list below.
            unsafe { (*all.cast::<Vec<Mapped>>()).push(Mapped::read(&*info)) };
            0
        }
        let mut all = Vec::<Self>::new();
        // SAFETY: the list outlives the call.
        unsafe { libc::dl_iterate_phdr(Some(add), (&raw mut all).cast()) };
        all
    }

    /// # Safety
    /// `info` comes from the loader.
    unsafe fn read(info: &dl_phdr_info) -> Self {
        // SAFETY: its entries have a terminated name, and so many headers.
        let (name, headers) = unsafe {
            let headers = slice::from_raw_parts(info.dlpi_phdr, info.dlpi_phnum.into());
            (CStr::from_ptr(info.dlpi_name), headers)
        };
        let length = headers.iter().map(|it| it.p_vaddr + it.p_memsz).max().unwrap_or(0);
        let (path, base) = (OsStr::from_bytes(name.to_bytes()).into(), info.dlpi_addr as usize);
        Self { path, base, end: base + length as usize }
    }

    pub fn holds(&self, address: usize) -> bool {
        (self.base..self.end).contains(&address)
    }

    /// Each of these symbols that it refers to, with the address that the loader gave it.
    pub fn bindings(&self, names: &HashSet<String>) -> impl Iterator<Item = (String, usize)> {
        let references = elf::references(&self.path).into_iter().flatten();
        references.filter(|(_, name)| names.contains(name)).map(|(offset, name)| {
            let place = ptr::with_exposed_provenance::<usize>(self.base + offset as usize);
            // SAFETY: the loader has written a word there, and the library is never unloaded.
            (name, unsafe { place.read_unaligned() })
        })
    }
}
