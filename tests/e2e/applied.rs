//! The suites `applied` and `sums`, and fits to a user's table.

use std::collections::BTreeSet;

use proxhost_tests::Scratch;

#[test]
fn the_applied_suite_scores_seven_families() {
    let scratch = Scratch::new();
    let finished = scratch.proxhost("--suite applied --solvers pbun --instances 1 --budget 20");
    finished.exits(0).prints("ranked by anytime digits");
    let runs = scratch.runs();
    let families: BTreeSet<&str> = runs.iter().map(|run| &run["family"]).collect();
    let expected =
        ["cover", "nuclear-norm", "regression", "sdp", "sparsity", "total-variation", "tour"];
    assert_eq!(families, expected.into());
    assert!(runs.iter().all(|run| &run["status"] == "budget"));
}

#[test]
fn a_solver_finds_the_exact_proximal_points_of_the_penalties() {
    let scratch = Scratch::new();
    let families = "--families total-variation,nuclear-norm,sparsity";
    scratch.proxhost(&format!("{families} --solvers mosaic --instances 1 --budget 500")).exits(0);
    let runs = scratch.runs();
    assert_eq!(runs.len(), 3);
    for run in runs {
        assert!(run.number("relative_accuracy") > 5.0, "{run:?}");
    }
}

#[test]
fn a_spreadsheet_in_utf16_gets_its_chebyshev_line() {
    let scratch = Scratch::new();
    // The line 0.5 + 2 t misses these by 0.25, with alternating signs.
    let table = "\u{feff}Trial 1\r\n\r\nname;Größe;t\r\nA;0,75;0\r\nB;2,25;1\r\nC;4,75;2\r\n";
    scratch.write("t.csv", table.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    let solve = "solve --family regression --param file=t.csv --param loss=minimax --json";
    let result = scratch.proxhost(&format!("{solve} --param target=größe")).exits(0).json();
    for (i, expected) in [2.0, 0.5].into_iter().enumerate() {
        assert!((result["point"][i].as_f64().unwrap() - expected).abs() < 1e-9, "{result}");
    }

    scratch.write("t.csv", "t,y\n0,1\n,2\n");
    let refused = scratch.proxhost(solve);
    refused.exits(2).says("t.csv:3: the cell in column `t` is empty");
}

#[test]
fn one_command_ranks_the_solvers_on_a_table() {
    let scratch = Scratch::new();
    scratch.write("t.csv", "t,y\n0,0.75\n1,2.25\n2,4.75\n");
    let command = "--families regression --param file=t.csv --param loss=minimax";
    let finished = scratch.proxhost(&format!("{command} --solvers mosaic,pbun"));
    finished.exits(0).prints("regression: 1 instance, ranked by digits of the gap");
    let best: Vec<f64> = scratch.runs().iter().map(|run| run.number("objective_best")).collect();
    assert!(best.len() == 2 && best.iter().all(|value| (value - 0.25).abs() < 1e-6), "{best:?}");
}

#[test]
fn every_case_of_the_suite_sums_runs_as_one_function() {
    let scratch = Scratch::new();
    let finished = scratch.proxhost("--suite sums --solvers mosaic --instances 1 --budget 20");
    finished.exits(0).prints("ranked by anytime digits");
    let runs = scratch.runs();
    assert_eq!(runs.len(), 10);
    for run in runs {
        assert!(&run["status"] == "budget" && run.number("total_decrease") > 0.0, "{run:?}");
    }
}
