//! `--slurm`, against a real Slurm.

mod cluster;

use std::fs::{self, File, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, ExitStatus, Stdio};

use cluster::Cluster;
use proxhost_tests::{Finished, Scratch, assert_contains, bowl_suite, eventually, library};

/// Four instances and two solvers. The second waits until there is a file `go`.
struct Bench {
    // First, so that its tasks end before their folder goes.
    cluster: Cluster,
    scratch: Scratch,
}

const PLAN: &str = "--plugins plugins --suite suite.toml --instances 4 --timeout 1000";

impl Bench {
    fn new() -> Self {
        let scratch = Scratch::with_fixtures();
        scratch.write("suite.toml", bowl_suite("", &["", "then = 'wait-for-file', text = 'go'"]));
        Self { cluster: Cluster::start(), scratch }
    }

    fn command(&self, arguments: &str) -> Command {
        let arguments = format!("{PLAN} --slurm {arguments}");
        self.cluster.admit(self.scratch.command_with_default_signals(&arguments))
    }

    fn submit(&self, arguments: &str) -> Finished {
        Finished::of(&mut self.command(arguments))
    }

    fn start(&self, arguments: &str) -> Submitter<'_> {
        self.spawn(self.command(arguments))
    }

    fn spawn(&self, mut command: Command) -> Submitter<'_> {
        let stderr = File::create(self.scratch.path("stderr")).unwrap();
        let process = command.stdout(Stdio::null()).stderr(stderr).spawn().unwrap();
        Submitter { process, scratch: &self.scratch }
    }

    #[track_caller]
    fn assert_equals_a_local_run(&self) {
        self.scratch.proxhost(&format!("{PLAN} --out local")).exits(0);
        assert_eq!(self.scratch.scores_in("results"), self.scratch.scores_in("local"));
        assert!(!self.scratch.path("results/slurm-tasks").exists());
    }
}

struct Submitter<'a> {
    process: Child,
    scratch: &'a Scratch,
}

impl Submitter<'_> {
    fn wait_for(&self, text: &str) {
        eventually(text, || self.scratch.read("stderr").contains(text));
    }

    fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.process.id());
        Finished::of(Command::new("sh").args(["-c", &kill])).exits(0);
    }

    fn end(&mut self) -> ExitStatus {
        eventually("proxhost ended", || self.process.try_wait().unwrap().is_some());
        self.process.wait().unwrap()
    }

    fn finish(&mut self) -> Finished {
        let code = self.end().code();
        Finished { code, stdout: String::new(), stderr: self.scratch.read("stderr") }
    }
}

impl Drop for Submitter<'_> {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
        if std::thread::panicking() {
            eprintln!("{}", self.scratch.read("stderr"));
        }
    }
}

#[test]
fn a_run_with_one_task_killed_and_resumed_equals_a_local_run() {
    let bench = Bench::new();
    let mut submitter = bench.start("--tasks 2");
    submitter.wait_for("2/8 runs, tasks: 2 running");
    bench.cluster.run("scancel --full --signal=KILL 1_2");
    eventually("task 2 died", || bench.cluster.live_tasks() == "1_1");
    bench.scratch.write("go", "");
    let log = "results/slurm-logs/1_2.log";
    submitter
        .finish()
        .exits(1)
        .says("task 2 of job 1 did not finish")
        .says(log)
        .says("lack 3 runs");
    assert_contains(&bench.scratch.read(log), "4 runs to make, with --jobs 1");
    assert!(!bench.scratch.path("results/slurm-logs/1_1.log").exists());

    bench.submit("--tasks 2").exits(0).says("3 runs to make, 5 in the store").prints("s1");
    bench.assert_equals_a_local_run();
    let again = bench.submit("--tasks 2").exits(0).says("0 runs to make");
    assert!(!again.stderr.contains("Submitted"));
}

#[test]
fn an_interrupt_cancels_the_array_and_keeps_its_runs() {
    let bench = Bench::new();
    for (name, number, options, progress) in
        [("INT", 2, "", "2/8"), ("TERM", 15, "-- --hold", "0/6")]
    {
        let mut submitter = bench.start(options);
        submitter.wait_for(&format!("{progress} runs, tasks:"));
        submitter.signal(name);
        assert_eq!(submitter.end().signal(), Some(number));
        assert_eq!(bench.cluster.live_tasks(), "");
        bench.scratch.proxhost("report results").exits(0);
        assert_eq!(bench.scratch.runs().len(), 2);
    }
    bench.scratch.write("go", "");
    bench.submit("").exits(0).says("an array of 4 tasks");
    bench.assert_equals_a_local_run();
}

#[test]
fn an_array_outlives_its_submitter_and_is_taken_over_but_not_doubled() {
    let bench = Bench::new();
    let mut first = bench.start("--tasks 2 --fresh");
    first.wait_for("2/8 runs");
    first.signal("HUP");
    first.end();

    let mut second = bench.start("--tasks 2 --fresh");
    second.wait_for("Taking over job 1");
    second.wait_for("2/8 runs");
    second.signal("KILL");
    second.end();
    bench.scratch.write("go", "");
    eventually("the array ended", || bench.cluster.live_tasks().is_empty());

    bench.submit("--tasks 2 --fresh").exits(0).says("0 runs to make, 8 in the store");
    assert_eq!(bench.cluster.run("squeue --states=all --noheader --format=%F"), "1\n1");
    bench.assert_equals_a_local_run();
}

