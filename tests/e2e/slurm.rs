//! `--slurm` without a cluster: what it refuses, and a Slurm that misbehaves. `tests/full` has a real one.

use std::env;
use std::fs::{self, File};
use std::os::unix::process::ExitStatusExt;
use std::process::Command;

use proxhost_tests::{Finished, Scratch, assert_contains, bowl_suite, eventually};

use crate::files::{reader_suite, with_readers};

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

/// Four instances, and scripts that stand in for Slurm. No task runs unless a test runs it.
struct StandIn(Scratch);

const PLAN: &str = "--plugins plugins --suite suite.toml --instances 4 --slurm";
const ACCEPT: &str = "echo 7";
const PENDING: &str = "echo '1|PENDING|Priority'";
const UNKNOWN: &str = "echo 'slurm_load_jobs error: Invalid job id specified' >&2; exit 1";
const HANG: &str = "echo $$ >hanging; exec sleep 600";
/// For `sbatch`, whose last two arguments are `--array=1-N` and the script.
const RUN_TASKS: &str = r#"for word; do array=$script; script=$word; done; array=${array%\%*}
    for task in $(seq ${array#*1-}); do
        SLURM_ARRAY_JOB_ID=7 SLURM_ARRAY_TASK_ID=$task sh "$script"
    done"#;

impl StandIn {
    fn new() -> Self {
        Self::with(Scratch::with_fixtures(), &bowl_suite("", &[""]))
    }

    fn with(scratch: Scratch, suite: &str) -> Self {
        let slurm = Self(scratch);
        slurm.0.write("suite.toml", suite);
        slurm.set("sbatch", ACCEPT).set("squeue", PENDING).set("scancel", "");
        slurm.set("scontrol", "echo 'ClusterName = home'");
        slurm
    }

    fn set(&self, name: &str, script: &str) -> &Self {
        self.0.write(&format!("{name}.sh"), script);
        if !self.0.path(&format!("bin/{name}")).exists() {
            // Another process writes it: a file that a forking test has open can't be executed.
            let command = format!("#!/bin/sh\necho \"$*\" >>{name}.calls\n. ./{name}.sh\n");
            self.0.write("command", command);
            self.shell(&format!("install -D command bin/{name}")).exits(0);
        }
        self
    }

    fn shell(&self, line: &str) -> Finished {
        Finished::of(Command::new("sh").args(["-c", line]).current_dir(self.0.path("")))
    }

    fn calls(&self, name: &str) -> Vec<String> {
        let calls = fs::read_to_string(self.0.path(&format!("{name}.calls"))).unwrap_or_default();
        calls.lines().map(Into::into).collect()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = self.0.command(&format!("{PLAN} {arguments}"));
        let path = format!("{}:{}", self.0.path("bin").display(), env::var("PATH").unwrap());
        command.env("PATH", path);
        command
    }

    fn submit(&self, arguments: &str) -> Finished {
        Finished::of(&mut self.command(arguments))
    }

    /// Signals proxhost once the file `cue.0` holds `cue.1`, and returns all that it said.
    fn signal(&self, signal: i32, cue: (&str, &str)) -> String {
        let stderr = File::create(self.0.path("stderr")).unwrap();
        let mut process = self.command("").stderr(stderr).spawn().unwrap();
        let text = || fs::read_to_string(self.0.path(cue.0)).unwrap_or_default();
        eventually(cue.1, || text().contains(cue.1));
        self.shell(&format!("kill -{signal} {}", process.id())).exits(0);
        eventually("proxhost ended", || process.try_wait().unwrap().is_some());
        assert_eq!(process.wait().unwrap().signal(), Some(signal));
        self.0.read("stderr")
    }

    /// With job 7 waiting in the queue, and nobody following it.
    fn with_job_left() -> Self {
        let slurm = Self::new();
        slurm.signal(9, ("stderr", "1 waiting"));
        slurm
    }

    fn let_jobs_finish(&self) -> &Self {
        self.set("sbatch", &format!("{RUN_TASKS}; {ACCEPT}")).set("squeue", UNKNOWN)
    }

    #[track_caller]
    fn assert_job_is_left_alone(&self) {
        assert!(self.0.path("results/slurm-tasks/4/progress").exists());
        assert_eq!((self.calls("sbatch").len(), self.calls("scancel").len()), (1, 0));
    }
}

#[test]
fn tasks_have_the_noise_and_the_target_of_a_local_run() {
    let (slurm, terms) = (StandIn::new(), "--noise 0.01 --target 0.5");
    slurm.let_jobs_finish().submit(terms).exits(0);
    slurm.0.proxhost(&PLAN.replace("--slurm", &format!("{terms} --out local"))).exits(0);
    let runs = slurm.0.scores_in("results");
    assert_eq!(runs, slurm.0.scores_in("local"));
    assert!(
        runs[0]["objective_best"] != runs[1]["objective_best"] && &runs[0]["status"] == "target"
    );
}

#[test]
fn a_job_that_cannot_be_seen_is_left_alone_until_the_user_vouches_for_its_end() {
    let slurm = StandIn::with_job_left();
    let manifest = "results/slurm-tasks/array.json";
    let own = slurm.0.read(manifest);
    let mut foreign: serde_json::Value = serde_json::from_str(&own).unwrap();
    foreign["origin"]["user"] = 54321.into();
    for (scontrol, squeue, manifest_text, reason) in [
        ("echo 'ClusterName = home'", UNKNOWN, foreign.to_string(), "it is user 54321's"),
        ("echo 'ClusterName = away'", "echo '1|COMPLETED|None'", own.clone(), "cluster, home"),
        ("exit 1", "echo 'N/A|COMPLETED|None'", own.clone(), "on another cluster"),
        ("exit 1", "", own.clone(), "may be hidden"),
    ] {
        slurm.set("scontrol", scontrol).set("squeue", squeue).0.write(manifest, manifest_text);
        slurm.submit("--assume-ended 6").exits(1).says(reason).says("add --assume-ended 7");
        slurm.assert_job_is_left_alone();
    }
    slurm.let_jobs_finish().submit("--assume-ended 7").exits(0).says("4 runs to make");
    assert_eq!(slurm.0.runs().len(), 4);
}

#[test]
fn a_job_that_its_own_cluster_has_forgotten_has_ended() {
    let slurm = StandIn::with_job_left();
    slurm.let_jobs_finish().submit("").exits(0).says("task 4 of job 7 did not finish");
    assert_eq!(slurm.0.runs().len(), 4);
}

#[test]
fn neither_a_failing_squeue_nor_one_that_misses_a_working_task_is_believed() {
    for (squeue, reason) in [
        ("echo 'Socket timed out' >&2; exit 1", "Socket timed out"),
        ("echo 'squeue: error: no database' >&2", "no database"),
        ("echo 'Down for maintenance'", "Down for maintenance"),
        ("touch results/slurm-tasks/1/results.db results/slurm-tasks/1/progress", "just at work"),
    ] {
        let slurm = StandIn::with_job_left();
        assert_contains(&slurm.set("squeue", squeue).signal(9, ("stderr", "keeps asking")), reason);
        slurm.assert_job_is_left_alone();
    }
}

#[test]
fn every_final_state_ends_the_wait() {
    let slurm = StandIn::new();
    let states = "BOOT_FAIL CANCELLED COMPLETED DEADLINE FAILED NODE_FAIL OUT_OF_MEMORY PREEMPTED \
                  TIMEOUT";
    slurm.set("squeue", &format!("echo '1|REVOKED|None'; printf '2|%s|None\\n' {states}"));
    slurm.submit("").exits(1).says("task 1 of job 7 did not finish (REVOKED)");
    assert!(!slurm.calls("squeue")[0].contains("--me"));
}

#[test]
fn an_interrupt_ends_a_hanging_command() {
    for (name, script, cancelled, is_kept) in [
        ("scontrol", HANG.to_owned(), 0, false),
        ("sbatch", HANG.to_owned(), 0, false),
        ("sbatch", format!("{ACCEPT}; {HANG}"), 1, false),
        ("squeue", HANG.to_owned(), 1, true),
    ] {
        let slurm = StandIn::new();
        slurm.set("squeue", "echo '1|CANCELLED|None'").set(name, &script);
        slurm.signal(2, ("hanging", "\n"));
        slurm.shell("kill -0 $(cat hanging)").exits(1);
        assert_eq!(slurm.calls("scancel"), vec!["7"; cancelled], "{script}");
        assert_eq!(slurm.0.path("results/slurm-tasks").exists(), is_kept, "{name}: {script}");
    }
}

#[test]
fn a_job_that_starts_although_sbatch_failed_is_followed() {
    let slurm = StandIn::new();
    slurm.set("sbatch", &format!("{RUN_TASKS}; echo 'Socket timed out' >&2; exit 1"));
    slurm.set("squeue", UNKNOWN).submit("").exits(0).says("Socket timed out").says("job 7");
    assert_eq!((slurm.0.runs().len(), slurm.calls("sbatch").len()), (4, 1));
}

#[test]
fn the_array_is_throttled_and_fits_the_cluster() {
    let refuse = "echo 'Invalid job array specification' >&2; exit 1";
    for (configuration, arrays) in [
        ("MaxArraySize = 4", &["1-3%2"][..]),
        ("MaxArraySize = 99\nSchedulerParameters = defer,max_array_tasks=1", &["1-1%2"]),
        ("", &["1-4%2", "1-2%2"]),
    ] {
        let slurm = StandIn::new();
        slurm.let_jobs_finish().set("scontrol", &format!("echo '{configuration}'"));
        let sbatch = slurm.0.read("sbatch.sh");
        slurm.set("sbatch", &format!("case $* in *--array=1-4*) {refuse};; esac; {sbatch}"));
        slurm.submit("--throttle 2").exits(0).says("The cluster takes");
        let calls = slurm.calls("sbatch");
        let words = calls.iter().flat_map(|call| call.split(' '));
        let asked: Vec<_> = words.filter_map(|word| word.strip_prefix("--array=")).collect();
        assert_eq!((&asked[..], slurm.0.runs().len()), (arrays, 4));
    }
    StandIn::new().set("sbatch", refuse).submit("").exits(2).says("takes no job arrays");
}

#[test]
fn tasks_run_on_the_files_that_were_submitted_or_not_at_all() {
    let slurm = StandIn::with(with_readers(), &reader_suite("file = 'f'", "file = 'guess'"));
    let submit = |edit: &str| {
        slurm.0.write("f", "7");
        slurm.0.write("guess", "5");
        slurm.set("sbatch", &format!("{edit}; {RUN_TASKS}; {ACCEPT}"));
        slurm.set("squeue", "echo '1|COMPLETED|None'").submit("--tasks 1")
    };
    submit("printf 6 >guess").exits(1).says("did not finish").says("guess has changed");
    submit("printf 7 >f").exits(0).says("4 runs to make");
    slurm.0.proxhost(&PLAN.replace("--slurm", "--out here")).exits(0);
    assert_eq!(slurm.0.scores_in("results"), slurm.0.scores_in("here"));
}

#[test]
fn an_array_over_the_limit_on_submitted_jobs_is_halved() {
    let slurm = StandIn::new();
    let refuse = "echo 'sbatch: error: QOSMaxSubmitJobPerUserLimit' >&2; exit 1";
    let sbatch = slurm.let_jobs_finish().0.read("sbatch.sh");
    slurm.set("sbatch", &format!("case $* in *--array=1-4*) {refuse};; esac; {sbatch}"));
    slurm.submit("").exits(0).says("--tasks").says("an array of 2 tasks");
    slurm.set("sbatch", refuse).submit("--fresh").exits(2).says("QOSMaxSubmitJobPerUserLimit");
}

#[test]
fn a_refusal_by_sbatch_is_reported_where_open_files_cannot_be_removed() {
    let slurm = StandIn::new();
    slurm.0.compile("c/nfs.c", "", "nfs.so");
    slurm.set("sbatch", "echo 'invalid partition' >&2; exit 1");
    Finished::of(slurm.command("").env("LD_PRELOAD", slurm.0.path("nfs.so")))
        .exits(2)
        .says("invalid partition");
    assert!(!slurm.0.path("results/slurm-tasks").exists());
}

#[test]
fn a_task_without_the_users_environment_finds_the_same_code_or_blames_no_plugin() {
    let scratch = Scratch::with_fixtures();
    scratch.compile("entries/core.c", "-DRATIO=0.9", "elsewhere/libcore.so");
    scratch.compile("entries/entry.c", "-DNAME=\"mine\" -Lelsewhere -lcore", "plugins/mine.so");
    let slurm =
        StandIn::with(scratch, "case = [{ family = 'bowl' }]\nsolver = [{ name = 'mine' }]");
    let submit = |before: &str| {
        let tasks = RUN_TASKS.replace("SLURM_ARRAY_JOB_ID", "env -i PATH=$PATH SLURM_ARRAY_JOB_ID");
        slurm.set("sbatch", &format!("{before}; {tasks}; {ACCEPT}"));
        slurm.set("squeue", "echo '1|COMPLETED|None'");
        let mut command = slurm.command("--tasks 1 --fresh");
        Finished::of(command.env("LD_LIBRARY_PATH", slurm.0.path("elsewhere")))
    };
    submit("true").exits(0);
    assert_eq!(slurm.0.runs().len(), 4);
    submit("rm elsewhere/libcore.so").exits(1).says("mine.so does not load on this node");
    assert_eq!(slurm.0.runs(), []);
}
