//! A run depends on its own solver and its own instance, and on nothing else in the race.

use proxhost_tests::Scratch;
use proxhost_tests::entries::{assert_runs_are_the_same_in_any_company, only, results};

#[test]
fn every_run_is_the_same_alone_beside_all_others_and_in_any_order() {
    let scratch = Scratch::new();
    for (name, source, ratio) in [
        ("first", "entry.c", 0.9),
        ("second", "entry.c", 0.3),
        ("gentle", "family.c", 0.5),
        ("steep", "family.c", 7.0),
    ] {
        scratch.enter(name, name, source, &scratch.ship_core(name, ratio));
    }
    let greedy = "-DMEGABYTES=60 -DNAP_MILLISECONDS=3";
    for (name, habit) in
        [("meddler", "-DMEDDLES"), ("down", "-DROUNDS"), ("leaker", greedy), ("victim", greedy)]
    {
        scratch.enter(name, name, "entry.c", &format!("-DRATIO=0.7 -DSTATELESS {habit}"));
    }
    scratch.enter("up", "up", "family.c", "-DRATIO=0.7 -DROUNDS");
    let solvers = ["first", "second", "meddler", "down", "leaker", "victim", "mosaic", "rgs"];
    assert_runs_are_the_same_in_any_company(
        &scratch,
        &solvers,
        &["gentle", "steep", "up", "maxquad"],
    );
}

#[test]
fn a_solver_and_a_family_with_libraries_of_one_name_each_run_their_own() {
    let [shipping, built_in] = [true, false].map(|ships| {
        let scratch = Scratch::new();
        for (name, source, ratio) in [("mine", "entry.c", 0.9), ("kink", "family.c", 6.0)] {
            let flags =
                if ships { scratch.ship_core(name, ratio) } else { format!("-DRATIO={ratio}") };
            scratch.enter(name, name, source, &flags);
        }
        scratch.write("suite.toml", "[[case]]\nfamily = 'kink'\n");
        let runs = scratch.race("--plugins inbox --solvers mine");
        let replay = "replay --plugins inbox --suite suite.toml --solver mine --case kink";
        scratch.proxhost(replay).exits(0).prints(&runs[0]["objective_best"]);
        runs
    });
    assert_eq!(shipping, built_in);
    assert_eq!(shipping[0].number("objective_start"), 2.0);
}

#[test]
fn a_solver_that_is_kept_apart_from_its_family_still_cannot_call_from_a_child() {
    let scratch = Scratch::new();
    let core = scratch.ship_core("faulty", 0.9);
    scratch.compile("c/faulty.c", &format!("-Wl,--no-as-needed {core}"), "inbox/faulty/entry.so");
    scratch.enter("kink", "kink", "family.c", &scratch.ship_core("kink", 6.0));
    let run = "--plugins inbox --families kink --instances 1 --solvers faulty --option fault=child";
    scratch.proxhost(run).exits(1).says("it called the oracle from a child process");
}

#[test]
fn the_problem_computes_in_the_default_mode_and_the_solver_in_its_own() {
    let scratch = Scratch::new();
    scratch.enter("down", "down", "entry.c", "-DRATIO=1 -DROUNDS -DSTAYS");
    scratch.write("suite.toml", "instances = 3\n[[case]]\nfamily = 'maxquad'\n");
    for run in scratch.race("--plugins inbox --solvers down") {
        assert_eq!(run["objective_best"], run["objective_start"]);
    }
}

#[test]
fn a_familys_mode_reaches_no_solver() {
    let scratch = Scratch::new();
    scratch.enter("up", "up", "family.c", "-DRATIO=0.7 -DROUNDS");
    scratch.enter("plain", "plain", "family.c", "-DRATIO=0.7");
    scratch.write("suite.toml", "instances = 1\ncase = [{ family = 'up' }, { family = 'plain' }]");
    let runs = scratch.race("--plugins inbox --solvers ralg,pbun,bfgs --budget 7");
    assert_eq!(results(&only(&runs, "family", "up")), results(&only(&runs, "family", "plain")));
}