#[test]
fn what_changes_while_the_array_waits_never_mixes_in() {
    let bench = Bench::new();
    bench.scratch.write("go", "");
    let plugin = fs::read(library("scripted")).unwrap();
    let mut submitter = bench.start("--tasks 1 -- --hold");
    submitter.wait_for("1 waiting (JobHeldUser)");
    bench.scratch.write("plugins/libscripted.so", [&plugin[..], b"rebuilt"].concat());
    bench.cluster.run("scontrol release 1");
    submitter.finish().exits(1).says("libscripted.so has changed since the array was submitted");
    assert!(bench.scratch.runs().is_empty());

    let suite = bench.scratch.read("suite.toml");
    let mut submitter = bench.start("--tasks 1 -- --hold --job-name=again");
    submitter.wait_for("1 waiting");
    bench.scratch.write("suite.toml", "no longer a suite");
    bench.scratch.write("plugins/libscripted.so", [&plugin[..], b"rebuilt"].concat());
    bench.cluster.run("scontrol release jobname=again");
    submitter.finish().exits(0);
    bench.scratch.write("suite.toml", suite);
    bench.assert_equals_a_local_run();
}

#[test]
fn options_reach_sbatch_and_a_refusal_costs_nothing() {
    let bench = Bench::new();
    let mut submitter = bench.start("--tasks 1 -- --cpus-per-task 2 --chdir=/ -J mine");
    submitter.wait_for("2/8 runs");
    assert_eq!(bench.cluster.run("squeue --noheader --format=%j,%C,%Z"), "mine,2,/");
    assert_contains(&bench.scratch.read("results/slurm-logs/1_1.log"), "--jobs 2");
    bench.scratch.write("go", "");
    submitter.finish().exits(0);

    bench.submit("--fresh -- --partition=nowhere").exits(2).says("invalid partition");
    assert!(!bench.scratch.path("results/slurm-tasks").exists());
    bench.submit("").exits(0).says("0 runs to make, 8 in the store");
    bench.submit("--fresh --shard 2/4").exits(0).says("2 runs to make").says("array of 1 task");
    bench.assert_equals_a_local_run();
}

#[test]
fn any_path_survives() {
    let bench = Bench::new();
    for name in ["it's a \"100%j\" $HOME `x`; é", "back\\slash %A\nand more"] {
        let scratch = &bench.scratch;
        scratch.write(&format!("{name}/go"), "");
        scratch.write(&format!("{name}/{name}.toml"), scratch.read("suite.toml"));
        for plugin in ["bowl", "scripted"] {
            scratch
                .write(&format!("{name}/{name}/{plugin}.so"), fs::read(library(plugin)).unwrap());
        }
        let mut command = bench.cluster.admit(scratch.command("--slurm"));
        command.args(["--plugins", name, "--out", name, "--suite", &format!("{name}.toml")]);
        Finished::of(command.current_dir(scratch.path(name))).exits(0);
        assert_eq!(scratch.runs_in(&format!("{name}/{name}")).len(), 2);
        assert!(!scratch.path(&format!("{name}/{name}/slurm-logs")).exists());
    }
}

#[test]
fn a_failing_or_filtered_squeue_is_not_taken_for_the_end() {
    let bench = Bench::new();
    let shim = bench.cluster.shims().join("squeue");
    fs::create_dir(bench.cluster.shims()).unwrap();
    fs::write(&shim, "#!/bin/sh\necho 'Socket timed out' >&2\nexit 1\n").unwrap();
    fs::set_permissions(&shim, Permissions::from_mode(0o755)).unwrap();
    let mut command = bench.command("--tasks 2");
    command.env("SQUEUE_NAMES", "other");
    let mut submitter = bench.spawn(command);
    submitter.wait_for("Socket timed out");
    fs::remove_file(shim).unwrap();
    submitter.wait_for("2/8 runs");
    bench.scratch.write("go", "");
    submitter.finish().exits(0);
    bench.assert_equals_a_local_run();
}

#[test]
fn a_throttled_array_within_the_limit_is_left_alone_by_another_cluster() {
    let bench = Bench::new();
    let plan = PLAN.replace("--instances 4", "--instances 6 --slurm --throttle 1");
    let mut first = bench.spawn(bench.cluster.admit(bench.scratch.command(&plan)));
    first.wait_for("an array of 4 tasks");
    first.wait_for("1 running, 3 waiting (JobArrayTaskLimit)");
    first.signal("KILL");
    first.end();

    let other = Cluster::start();
    let elsewhere = || Finished::of(&mut other.admit(bench.scratch.command(&plan)));
    elsewhere().exits(1).says("it is on another cluster");
    bench.scratch.write("go", "");
    eventually("the array ended", || bench.cluster.live_tasks().is_empty());
    elsewhere().exits(0).says("0 runs to make, 12 in the store");
    assert_eq!(other.run("squeue --states=all --noheader"), "");
}

#[test]
fn failed_runs_are_submitted_again_on_request_or_with_other_options() {
    let bench = Bench::new();
    bench.scratch.write("suite.toml", bowl_suite("", &["", "then = 'error'"]));
    bench.submit("--tasks 1").exits(1).says("8 runs to make");
    bench.submit("--tasks 1").exits(1).says("0 runs to make").says("Reusing 4 stored faults");
    bench.submit("--tasks 1 --retry-faults").exits(1).says("4 runs to make");
    bench.submit("--tasks 1 -- --export=ALL").exits(1).says("4 runs to make");
    bench.submit("--tasks 1 -- --export=ALL").exits(1).says("0 runs to make");
}
