//! A plugin is blamed only for its own doing.

use std::fs;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use proxhost_tests::{Finished, Scratch, eventually};

fn with_descendants(process: String) -> Vec<String> {
    let threads = fs::read_dir(format!("/proc/{process}/task")).into_iter().flatten().flatten();
    let lists: String =
        threads.flat_map(|it| fs::read_to_string(it.path().join("children"))).collect();
    let below = lists.split_whitespace().flat_map(|child| with_descendants(child.to_owned()));
    below.chain([process]).collect()
}

#[test]
fn a_suspension_counts_neither_against_the_timeout_nor_in_the_runs_times() {
    const SUSPENSION: u64 = 6;
    for is_stock in [false, true] {
        let scratch = Scratch::new();
        for (name, source) in [("mine", "entry"), ("kink", "family")] {
            let flags = format!("-DNAME=\"{name}\" -DRATIO=0.9 -DSTATELESS -DNAP_MILLISECONDS=10");
            scratch.compile(&format!("entries/{source}.c"), &flags, &format!("plugins/{name}.so"));
        }
        if is_stock {
            scratch.make_plugins_stock();
        }
        let run = "--plugins plugins --suite suite.toml --solvers mine --timeout 5";
        scratch.write("suite.toml", "budget = 50\ncase = [{ family = 'kink', instances = 1 }]");
        let mut host =
            scratch.command(run).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        eventually("the run began", || scratch.path("running").exists());
        let processes = with_descendants(host.id().to_string()).join(" ");
        let send = |signal| {
            Finished::of(Command::new("sh").args(["-c", &format!("kill {signal} {processes}")]))
        };
        send("-STOP");
        sleep(Duration::from_secs(SUSPENSION));
        send("-CONT");
        assert!(host.wait().unwrap().success());
        let run = &scratch.runs()[0];
        assert_eq!(&run["status"], "budget");
        assert!(
            run.number("solver_seconds") + run.number("oracle_seconds") < SUSPENSION as f64,
            "{run:?}"
        );
    }
}

#[test]
fn the_hosts_trace_counts_against_no_solvers_memory() {
    let scratch = Scratch::new();
    scratch.compile("../../bench/probe.c", "", "plugins/probe.so");
    scratch.compile("../../bench/ramp.c", "", "plugins/ramp.so");
    // Each call is an improvement, which makes 48 MB.
    let suite =
        "budget = 2_000_000\ninstances = 1\ncase = [{ family = 'ramp', params.n = 1 }]\nsolver = [
        { name = 'probe', options.step = -1e-9 },
        { name = 'probe', label = 'next', options.step = 1e-9 },
    ]";
    scratch.run_suite(suite, "--jobs 1 --memory-limit 32M").exits(0);
    assert!(scratch.runs().iter().all(|run| &run["status"] == "budget"));
    assert!(fs::metadata(scratch.path("results/results.db")).unwrap().len() > 48_000_000);
}

#[test]
fn what_is_far_past_a_limit_is_refused_without_being_worked_through() {
    let scratch = Scratch::new();
    // It is sparse, and would take many minutes to hash.
    fs::File::create(scratch.path("huge.so")).unwrap().set_len(1 << 40).unwrap();
    scratch.write("small.tsp", "");
    scratch
        .proxhost("--families tour --param file=huge.so")
        .exits(2)
        .says("over the limit of 256 MiB");
    scratch
        .proxhost("--families tour --param file=huge.so --param file=small.tsp")
        .exits(2)
        .says("256 MiB");
    scratch.proxhost("check huge.so").exits(2).says("over the limit of 4 GiB");

    // Its last case would be refused, if the cases were looked at first.
    let cases = "[[case]]\nfamily = 'spike'\n".repeat(200) + "params.n = -1";
    let suite = "instances = 100_000\n".to_owned() + &cases;
    scratch.run_suite(suite, "--solvers rgs").exits(2).says("20000000 runs are over the limit");
}
