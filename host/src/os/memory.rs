//! The memory that a worker's descendants use.
//!
//! A limit from the kernel would need a control group, which few users may make, or would count
//! address space, of which a JVM or XLA reserves far more than it touches.
//!
//! So the host polls, every 10 ms or up to 200 ms where that is slow, and a run can pass its limit
//! briefly. The plugin that is running when it is found out is blamed. Reserved address space,
//! mapped files and a process that has left its process group don't count. Nor does the host's
//! trace of the run, which takes 32 bytes for each new best point, and about four times that while
//! it is stored.

use std::fs;

use nix::unistd::{Pid, getpgid};

use super::groups;

/// Whether the worker's children, and all that they started, have added more than `limit` bytes and
/// the `allowance` to what the worker and its interpreters hold. Mapped files don't count: the kernel
/// can drop them.
pub fn exceeds(limit: u64, allowance: &dyn Fn() -> u64) -> bool {
    // The allowance only grows, so it is read last.
    let is_over = |bytes: u64| bytes.saturating_sub(allowance()) > limit;
    let (resting, working) = processes();
    // This counts a page once for each fork that shares it, but needs no walk of the page tables.
    if !is_over(total(&working, "status", &["RssAnon:", "RssShmem:", "VmSwap:"])) {
        return false;
    }
    let shares = |processes| {
        // Linux before 5.3 doesn't split the shares by kind.
        let by_kind = total(processes, "smaps_rollup", &["Pss_Anon:", "Pss_Shmem:", "SwapPss:"]);
        if by_kind > 0 { by_kind } else { total(processes, "smaps", &["Pss:", "SwapPss:"]) }
    };
    let before = total(&resting, "status", &["RssAnon:", "VmSwap:"]);
    is_over((shares(&working) + shares(&resting)).saturating_sub(before))
}

/// Returns freed memory to the system, so that it doesn't count against the next run.
pub fn release_freed_memory() {
    // SAFETY: it has no preconditions.
    unsafe { nix::libc::malloc_trim(0) };
}

/// Those in the worker's own group, and those in the groups below it.
fn processes() -> (Vec<Pid>, Vec<Pid>) {
    let (mut resting, mut working) = (Vec::new(), Vec::new());
    let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
    let numbers = entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok());
    for process in numbers.map(Pid::from_raw) {
        match getpgid(Some(process)).ok().and_then(groups::generation) {
            Some(0) => resting.push(process),
            Some(_) => working.push(process),
            None => {}
        }
    }
    (resting, working)
}

/// The sum of these fields of each process's file, in bytes.
fn total(processes: &[Pid], file: &str, fields: &[&str]) -> u64 {
    let kibibytes = |line: &str| {
        let rest = fields.iter().find_map(|field| line.strip_prefix(field))?;
        rest.split_whitespace().next()?.parse::<u64>().ok()
    };
    let texts = processes.iter().filter_map(|id| fs::read(format!("/proc/{id}/{file}")).ok());
    let sum = |text: Vec<u8>| String::from_utf8_lossy(&text).lines().filter_map(kibibytes).sum();
    1024 * texts.map::<u64, _>(sum).sum::<u64>()
}
