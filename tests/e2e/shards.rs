//! `--shard`.

use proxhost_tests::{Scratch, bowl_suite};

#[test]
fn merged_shards_equal_the_whole_and_share_every_case_evenly() {
    let scratch = Scratch::new();
    let run = |arguments: &str| {
        let plan = "--families maxquad --solvers pvar,rgs --instances 4 --budget 20";
        scratch.proxhost(&format!("{plan} {arguments}")).exits(0)
    };
    run("--out whole");
    for (shard, instances) in [(1, 11), (2, 11), (3, 10)] {
        run(&format!("--shard {shard}/3 --out part{shard}"))
            .says(&format!("Shard {shard}/3 has {instances} of the plan's 32 instances"))
            .says(&format!("{} runs to make, 0 in the store", 2 * instances))
            .says(&format!("lack {} runs", 64 - 2 * instances));
        let runs = scratch.runs_in(&format!("part{shard}"));
        let cases: Vec<_> = runs.chunk_by(|a, b| a["case"] == b["case"]).map(<[_]>::len).collect();
        assert!(cases.len() == 8 && cases.iter().all(|runs| [2, 4].contains(runs)), "{cases:?}");
    }
    scratch.proxhost("merge --out joined part3 part1 part2").exits(0);
    assert_eq!(scratch.scores_in("joined"), scratch.scores_in("whole"));
    run("--out joined").says("0 runs to make");
}

#[test]
fn an_empty_shard_is_no_failure_and_merges() {
    let scratch = Scratch::with_fixtures();
    let suite = bowl_suite("", &[""]);
    scratch.run_suite(&suite, "--shard 1/2 --out one").exits(0);
    scratch
        .run_suite(&suite, "--shard 2/2 --out two --details")
        .exits(0)
        .says("has 0 of the plan's 1");
    assert!(scratch.runs_in("two").is_empty());
    scratch.proxhost("merge --out results two one").exits(0);
    assert_eq!(scratch.runs(), scratch.runs_in("one"));
}

#[test]
fn a_shard_resumes_and_renews_only_its_own_runs() {
    let scratch = Scratch::with_fixtures();
    let run = |arguments| {
        scratch.run_suite(bowl_suite("", &[""]), &format!("--instances 5 {arguments}")).exits(0)
    };
    run("--shard 1/2").says("3 runs to make");
    run("--shard 1/2").says("0 runs to make, 3 in the store");
    run("--shard 2/2 --fresh").says("2 runs to make, 0 in the store");
    run("--shard 2/2 --fresh").says("2 runs to make");
    run("").says("0 runs to make, 5 in the store");
}

#[test]
fn a_shard_that_does_not_exist_is_refused() {
    let scratch = Scratch::new();
    for (shard, cause) in [
        ("0/3", "the shards are 1/3 to 3/3"),
        ("4/3", "the shards are 1/3 to 3/3"),
        ("1/0", "at least one shard"),
        ("2", "expected I/N"),
        ("-1/3", "expected I/N"),
        ("1/2/3", "expected I/N"),
    ] {
        scratch.proxhost(&format!("--shard={shard}")).exits(2).says(cause);
    }
    assert!(!scratch.path("results").exists());
}
