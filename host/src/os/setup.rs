//! The state of a process that runs plugins' code.

use std::ffi::c_int;
use std::fs::File;
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::{env, io, ptr};

use nix::libc;
use nix::sys::prctl::set_pdeathsig;
use nix::sys::resource::{Resource, getrlimit, setrlimit};
use nix::sys::signal::{SigHandler, SigSet, Signal, killpg, signal};
use nix::unistd::{Pid, dup2_stdin};

use super::{Channel, Clock, Home, groups, suspension};

/// Set for plugins unless the user has. Thread pools cost each run a new instance, and make timings
/// depend on `--jobs`. Unbuffered output survives a crash. The order of a Python set must repeat.
const ENVIRONMENT: [(&str, &str); 5] = [
    ("OMP_NUM_THREADS", "1"),
    ("OPENBLAS_NUM_THREADS", "1"),
    ("MKL_NUM_THREADS", "1"),
    ("GFORTRAN_UNBUFFERED_PRECONNECTED", "y"),
    ("PYTHONHASHSEED", "0"),
];

unsafe extern "C" {
    static stdout: *mut libc::FILE;
}

/// The variables to add for a process that will run plugins.
pub fn plugin_environment() -> impl Iterator<Item = (&'static str, &'static str)> {
    ENVIRONMENT.into_iter().filter(|(name, _)| env::var_os(name).is_none())
}

/// Ties this process and all that it starts to the host's life, and returns its channel to the host.
///
/// The socket arrives as standard input. It is moved away, since plugins read and print.
pub fn become_worker() -> io::Result<Channel> {
    let socket = UnixStream::from(io::stdin().as_fd().try_clone_to_owned()?);
    socket.peer_addr()?;
    dup2_stdin(File::open("/dev/null")?)?;

    groups::start_tracking()?;
    // The first of each does work that every child is then spared.
    Clock::start();
    Home::here();
    // SAFETY: the handler only loads atomics and calls `kill`.
    unsafe { signal(Signal::SIGTERM, SigHandler::Handler(end_with_descendants)) }?;
    // If the host died before this line, the first read of the socket says so.
    set_pdeathsig(Signal::SIGTERM)?;

    // Before any library can start a thread, which would otherwise swallow the signal.
    SigSet::from(Signal::SIGCHLD).thread_block()?;
    suspension::listen()?;
    // SAFETY: no handler is involved. An inherited "ignore" would leave no child to wait for.
    unsafe { signal(Signal::SIGCHLD, SigHandler::SigDfl) }?;

    setrlimit(Resource::RLIMIT_CORE, 0, getrlimit(Resource::RLIMIT_CORE)?.1)?;
    // SAFETY: nothing has used C's `stdout` yet. Unbuffered, it keeps a crashing plugin's last words.
    unsafe { libc::setvbuf(stdout, ptr::null_mut(), libc::_IONBF, 0) };
    Ok(Channel::new(socket))
}

extern "C" fn end_with_descendants(_: c_int) {
    groups::kill_descendants();
    let _ = killpg(Pid::this(), Signal::SIGKILL);
}
