//! What `--slurm` refuses before it needs a cluster. The rest is in `tests/full`.

use proxhost_tests::{Finished, Scratch};

#[test]
fn what_cannot_be_submitted_is_refused_before_anything_is_written() {
    let scratch = Scratch::new();
    for (arguments, cause) in [
        ("--slurm", "--slurm needs `sbatch`, which is not on the PATH"),
        ("--slurm -- --array=1-9", "sbatch can't be given --array"),
        ("--slurm -- -t 5 -a1-9", "sbatch can't be given -a"),
        ("--slurm -- --wait", "sbatch can't be given --wait"),
        ("--slurm -- job.sh", "`job.sh` is none"),
        ("--slurm --tasks 0", "--tasks"),
        ("--tasks 4", "--slurm"),
        ("-- --time=5", "--slurm"),
    ] {
        Finished::of(scratch.command(arguments).env("PATH", scratch.path(""))).exits(2).says(cause);
    }
    assert!(!scratch.path("results").exists());
}

#[test]
fn a_misspelt_command_is_not_taken_for_an_option_of_sbatch() {
    Scratch::new().proxhost("lsit").exits(2).says("unrecognized subcommand").says("'list'");
}
