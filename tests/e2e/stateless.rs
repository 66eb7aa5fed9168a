//! Stock plugins that declare themselves stateless share a process, and nothing else changes.

use proxhost_tests::Scratch;

use crate::c_plugins::{cone_suite, with_c_fixtures};

fn declaring(stateless: &[&str]) -> Scratch {
    let scratch = third_parties_declaring(stateless);
    scratch.make_plugins_stock();
    scratch
}

fn third_parties_declaring(stateless: &[&str]) -> Scratch {
    let scratch = with_c_fixtures();
    for name in stateless {
        scratch.compile(&format!("c/{name}.c"), "-DSTATELESS", &format!("plugins/lib{name}.so"));
    }
    scratch
}

#[test]
fn runs_share_a_process_only_if_solver_and_family_are_stock_and_both_allow_it() {
    let shares = |scratch: Scratch| {
        // Many instances, since a run that the machine delays is not followed by another.
        let suite = cone_suite("", &["fault = 'count'"; 2]);
        scratch.run_suite(suite, "--jobs 1 --instances 20").exits(0);
        scratch.runs().iter().any(|run| &run["message"] == "shared")
    };
    assert!(shares(declaring(&["faulty", "cone"])));
    assert!(!shares(declaring(&["faulty"])));
    assert!(!shares(declaring(&["cone"])));
    assert!(!shares(third_parties_declaring(&["faulty", "cone"])));
}

#[test]
fn a_fault_among_shared_runs_ends_as_it_would_alone() {
    let (alone, shared) = (declaring(&[]), declaring(&["faulty", "cone"]));
    let solver_faults =
        ["segfault", "exit", "spin", "call-for-ever", "hoard", "nan", "status", "child"]
            .map(|fault| cone_suite("", &["", &format!("fault = '{fault}'"), ""]));
    let family_faults = ["segfault", "error", "build-segfault", "no-center"]
        .map(|flaw| cone_suite(&format!("flaw = '{flaw}'"), &["", "steps = 0"]));
    for suite in solver_faults.into_iter().chain(family_faults) {
        for scratch in [&alone, &shared] {
            scratch.run_suite(&suite, "--jobs 1 --timeout 2 --memory-limit 64M");
        }
        assert_eq!(shared.scores_in("results"), alone.scores_in("results"), "{suite}");
    }
}

#[test]
fn check_catches_a_false_promise() {
    let scratch = declaring(&["faulty"]);
    scratch.proxhost("check plugins/libfaulty.so").exits(0).prints("asked at the same points");
    scratch
        .proxhost("check plugins/libfaulty.so --option fault=drift")
        .exits(1)
        .prints("a second run in one process asked at different points");
}
